//go:build linux

package main

import "fmt"

// view measures a stock ffmpeg that reads our file, beside one that reads the same frames as QuickTime.
func (b *bench) view() {
	b.makeMaster()
	through := b.command + " exec ffmpeg -v error -nostdin -i v210.mp4"
	b.checkDigests(through + " -f framemd5 -")
	table("FFmpeg reading 300 frames of 1080p v210", "job", "uncv MP4 through exec", "MOV", "times the MOV's time")
	times := b.race(2*b.rounds+1, 0, through+" -f null -", "ffmpeg -i v210.mov -f null -")
	const most = 1.3
	row("ffmpeg -f null", seconds(times[0]), seconds(times[1]), atMost(times[0]/times[1], most))

	opening := goBenchmarks("./internal/view", "OpenThreeHours", "20x")["BenchmarkOpenThreeHours"]
	fmt.Printf("\nOpening the view of a three-hour capture with two PCM tracks takes %.0f ms and allocates %.0f MiB.\n",
		opening["ns/op"]/1e6, opening["B/op"]/(1<<20))
}
