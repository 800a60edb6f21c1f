//go:build cgo

package witness

import (
	"fmt"
	"slices"
	"strings"
)

type pictureCodec struct{ pixelFormat, options string }

func (c pictureCodec) is422() bool { return strings.Contains(c.pixelFormat, "422") }

// Keyframes are close, so that a trim by stream copy can drop some frames and must hide others.
// ProRes is not made with prores_aw, which crashes on some small interlaced pictures.
var pictureCodecs = map[string]pictureCodec{
	"v210":      {"yuv422p10le", "v210"},
	"2vuy":      {"uyvy422", "rawvideo"},
	"ffv1":      {"yuv422p10le", "ffv1 -level 3 -g 1"},
	"ffv1-420":  {"yuv420p", "ffv1 -level 3 -g 1"},
	"prores":    {"yuv422p10le", "prores_ks"},
	"h264":      {"yuv420p", "libx264 -preset veryfast -crf 12 -g 5 -bf 0"},
	"h264-b":    {"yuv420p", "libx264 -preset veryfast -crf 12 -g 6 -bf 2 -b_strategy 0"},
	"mpeg2":     {"yuv420p", "mpeg2video -q:v 2 -g 6 -bf 2"},
	"mpeg2-422": {"yuv422p", "mpeg2video -q:v 2 -g 1"},
	"vp8":       {"yuv420p", "libvpx -deadline realtime -b:v 1M -g 6"},
	"vp9":       {"yuv420p", "libvpx-vp9 -deadline realtime -cpu-used 8 -b:v 1M -g 6"},
}

const chapters = `;FFMETADATA1
[CHAPTER]
TIMEBASE=1/1000
START=0
END=800
title=One
[CHAPTER]
TIMEBASE=1/1000
START=800
END=2000
title=Two
`

func (s source) name() string { return "source." + s.container }

// make writes the source's file.
func (s source) make(f *folder) {
	inputs := s.writeInputs(f)
	switch s.timing {
	case joined:
		s.makeJoined(f, inputs)
	case copyTrim:
		whole := "whole." + s.container
		f.ffmpeg(inputs + s.outputOptions("", "") + whole)
		f.ffmpeg(fmt.Sprintf("-ss %.6f -i %s -map 0:v -map 0:a? -c copy %s %s",
			s.head, whole, s.muxerOptions(), s.name()))
	default:
		f.ffmpeg(inputs + s.outputOptions(s.timingFilters()) + s.name())
	}
	if s.isQuickTime() {
		s.patch(f)
	}
}

// writeInputs writes the scene, and returns the options that read it.
func (s source) writeInputs(f *folder) string {
	f.write("scene.yuv", s.rawPicture())
	inputs := fmt.Sprintf("-f rawvideo -pixel_format yuv422p10le -video_size %dx%d -framerate %d/%d -i scene.yuv ",
		s.width, s.height, s.rate.num, s.rate.den)
	if s.sound != "" {
		f.write("scene.pcm", s.rawSound())
		channels := "-channel_layout " + s.layout
		if strings.HasSuffix(s.layout, "c") {
			channels = fmt.Sprintf("-guess_layout_max 0 -ac %d", channelCounts[s.layout])
		}
		inputs += fmt.Sprintf("-f s32le -ar %d %s -i scene.pcm ", s.sampleRate, channels)
	}
	if s.hasChapters {
		f.write("chapters.txt", []byte(chapters))
		inputs += "-i chapters.txt "
	}
	return inputs
}

// makeJoined puts two transport streams end to end, each with times that start afresh.
func (s source) makeJoined(f *folder, inputs string) {
	at := s.rate.seconds(s.gapFrom)
	first := s.outputOptions(fmt.Sprintf("trim=end_frame=%d", s.gapFrom), fmt.Sprintf("atrim=end=%.6f", at))
	second := s.outputOptions(
		fmt.Sprintf("trim=start_frame=%d,setpts=PTS-STARTPTS", s.gapFrom),
		fmt.Sprintf("atrim=start=%.6f,asetpts=PTS-STARTPTS", at))
	f.ffmpeg(inputs + first + "first.ts " + second + "second.ts")
	f.write(s.name(), slices.Concat(f.read("first.ts"), f.read("second.ts")))
	f.record("cat first.ts second.ts > %s", s.name())
}

