//go:build cgo

package witness

import (
	"math/rand/v2"
	"path/filepath"
	"time"

	"github.com/uncv-go/uncv/transcode"
)

// draw is a source and the conversions that are made of it, each of the one before.
type draw struct {
	source source
	steps  []step
}

// step is one conversion.
type step struct {
	input, output     string
	codec, audioCodec string
	// start and frames select frames. If from or until is set, the job is told the same by these.
	start, frames      int
	from, until        transcode.Position
	applyEdits, verify bool
}

func (s step) selects() bool { return s.start > 0 || s.frames > 0 }

func (d draw) last() step { return d.steps[len(d.steps)-1] }

// chooser returns the one step that may select frames or apply edits.
func (d draw) chooser() step {
	if first := d.steps[0]; first.selects() || first.applyEdits {
		return first
	}
	return d.last()
}

// output is a kind of file that FFmpeg can read.
type output struct{ extension, codec, audioCodecs string }

var outputs = []output{
	{"mkv", "", "- - - - flac pcm_f32le"},
	{"mkv", "", "-"},
	{"mkv", "", "- aac ac3 libopus libvorbis libmp3lame"},
	{"mov", "v210", "-"},
	{"mov", "ffv1", "- - pcm_s24le"},
	{"mov", "prores_ks", "- pcm_s24le aac"},
	{"avi", "ffv1", "- - pcm_s24le libmp3lame"},
	{"mxf", "", "- pcm_s24le"},
	{"nut", "ffv1", "- - pcm_f32le flac"},
	{"ts", "libx264", "- aac ac3 mp2"},
	{"webm", "", "- libopus libvorbis"},
	{"mp4", "libx264", "- - aac ac3 libopus"},
}

func newDraw(seed uint64) draw {
	s := drawSource(seed)
	d := dice{rand.New(rand.NewPCG(seed, 2))}
	steps := []step{drawOnward(d, s)}
	steps[0].input = s.name()
	if !d.oneIn(4) {
		middle := drawMiddle(d, s)
		steps[0].input = middle.output
		steps = []step{middle, steps[0]}
	}
	steps[d.IntN(len(steps))].drawChoice(d, s)
	return draw{source: s, steps: steps}
}

func drawMiddle(d dice, s source) step {
	middle := step{input: s.name(), output: "middle.mp4", verify: d.oneIn(2)}
	// QuickTime has no uncompressed type for 4:2:0.
	if d.oneIn(4) && pictureCodecs[s.picture].is422() {
		middle.output = "middle.mov"
	}
	return middle
}

func drawOnward(d dice, s source) step {
	o := pick(d, outputs...)
	for o.extension == "mxf" && !s.rate.isBroadcast() {
		o = pick(d, outputs...)
	}
	onward := step{output: "onward." + o.extension, codec: o.codec, audioCodec: d.word(o.audioCodecs)}
	// A job that alters values must fail --verify, so only those that keep them ask for it.
	keepsValues := filepath.Ext(onward.output) == ".mkv" && onward.audioCodec == ""
	onward.verify = d.oneIn(2) && keepsValues
	return onward
}

func (s *step) drawChoice(d dice, from source) {
	s.applyEdits = from.isMaster() && d.oneIn(3)
	if !d.oneIn(4) {
		return
	}
	s.start = d.IntN(from.rate.frames(0.25))
	s.frames = pick(d, 0, from.rate.frames(0.7), from.rate.frames(1.1))
	if d.oneIn(4) || from.timing != plain {
		return
	}
	s.from = from.position(s.start)
	if s.frames > 0 {
		s.until = from.position(s.start + s.frames)
	}
}

// position names a frame of a plain source by its timecode, else by its time if the first frame is at zero.
func (s source) position(frame int) transcode.Position {
	switch {
	case s.timecode != "":
		return transcode.Position{Timecode: advanceTimecode(s.timecode, frame, s.rate)}
	case s.isQuickTime():
		// A time stands for the first frame that starts then or later.
		milliseconds := int(1000*s.rate.seconds(frame) + instant)
		return transcode.Position{Time: time.Duration(milliseconds) * time.Millisecond}
	default:
		return transcode.Position{Frame: int64(frame)}
	}
}
