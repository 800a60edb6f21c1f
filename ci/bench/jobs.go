//go:build linux

package main

import (
	"fmt"
	"image"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"github.com/uncv-go/uncv/internal/testkit"
)

const planar = "--input-layout yuv422p10le --size 1920x1080 "

// makeMaster writes 300 frames of v210, with some noise so that codecs have work.
func (b *bench) makeMaster() {
	b.run("ffmpeg -f lavfi -i testsrc2=s=1920x1080:r=25:d=1.2,format=yuv422p10le,noise=alls=3:allf=t -c:v v210 short.mov", nil)
	b.run("ffmpeg -stream_loop 9 -i short.mov -c copy v210.mov", nil)
	b.run("uncv v210.mov v210.mp4", nil)
}

// sameDigests stops the run unless two lines print the same frame digests.
func (b *bench) sameDigests(got, wanted string) {
	digests := func(line string) []string {
		return regexp.MustCompile(`[0-9a-f]{32}`).FindAllString(b.output(line), -1)
	}
	if list := digests(got); len(list) == 0 || !slices.Equal(list, digests(wanted)) {
		log.Fatalf("the output is wrong: %q and %q differ", got, wanted)
	}
}

func (b *bench) jobs() {
	b.makeMaster()
	b.run("ffmpeg -i v210.mov planar10.yuv", nil)
	b.run("ffmpeg -i v210.mov -c:v rawvideo -pix_fmt uyvy422 2vuy.mov", nil)
	b.run("ffmpeg -i 2vuy.mov -pix_fmt yuv422p planar8.yuv", nil)
	const masterDigests, framemd5 = "ffmpeg -i v210.mov -f framemd5 -", "-f framemd5 -"
	table("Whole jobs, 300 frames of 1080p", "job", "uncv", "FFmpeg 5.1", "FFmpeg 7.1", "cp", "times as fast as the faster FFmpeg", "times cp's time")
	for _, job := range []struct {
		name, ours, theirs, larger string
		faster, slower             float64
		digests                    string
	}{
		{"v210 MOV to uncv MP4", "v210.mov out.mp4", "-i v210.mov -c copy out.mov", "v210.mov", 2.5, 1.35, "uncv hash out.mp4"},
		{"uncv MP4 to v210 MOV", "v210.mp4 out.mov", "-i v210.mov -c copy out.mov", "v210.mov", 2.5, 1.35, "ffmpeg -i out.mov " + framemd5},
		{"v210 to planar", "v210.mov out.yuv", "-i v210.mov out.yuv", "planar10.yuv", 3, 1.5, ""},
		{"planar to v210", planar + "planar10.yuv out.mov", "-f rawvideo -pix_fmt yuv422p10le -s 1920x1080 -i planar10.yuv -c:v v210 out.mov",
			"planar10.yuv", 3, 1.5, "ffmpeg -i out.mov " + framemd5},
		{"2vuy to planar", "2vuy.mov out.yuv", "-i 2vuy.mov -pix_fmt yuv422p out.yuv", "planar8.yuv", 1.5, 1.5, ""},
		{"hash, against framemd5", "hash v210.mov", "-i v210.mov " + framemd5, "", 1.8, 0, "uncv hash v210.mov"},
	} {
		lines, size := []string{"uncv " + job.ours, "ffmpeg " + job.theirs, "true", "true"}, int64(0)
		if b.root != "" {
			lines[2] = "ffmpeg7 " + job.theirs
		}
		if job.larger != "" {
			lines[3], size = "cp "+job.larger+" out.copy", b.size(job.larger)
		}
		times := b.race(b.rounds, size, lines...)
		if job.digests == "" {
			b.run("cmp out.yuv "+job.larger, nil)
		} else {
			b.sameDigests(job.digests, masterDigests)
		}
		cells, best := []string{job.name, seconds(times[0]), seconds(times[1]), "", "", "", ""}, times[1]
		if b.root != "" {
			cells[3], best = seconds(times[2]), min(best, times[2])
		}
		if cells[5] = against(best/times[0], job.faster, true); job.larger != "" {
			cells[4], cells[6] = seconds(times[3]), against(times[0]/times[3], job.slower, false)
		}
		row(cells...)
	}
	floor := b.race(b.rounds, b.size("v210.mov"), "uncv --version", fmt.Sprintf("dd if=/dev/zero of=out.zero bs=256K count=%d", b.size("v210.mov")>>18))
	fmt.Printf("\nStarting the command takes %s. Writing zeros the size of the v210 file takes %s.\n", seconds(floor[0]), seconds(floor[1]))
}

func seconds(s float64) string { return fmt.Sprintf("%.2f s", s) }