// timingFilters cut parts out of the scene and leave the rest at its time.
func (s source) timingFilters() (picture, sound string) {
	if s.timing == pictureGap || s.timing == bothGap {
		picture = fmt.Sprintf(`select=not(between(n\,%d\,%d))`, s.gapFrom, s.gapTo-1)
	}
	switch s.timing {
	case soundGap, bothGap:
		sound = fmt.Sprintf(`aselect=not(between(t\,%.3f\,%.3f))`, s.rate.seconds(s.gapFrom), s.rate.seconds(s.gapTo))
	case lateSound:
		sound = fmt.Sprintf("atrim=start=%.6f", s.head)
	case latePicture:
		picture = fmt.Sprintf("trim=start_frame=%d", s.rate.frames(s.head))
	}
	return picture, sound
}

func (s source) outputOptions(pictureFilter, soundFilter string) string {
	return s.pictureOptions(pictureFilter) + s.soundOptions(soundFilter) + s.tagOptions() + s.muxerOptions()
}

// option returns an option, or nothing if its value is empty.
func option(prefix, value string) string {
	if value == "" {
		return ""
	}
	return prefix + value + " "
}

func (s source) pictureOptions(timingFilter string) string {
	codec := pictureCodecs[s.picture]
	options := "-c:v " + codec.options + " -threads 1 -fps_mode passthrough "
	if s.picture == "2vuy" && s.container == "mov" {
		options += "-tag:v 2vuy "
	}
	scale := "scale"
	if s.fields != "" {
		scale = "setfield=" + s.fields + ",scale=interl=1"
		options += "-field_order " + map[string]string{"tff": "tb ", "bff": "bt "}[s.fields]
		options += "-flags:v +ildct+ilme "
	}
	// The labels go on the frames and on the encoder, because FFmpeg's versions differ in which they heed.
	filters := option("", timingFilter) + scale + " format=" + codec.pixelFormat + " " + option("setsar=", s.aspect)
	if colour := strings.Split(s.colour, "/"); len(colour) == 3 {
		primaries := colour[0]
		transfer := colour[1]
		matrix := colour[2]
		filters += fmt.Sprintf("setparams=color_primaries=%s:color_trc=%s:colorspace=%s ", primaries, transfer, matrix)
		options += fmt.Sprintf("-color_primaries %s -color_trc %s -colorspace %s ", primaries, transfer, matrix)
	}
	filters += option("setparams=range=", s.colourRange)
	options += option("-color_range ", s.colourRange) + option("-chroma_sample_location ", s.chromaLocation)
	return options + "-vf " + strings.Join(strings.Fields(filters), ",") + " "
}

func (s source) soundOptions(timingFilter string) string {
	if s.sound == "" {
		return ""
	}
	options := "-c:a " + s.sound + " " + option("-af ", timingFilter) + option("-metadata:s:a language=", s.language)
	if s.sound == "aac" {
		// Noise substitution decodes to other samples whenever decoding starts elsewhere.
		options += "-aac_coder fast -aac_pns 0 "
	}
	return options
}

func (s source) tagOptions() string {
	return option("-metadata title=", s.title) + option("-metadata timecode=", s.timecode)
}

func (s source) muxerOptions() string {
	options := ""
	if s.isQuickTime() {
		options = fmt.Sprintf("-movie_timescale %d ", s.movieTimescale)
	}
	switch {
	case s.timing == lateStart:
		options += fmt.Sprintf("-output_ts_offset %.6f ", 3+s.head)
	case s.timing == negativeStart && s.container == "ts":
		// The clock of a transport stream then wraps round.
		options += fmt.Sprintf("-output_ts_offset %.6f -avoid_negative_ts disabled -muxdelay 0 ", -s.head)
	case s.timing == negativeStart:
		options += fmt.Sprintf("-output_ts_offset %.6f -avoid_negative_ts disabled ", -s.head)
	}
	return options
}
