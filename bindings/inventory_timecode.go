//go:build cgo

package bindings

import (
	"cmp"
	"math"
	"strings"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/stamps"
	"github.com/uncv-go/uncv/media"
)

// A bitstream can stamp its frames with timecodes. If the movie has none, the
// first becomes the movie's. Those that the movie's timecode does not lead to are extras.

// stampTag takes a timecode that we have read from a packet through the decoder, to the packet's frame.
const stampTag = "uncv_timecode"

// timecodeWatch follows the timecodes of one track.
type timecodeWatch struct {
	// last is the frame that the next timecode must follow from. It is nil until there is one.
	last *stampedFrame
	// stamps counts the timecodes met, and first is the first of them.
	stamps int64
	first  string
	// runs means that a timecode has differed from the first.
	runs bool
	// group is the timecode of MPEG's current group of pictures, until the picture that it belongs to has come.
	group     string
	hasGroups bool
}

// stampedFrame is a frame with a timecode. Its time is in the stream's time base.
type stampedFrame struct {
	timecode     string
	number, time int64
}

// examineMPEG stamps the picture that a group's timecode belongs to.
// FFmpeg gives that timecode to whichever frame comes out next, which may be of the group before.
func (h *inHeader) examineMPEG(p *astiav.Packet) error {
	picture, found := stamps.ReadMPEG(av.PacketData(p))
	if !found {
		return nil
	}
	watch := &h.followed().timecode
	timecode := cmp.Or(picture.Timecode, watch.group)
	startsFirstGroup := picture.Timecode != "" && !watch.hasGroups
	watch.hasGroups = watch.hasGroups || startsFirstGroup
	watch.group = timecode
	switch {
	case picture.Place == 0:
		watch.group = ""
	case startsFirstGroup:
		// The pictures that are shown before this one may refer to some that are not there.
		timecode = laterTimecode(timecode, picture.Place, h.info.Rate)
	default:
		return nil
	}
	return stampPacket(p, timecode)
}

// stampPacket has a packet's frame carry a timecode, if there is one.
func stampPacket(p *astiav.Packet, timecode string) error {
	if timecode == "" {
		return nil
	}
	return av.TagPacket(p, media.Tag{Key: stampTag, Value: timecode})
}

// laterTimecode counts some frames on from a timecode. It returns nothing if there is no such timecode at the rate.
func laterTimecode(timecode string, frames int, rate media.Rational) string {
	format, frame, err := media.ParseTimecode(timecode, rate)
	if err != nil {
		return ""
	}
	return format.Format(frame + int64(frames))
}

// timecodeOf returns that of a frame, or nothing.
func (h *inHeader) timecodeOf(frame *astiav.Frame) string {
	tags := av.FrameTags(frame)
	rate := cmp.Or(av.BitstreamRate(h.codec), h.info.Rate)
	return cmp.Or(takeTag(&tags, stampTag), av.FrameTimecode(frame, rate))
}

// isCounter reports whether a timecode is the zero that an MPEG encoder counts from when it is given none.
func (h *inHeader) isCounter(timecode string) bool {
	return strings.HasPrefix(h.info.Coding, "mpeg") && strings.Trim(timecode, "0:;") == ""
}

// startTimecode gives a movie without a timecode that of a track's first frame.
func (h *inHeader) startTimecode(frame *astiav.Frame) {
	timecode := h.timecodeOf(frame)
	stated := tagIndex(h.movie.Tags, timecodeTag)
	switch {
	case timecode != "" && h.isCounter(timecode):
		return
	case stated >= 0:
		timecode = h.movie.Tags[stated].Value
	case timecode != "":
		h.movie.Tags = append(h.movie.Tags, media.Tag{Key: timecodeTag, Value: timecode})
	default:
		return
	}
	h.followed().timecode.last = &stampedFrame{timecode: timecode, time: av.Time(frame)}
}

// followTimecode holds a frame's timecode if it is not the one to be expected.
func (h *inHeader) followTimecode(frame *astiav.Frame) {
	followed := h.followed()
	watch := &followed.timecode
	now := stampedFrame{timecode: h.timecodeOf(frame), number: followed.frames, time: av.Time(frame)}
	if now.timecode == "" {
		return
	}
	watch.stamps++
	watch.first = cmp.Or(watch.first, now.timecode)
	watch.runs = watch.runs || now.timecode != watch.first
	last := watch.last
	watch.last = &now

	// Some writers stamp every frame with the start.
	standsStill := watch.stamps > 1 && !watch.runs
	onlyCounts := h.isCounter(watch.first)
	restartsCount := onlyCounts && h.isCounter(now.timecode)
	switch {
	case standsStill, restartsCount, last != nil && h.follows(*last, now, onlyCounts):
	case watch.stamps == 1 && last != nil:
		h.note("the container and the bitstream disagree on the timecode: %s against %s; the container's is taken",
			last.timecode, now.timecode)
	case watch.stamps == 1:
		h.holdProperty("the timecode in the bitstream", frameWords(now.number)+": "+now.timecode)
	default:
		h.holdOfFrame(now.number, "a jump in the timecode", now.timecode)
	}
}

// follows reports whether a frame's timecode is as far on from an earlier one as the frame is.
func (h *inHeader) follows(before, now stampedFrame, onlyCounts bool) bool {
	timeRuns := before.time != astiav.NoPtsValue && now.time > before.time
	seconds := float64(now.time-before.time) * av.Fraction(h.stream.TimeBase()).Float()
	// Frames are laid end to end where their times are missing or start anew.
	goesByFrames := !timeRuns || h.isBroadcast() || onlyCounts
	// With pulldown, the timecode counts at the bitstream's rate and not at that of the frames.
	rates := []media.Rational{h.info.Rate, av.BitstreamRate(h.codec)}
	if onlyCounts {
		// At an unusual frame rate, an encoder counts at one of MPEG's.
		for _, count := range []int64{24, 25, 30, 50, 60} {
			rates = append(rates, media.Rational{Num: count, Den: 1})
		}
	}
	for _, rate := range rates {
		steps, valid := timecodeSteps(before.timecode, now.timecode, rate)
		// A frame of three fields puts the next one half a step off.
		const tolerance = 0.75
		keepsToTime := timeRuns && math.Abs(float64(steps)-seconds*rate.Float()) < tolerance
		keepsToFrames := goesByFrames && steps == now.number-before.number
		if valid && (keepsToTime || keepsToFrames) {
			return true
		}
	}
	return false
}

// timecodeSteps counts the frames from one timecode to another, past midnight if need be.
func timecodeSteps(from, to string, rate media.Rational) (steps int64, valid bool) {
	format, start, err := media.ParseTimecode(from, rate)
	if err != nil {
		return 0, false
	}
	toFormat, end, err := media.ParseTimecode(to, rate)
	if err != nil || toFormat.DropFrame != format.DropFrame {
		return 0, false
	}
	if end < start {
		midnight := "24" + format.Format(0)[len("00"):]
		_, day, _ := media.ParseTimecode(midnight, rate) // the rate has been accepted
		end += day
	}
	return end - start, true
}
