//go:build cgo

package witness

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// dice draws from a seed.
type dice struct{ *rand.Rand }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

// pick returns one of the choices. Repeating one makes it likelier.
func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

// word picks one of the words of a text. A dash stands for the empty word.
func (d dice) word(words string) string {
	return strings.TrimPrefix(pick(d, strings.Fields(words)...), "-")
}

func isOneOf(word, words string) bool { return slices.Contains(strings.Fields(words), word) }

// rate is frames per second.
type rate struct{ num, den int }

func (r rate) seconds(frames int) float64 { return float64(frames*r.den) / float64(r.num) }

func (r rate) frames(seconds float64) int { return int(math.Round(seconds / r.seconds(1))) }

// isBroadcast reports whether MPEG-2 and MXF have a code for the rate.
func (r rate) isBroadcast() bool { return r.den != 100 && r.num >= 24 }

// timing is what is unusual about a source's times.
type timing string

const (
	plain          timing = "plain"
	copyTrim       timing = "trimmed by stream copy"
	soundGap       timing = "gap in the sound"
	pictureGap     timing = "gap in the picture"
	bothGap        timing = "gap in both"
	lateSound      timing = "late sound"
	latePicture    timing = "late picture"
	negativeStart  timing = "negative start"
	lateStart      timing = "late start"
	joined         timing = "joined"
	editTrim       timing = "an edit that trims"
	twoEdits       timing = "two edits"
	reorderedEdits timing = "reordered edits"
	emptyEdit      timing = "an empty edit between two"
)

func (t timing) isPatched() bool {
	return slices.Contains([]timing{editTrim, twoEdits, reorderedEdits, emptyEdit}, t)
}

// source describes an input. An empty or zero label is left out of the file.
type source struct {
	container string
	// picture is a key of pictureCodecs, and sound an FFmpeg encoder or empty.
	picture, sound string
	width, height  int
	rate           rate
	sampleRate     int
	// layout is a key of channelCounts.
	layout string

	timing timing
	// head is the time at which a trim or a late track begins.
	head float64
	// gapFrom and gapTo are the frames between which a gap, a join or a cut lies.
	gapFrom, gapTo int
	movieTimescale int

	fields, colour, colourRange, chromaLocation, aspect string
	language, title, timecode                           string
	rotation                                            int
	hasAperture, hasChapters                            bool
}

func (s source) isQuickTime() bool { return isOneOf(s.container, "mov mp4") }

func (s source) hasChapterTrack() bool { return s.hasChapters && s.isQuickTime() }

// isMaster reports whether the source is an uncompressed master, which keeps all its stored frames.
func (s source) isMaster() bool { return s.container == "mov" && isOneOf(s.picture, "v210 2vuy") }

// containers lists the codecs that are drawn for each container. AVI gets no B-frames: it has no
// timestamps, so nothing says when they are shown.
var containers = map[string]struct{ pictures, sounds string }{
	"mov": {
		"v210 v210 v210 2vuy 2vuy prores h264 h264-b mpeg2",
		"pcm_s16le pcm_s16be pcm_s24le pcm_s24be pcm_s32le pcm_f32le aac aac ac3 -",
	},
	"mp4": {"h264 h264-b h264-b mpeg2 vp9", "aac aac aac ac3 libmp3lame libopus -"},
	"mkv": {
		"ffv1 ffv1 ffv1-420 v210 prores h264 h264-b mpeg2 vp9",
		"pcm_s16le pcm_s24le pcm_f32le flac flac aac ac3 mp2 libmp3lame libopus libvorbis -",
	},
	"webm": {"vp9 vp8", "libopus libopus libvorbis libvorbis -"},
	"ts":   {"h264 h264-b mpeg2", "aac aac ac3 mp2 mp2 libmp3lame -"},
	"avi":  {"v210 2vuy ffv1 ffv1-420 h264", "pcm_s16le pcm_s16le pcm_s24le pcm_u8 ac3 mp2 libmp3lame -"},
	"mxf":  {"mpeg2 mpeg2-422", "pcm_s16le pcm_s24le pcm_s24le -"},
	"nut":  {"2vuy ffv1 ffv1-420 h264 h264-b", "pcm_s16le pcm_s24le pcm_s32le pcm_f32le flac mp2 -"},
}

var channelCounts = map[string]int{
	"mono": 1, "stereo": 2, "quad": 4, "5.1": 6, "5.1(side)": 6, "7.1": 8, "4c": 4, "8c": 8,
}