func (b *bench) codecs() {
	b.makeMaster()
	const ffv1 = "-c:v ffv1 -level 3 -slicecrc 1 -g 1"
	b.run("ffmpeg -i v210.mov "+ffv1+" ffv1.mkv", nil)
	table("Codecs, 300 frames of 1080p, same settings", "job", "uncv", "linked FFmpeg", "times as fast")
	for _, job := range []struct{ name, ours, theirs, digests, wanted string }{
		{"uncv to FFV1", "v210.mp4 out.mkv", "-i v210.mov " + ffv1 + " out.mkv", "ffmpeg -i out.mkv -f framemd5 -", "v210.mov"},
		{"uncv to H.264 (ultrafast, lossless)", "--codec libx264 --codec-opt preset=ultrafast --codec-opt qp=0 v210.mp4 out.mp4",
			"-i v210.mov -c:v libx264 -preset ultrafast -qp 0 out.mp4", "ffmpeg -i out.mp4 -f framemd5 -", "v210.mov"},
		{"FFV1 to uncv v210", "--layout v210 ffv1.mkv out.mp4", "-i ffv1.mkv -c:v v210 out.mov", "uncv hash out.mp4", "v210.mov"},
	} {
		times := b.race(3, b.size("v210.mov"), "uncv "+job.ours, "ffmpeg "+job.theirs)
		b.sameDigests(job.digests, "ffmpeg -i "+job.wanted+" -f framemd5 -")
		row(job.name, seconds(times[0]), seconds(times[1]), against(times[1]/times[0], 1, true))
	}
}

// sparse makes a file of zeros that takes no room.
func (b *bench) sparse(name string, size int64) {
	check(os.WriteFile(filepath.Join(b.folder, name), nil, 0o600))
	check(os.Truncate(filepath.Join(b.folder, name), size))
}

func (b *bench) memory() {
	const v210, frameSize = "--input-layout v210 --size 1920x1080 ", 5120 * 1080
	disk := must(os.MkdirTemp("", "uncv-bench"))
	defer func() { check(os.RemoveAll(disk)) }()
	onDisk := " -y --no-sync " + filepath.Join(disk, "out")
	table("Peak resident memory (bound: 150 MiB)", "1080p job", "300 frames", "3,000 frames")
	for _, job := range [][2]string{
		{"v210 to MOV, on disk", "uncv in.mp4" + onDisk + ".mov"}, {"v210 to planar, piped", "uncv --format raw in.mp4 -"},
		{"v210 to fragments, piped", "uncv --fragment 1 in.mp4 -"}, {"hash", "uncv hash in.mp4"}, {"verify", "uncv verify in.mp4 in.mp4"},
	} {
		cells := []string{job[0]}
		for _, frames := range []int64{300, 3000} {
			b.sparse("in.raw", frames*frameSize)
			b.run("uncv -y --reference "+v210+"in.raw in.mp4", nil)
			_, resident := b.run(job[1], nil)
			cells = append(cells, fmt.Sprintf("%.0f MiB", resident))
		}
		row(cells...)
	}
	table("A 40,000 x 40,000 tiled image (bound: 512 MiB)", "job", "time", "peak resident memory")
	b.sparse("in.raw", 40000*40000*3)
	huge := filepath.Join(disk, "huge.heif")
	for _, job := range [][2]string{
		{"from headerless RGB", "uncv --no-sync --input-layout R8,G8,B8:tiles=40x40 --size 40000x40000 in.raw " + huge},
		{"to planar, other tiles", "uncv --layout G8,B8,R8:interleave=component:tiles=64x25 " + huge + onDisk + ".heif"},
		{"a 2000x2000 region", "uncv --region 2000x2000+19500+30500 " + huge + " out.png"},
	} {
		took, resident := b.run(job[1], nil)
		row(job[0], seconds(took), fmt.Sprintf("%.0f MiB", resident))
	}
}

func (b *bench) sizes() {
	table("v210 to planar, the same number of pixels at each size", "size", "frames", "ns a pixel, whole process")
	for _, size := range []image.Point{{720, 486}, {1920, 1080}, {3840, 2160}, {7680, 4320}} {
		const pixels = 7680 * 4320 * 20
		frames, frame := pixels/(size.X*size.Y), testkit.Noise(1, (size.X+47)/48*128*size.Y)
		file := must(os.Create(filepath.Join(b.folder, "in.raw")))
		for range frames {
			must(file.Write(frame))
		}
		check(file.Close())
		times := b.race(b.rounds, 4*pixels, fmt.Sprintf("uncv --input-layout v210 --size %dx%d in.raw out.yuv", size.X, size.Y))
		row(fmt.Sprintf("%dx%d", size.X, size.Y), strconv.Itoa(frames), fmt.Sprintf("%.2f", times[0]*1e9/float64(frames*size.X*size.Y)))
	}
}
