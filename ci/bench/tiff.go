//go:build linux

package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

// makePhoto writes an 8K picture with some noise, so that it compresses about as a photograph does.
func (b *bench) makePhoto() {
	const source = "testsrc2=s=7680x4320,format=gbrp,noise=alls=3"
	b.run("ffmpeg -f lavfi -i "+source+" -frames:v 1 -pix_fmt rgb24 photo.ppm", nil)
}

// checkSameValues stops the run unless GDAL finds the same checksums in two files.
func (b *bench) checkSameValues(first, second string) {
	checksums := func(name string) []string {
		return regexp.MustCompile(`Checksum=\d+`).FindAllString(b.output("gdalinfo -checksum "+name), -1)
	}
	if list := checksums(first); len(list) == 0 || !slices.Equal(list, checksums(second)) {
		log.Fatalf("the output is wrong: %s and %s differ", first, second)
	}
}

func (b *bench) raceGDAL() {
	const faster = 2
	b.makePhoto()
	table("An 8K RGB TIFF in tiles of 256x256, to HEIF",
		"compression", "size", "uncv", "gdal_translate", "times as fast", "uncv without FFmpeg", "times as fast")
	for _, input := range []struct{ name, options string }{
		{"none", ""},
		{"deflate", "-co COMPRESS=DEFLATE"},
		{"deflate with the predictor", "-co COMPRESS=DEFLATE -co PREDICTOR=2"},
	} {
		b.run("gdal_translate -q -co TILED=YES "+input.options+" photo.ppm in.tif", nil)
		times := b.race(2*b.rounds+1, b.size("photo.ppm"),
			"uncv in.tif out.heif", "gdal_translate -q in.tif out.tif", b.withoutFFmpeg+" --quiet in.tif out.heif")
		b.run("uncv -y out.heif back.tif", nil)
		b.checkSameValues("photo.ppm", "back.tif")
		row(input.name, fmt.Sprintf("%d MiB", b.size("in.tif")>>20), seconds(times[0]), seconds(times[1]),
			atLeast(times[1]/times[0], faster), seconds(times[2]), atLeast(times[1]/times[2], faster))
	}
}

func (b *bench) hugeTIFF() {
	b.makePhoto()
	// These files do not fit in the memory file system.
	disk := must(os.MkdirTemp("", "uncv-bench"))
	defer func() { check(os.RemoveAll(disk)) }()
	in := filepath.Join(disk, "in.tif")
	middle := filepath.Join(disk, "middle.heif")
	back := filepath.Join(disk, "back.tif")
	const enlarge = "gdal_translate -q -outsize 40000 40000 -co TILED=YES -co BIGTIFF=YES -co NUM_THREADS=ALL_CPUS"

	table("A 40,000 x 40,000 RGB BigTIFF in tiles of 256x256 (bound: 512 MiB)", "job", "time", "peak resident memory")
	for _, compression := range []string{"none", "deflate"} {
		b.run(enlarge+" -co ZLEVEL=1 -co COMPRESS="+compression+" photo.ppm "+in, nil)
		for _, job := range []struct{ name, line string }{
			{"to HEIF", "uncv -y --no-sync " + in + " " + middle},
			{"and back", "uncv -y --no-sync --compress " + compression + " " + middle + " " + back},
		} {
			took, resident := b.run(job.line, nil)
			row(job.name+", compression "+compression, seconds(took), mebibytes(resident))
		}
		b.checkSameValues(in, back)
	}
}
