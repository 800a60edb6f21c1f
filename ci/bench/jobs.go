//go:build linux

package main

import (
	"fmt"
	"log"
	"regexp"
	"slices"
)

// makeMaster writes 300 frames of v210, with some noise so that codecs have work.
func (b *bench) makeMaster() {
	const source = "testsrc2=s=1920x1080:r=25:d=1.2,format=yuv422p10le,noise=alls=3:allf=t"
	b.run("ffmpeg -f lavfi -i "+source+" -c:v v210 short.mov", nil)
	b.run("ffmpeg -stream_loop 9 -i short.mov -c copy v210.mov", nil)
	b.run("uncv v210.mov v210.mp4", nil)
}

// framemd5 returns the line that prints FFmpeg's digests of a file's frames.
func framemd5(name string) string { return "ffmpeg -i " + name + " -f framemd5 -" }

// checkDigests stops the run unless a line prints the digests of the master's frames.
func (b *bench) checkDigests(got string) {
	digests := func(line string) []string {
		return regexp.MustCompile(`[0-9a-f]{32}`).FindAllString(b.output(line), -1)
	}
	wanted := framemd5("v210.mov")
	if list := digests(got); len(list) == 0 || !slices.Equal(list, digests(wanted)) {
		log.Fatalf("the output is wrong: %q and %q differ", got, wanted)
	}
}

// wholeJob is a job without a codec, as the arguments of uncv and of FFmpeg.
type wholeJob struct {
	name, ours, theirs string
	// larger is a file the size of the larger of input and output, for cp to copy.
	larger string
	// faster is the least speed beside FFmpeg's, and slower the most time beside cp's.
	faster, slower float64
	// digests prints those of the output. Without it, the output must equal the larger file.
	digests string
}

var wholeJobs = []wholeJob{
	{
		name:    "v210 MOV to uncv MP4",
		ours:    "v210.mov out.mp4",
		theirs:  "-i v210.mov -c copy out.mov",
		larger:  "v210.mov",
		faster:  2.5,
		slower:  1.35,
		digests: "uncv hash out.mp4",
	},
	{
		name:    "uncv MP4 to v210 MOV",
		ours:    "v210.mp4 out.mov",
		theirs:  "-i v210.mov -c copy out.mov",
		larger:  "v210.mov",
		faster:  2.5,
		slower:  1.35,
		digests: framemd5("out.mov"),
	},
	{
		name:   "v210 to planar",
		ours:   "v210.mov out.yuv",
		theirs: "-i v210.mov out.yuv",
		larger: "planar10.yuv",
		faster: 3,
		slower: 1.5,
	},
	{
		name:    "planar to v210",
		ours:    "--input-layout yuv422p10le --size 1920x1080 planar10.yuv out.mov",
		theirs:  "-f rawvideo -pix_fmt yuv422p10le -s 1920x1080 -i planar10.yuv -c:v v210 out.mov",
		larger:  "planar10.yuv",
		faster:  3,
		slower:  1.5,
		digests: framemd5("out.mov"),
	},
	{
		name:   "2vuy to planar",
		ours:   "2vuy.mov out.yuv",
		theirs: "-i 2vuy.mov -pix_fmt yuv422p out.yuv",
		larger: "planar8.yuv",
		faster: 1.5,
		slower: 1.5,
	},
	{
		name:    "hash, against framemd5",
		ours:    "hash v210.mov",
		theirs:  "-i v210.mov -f framemd5 -",
		faster:  1.8,
		digests: "uncv hash v210.mov",
	},
}

func (b *bench) jobs() {
	b.makeMaster()
	b.run("ffmpeg -i v210.mov planar10.yuv", nil)
	b.run("ffmpeg -i v210.mov -c:v rawvideo -pix_fmt uyvy422 2vuy.mov", nil)
	b.run("ffmpeg -i 2vuy.mov -pix_fmt yuv422p planar8.yuv", nil)
	table("Whole jobs, 300 frames of 1080p",
		"job", "uncv", "FFmpeg 5.1", "FFmpeg 7.1", "cp", "times as fast as the faster FFmpeg", "times cp's time")
	for _, job := range wholeJobs {
		b.raceJob(job)
	}
	size := b.size("v210.mov")
	zeros := fmt.Sprintf("dd if=/dev/zero of=out.zero bs=256K count=%d", size/(256<<10))
	floor := b.race(b.rounds, size, "uncv --version", zeros)
	fmt.Printf("\nStarting the command takes %s. Writing zeros the size of the v210 file takes %s.\n",
		seconds(floor[0]), seconds(floor[1]))
}

// raceJob measures a job, checks its output, and prints its row.
func (b *bench) raceJob(job wholeJob) {
	const ours, ffmpeg5, ffmpeg7, cp = 0, 1, 2, 3
	// A peer that takes no part keeps its place, as a program that does nothing.
	lines := []string{ours: "uncv " + job.ours, ffmpeg5: "ffmpeg " + job.theirs, ffmpeg7: "true", cp: "true"}
	if b.root != "" {
		lines[ffmpeg7] = "ffmpeg7 " + job.theirs
	}
	var size int64
	if job.larger != "" {
		lines[cp] = "cp " + job.larger + " out.copy"
		size = b.size(job.larger)
	}
	times := b.race(b.rounds, size, lines...)
	if job.digests == "" {
		b.run("cmp out.yuv "+job.larger, nil)
	} else {
		b.checkDigests(job.digests)
	}
	var ffmpeg7Cell, cpCell, besideCP string
	best := times[ffmpeg5]
	if b.root != "" {
		ffmpeg7Cell = seconds(times[ffmpeg7])
		best = min(best, times[ffmpeg7])
	}
	if job.larger != "" {
		cpCell = seconds(times[cp])
		besideCP = atMost(times[ours]/times[cp], job.slower)
	}
	besideFFmpeg := atLeast(best/times[ours], job.faster)
	row(job.name, seconds(times[ours]), seconds(times[ffmpeg5]), ffmpeg7Cell, cpCell, besideFFmpeg, besideCP)
}

func (b *bench) codecs() {
	b.makeMaster()
	const ffv1 = "-c:v ffv1 -level 3 -slicecrc 1 -g 1"
	b.run("ffmpeg -i v210.mov "+ffv1+" ffv1.mkv", nil)
	table("Codecs, 300 frames of 1080p, same settings", "job", "uncv", "linked FFmpeg", "times as fast")
	for _, job := range []struct{ name, ours, theirs, digests string }{
		{
			name:    "uncv to FFV1",
			ours:    "v210.mp4 out.mkv",
			theirs:  "-i v210.mov " + ffv1 + " out.mkv",
			digests: framemd5("out.mkv"),
		},
		{
			name:    "uncv to H.264 (ultrafast, lossless)",
			ours:    "--codec libx264 --codec-opt preset=ultrafast --codec-opt qp=0 v210.mp4 out.mp4",
			theirs:  "-i v210.mov -c:v libx264 -preset ultrafast -qp 0 out.mp4",
			digests: framemd5("out.mp4"),
		},
		{
			name:    "FFV1 to uncv v210",
			ours:    "--layout v210 ffv1.mkv out.mp4",
			theirs:  "-i ffv1.mkv -c:v v210 out.mov",
			digests: "uncv hash out.mp4",
		},
	} {
		times := b.race(3, b.size("v210.mov"), "uncv "+job.ours, "ffmpeg "+job.theirs)
		b.checkDigests(job.digests)
		row(job.name, seconds(times[0]), seconds(times[1]), atLeast(times[1]/times[0], 1))
	}
}