func drawSource(seed uint64) source {
	d := dice{rand.New(rand.NewPCG(seed, 1))}
	s := source{container: d.word("mov mov mov mov mp4 mp4 mkv mkv mkv webm ts ts avi mxf nut")}
	s.drawPicture(d)
	s.drawSound(d)
	s.drawTiming(d)
	s.drawLabels(d)
	s.drawTags(d)
	return s
}

func (s *source) drawPicture(d dice) {
	s.picture = d.word(containers[s.container].pictures)
	s.width = pick(d, 96, 96, 64, 100)
	s.height = pick(d, 64, 64, 48, 60)
	s.rate = pick(d, rate{25, 1}, rate{25, 1}, rate{24, 1}, rate{50, 1}, rate{30000, 1001}, rate{30000, 1001},
		rate{24000, 1001}, rate{60000, 1001}, rate{2997, 100}, rate{18, 1})
	if strings.HasPrefix(s.picture, "mpeg2") && !s.rate.isBroadcast() {
		s.rate = rate{30000, 1001}
	}
}

func (s *source) drawSound(d dice) {
	s.sound = d.word(containers[s.container].sounds)
	s.sampleRate = pick(d, 48000, 48000, 48000, 44100, 44100, 32000)
	if s.sound == "libopus" || s.container == "mxf" {
		s.sampleRate = 48000
	}
	switch {
	case isOneOf(s.sound, "mp2 libmp3lame"):
		s.layout = d.word("mono stereo stereo")
	case s.sound == "ac3":
		s.layout = d.word("mono stereo stereo 5.1(side)")
	case isOneOf(s.sound, "aac libopus libvorbis"):
		s.layout = d.word("mono stereo stereo stereo 5.1 7.1")
	default:
		s.layout = d.word("mono stereo stereo stereo stereo quad 5.1 5.1(side) 7.1 4c 8c")
	}
}

func (s *source) drawTiming(d dice) {
	choices := []timing{plain, plain, copyTrim}
	// AVI and MXF have no timestamps to make gaps with.
	if !isOneOf(s.container, "avi mxf") {
		choices = append(choices, copyTrim, soundGap, pictureGap, bothGap, lateSound, latePicture, lateStart)
	}
	switch {
	case s.isQuickTime():
		choices = append(choices, negativeStart, editTrim, editTrim, twoEdits, twoEdits, reorderedEdits, emptyEdit)
	case s.container == "ts":
		choices = append(choices, negativeStart, joined, joined, joined)
	case s.container == "mkv":
		choices = append(choices, negativeStart)
	}
	s.timing = pick(d, choices...)
	s.head = float64(50+d.IntN(250)) / 1000
	if d.oneIn(2) {
		s.head = s.rate.seconds(s.rate.frames(s.head))
	}
	s.gapFrom = s.rate.frames(0.9 + 0.15*d.Float64())
	s.gapTo = s.rate.frames(1.2 + 0.15*d.Float64())
	s.movieTimescale = pick(d, 1000, 600, s.rate.num)
}

func (s *source) drawLabels(d dice) {
	if !isOneOf(s.picture, "vp8 vp9") {
		s.fields = d.word("- - - tff bff")
	}
	s.colour = d.word("- - bt709/bt709/bt709 smpte170m/bt709/smpte170m bt470bg/bt709/bt470bg bt2020/smpte2084/bt2020nc")
	s.colourRange = d.word("- - tv tv tv pc")
	s.chromaLocation = d.word("- - - left center topleft")
	s.aspect = d.word("- 1/1 1/1 16/15 10/11 64/45")
	if s.isQuickTime() {
		s.rotation = pick(d, 0, 0, 0, 0, 0, 90, 180, 270)
		s.hasAperture = d.oneIn(6)
	}
}

func (s *source) drawTags(d dice) {
	s.language = d.word("- - eng fra jpn")
	s.title = d.word("- - Reel_7 Été")
	if isOneOf(s.container, "mov mp4 mkv mxf") {
		s.timecode = d.word("- - 01:00:00:00 10:00:59:12")
	}
	if s.timecode != "" && s.rate == (rate{30000, 1001}) && d.oneIn(2) {
		s.timecode = "01:00:59;25"
	}
	s.hasChapters = isOneOf(s.container, "mov mp4 mkv webm nut") && d.oneIn(6)
}
