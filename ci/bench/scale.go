//go:build linux

package main

import (
	"fmt"
	"image"
	"os"
	"path/filepath"
	"strconv"

	"github.com/uncv-go/uncv/internal/testkit"
)

// These sections show how memory and time grow with the length and the size of the input.

// sparse makes a file of zeros that takes no room.
func (b *bench) sparse(name string, size int64) {
	check(os.WriteFile(filepath.Join(b.folder, name), nil, 0o600))
	check(os.Truncate(filepath.Join(b.folder, name), size))
}

// v210Size returns the bytes of a frame. A row is whole blocks of 48 pixels in 128 bytes.
func v210Size(width, height int) int { return (width + 47) / 48 * 128 * height }

func (b *bench) memory() {
	// The larger outputs do not fit in the memory file system.
	disk := must(os.MkdirTemp("", "uncv-bench"))
	defer func() { check(os.RemoveAll(disk)) }()
	onDisk := " -y --no-sync " + filepath.Join(disk, "out")

	table("Peak resident memory (bound: 150 MiB)", "1080p job", "300 frames", "3,000 frames")
	for _, job := range []struct{ name, line string }{
		{"v210 to MOV, on disk", "uncv in.mp4" + onDisk + ".mov"},
		{"v210 to planar, piped", "uncv --format raw in.mp4 -"},
		{"v210 to fragments, piped", "uncv --fragment 1 in.mp4 -"},
		{"hash", "uncv hash in.mp4"},
		{"verify", "uncv verify in.mp4 in.mp4"},
	} {
		cells := []string{job.name}
		for _, frames := range []int64{300, 3000} {
			b.sparse("in.raw", frames*int64(v210Size(1920, 1080)))
			b.run("uncv -y --reference --input-layout v210 --size 1920x1080 in.raw in.mp4", nil)
			_, resident := b.run(job.line, nil)
			cells = append(cells, mebibytes(resident))
		}
		row(cells...)
	}

	table("A 40,000 x 40,000 tiled image (bound: 512 MiB)", "job", "time", "peak resident memory")
	b.sparse("in.raw", 40000*40000*3)
	huge := filepath.Join(disk, "huge.heif")
	const planar = "G8,B8,R8:interleave=component:tiles=64x25"
	for _, job := range []struct{ name, line string }{
		{"from headerless RGB", "uncv --no-sync --input-layout R8,G8,B8:tiles=40x40 --size 40000x40000 in.raw " + huge},
		{"to planar, other tiles", "uncv --layout " + planar + " " + huge + onDisk + ".heif"},
		{"a 2000x2000 region", "uncv --region 2000x2000+19500+30500 " + huge + " out.png"},
	} {
		took, resident := b.run(job.line, nil)
		row(job.name, seconds(took), mebibytes(resident))
	}
}

func (b *bench) sizes() {
	const pixels = 7680 * 4320 * 20
	table("v210 to planar, the same number of pixels at each size", "size", "frames", "ns a pixel, whole process")
	for _, size := range []image.Point{{720, 486}, {1920, 1080}, {3840, 2160}, {7680, 4320}} {
		frames := pixels / (size.X * size.Y)
		frame := testkit.Noise(1, v210Size(size.X, size.Y))
		file := must(os.Create(filepath.Join(b.folder, "in.raw")))
		for range frames {
			must(file.Write(frame))
		}
		check(file.Close())
		name := fmt.Sprintf("%dx%d", size.X, size.Y)
		times := b.race(b.rounds, 4*pixels, "uncv --input-layout v210 --size "+name+" in.raw out.yuv")
		perPixel := times[0] * 1e9 / float64(frames*size.X*size.Y)
		row(name, strconv.Itoa(frames), fmt.Sprintf("%.2f", perPixel))
	}
}
