//go:build cgo

package bindings

import (
	"encoding/hex"
	"fmt"
	"strconv"
	"time"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/stamps"
	"github.com/uncv-go/uncv/media"
)

// recordedTag is Matroska's name for when a recording was made.
const recordedTag = "date_recorded"

// recordingWatch follows the packs of a DV track.
type recordingWatch struct {
	// clock is the camera's at the last frame that had one.
	clock time.Time
	// timecode is that of the last frame.
	timecode string
}

// examineDV reads the packs of a frame, which FFmpeg's decoder passes over.
func (h *inHeader) examineDV(p *astiav.Packet) error {
	dv := stamps.ReadDV(av.PacketData(p))
	number := h.followed().packets
	h.followRecording(dv)
	if dv.Captions != nil {
		h.holdOfFrame(number, av.CaptionsName, hex.EncodeToString(dv.Captions))
	}
	if len(dv.Camera) > 0 {
		h.holdOfFrame(number, "the record of the camera's settings", hex.EncodeToString(dv.Camera))
	}
	return stampPacket(p, h.dvTimecode(dv))
}

// dvTimecode returns a frame's timecode at the track's rate, or nothing.
func (h *inHeader) dvTimecode(dv stamps.DV) string {
	const fastestCount = 30
	if h.info.Rate.Float() <= fastestCount {
		return dv.Timecode
	}
	// At 50 and 60 frames a second, a pair of frames shares one timecode.
	watch := &h.followed().recording
	isSecond := dv.Timecode == watch.timecode
	watch.timecode = dv.Timecode
	if isSecond || dv.Timecode == "" || h.followed().packets == 0 {
		return ""
	}
	return doubledTimecode(dv.Timecode)
}

// doubledTimecode turns a timecode that counts pairs of frames into one that counts frames.
func doubledTimecode(timecode string) string {
	frameDigits := len(timecode) - len("00")
	pairs, _ := strconv.Atoi(timecode[frameDigits:]) // they are digits
	return fmt.Sprintf("%s%02d", timecode[:frameDigits], 2*pairs)
}

// followRecording makes the first date of recording the movie's, and holds that of each later shot.
func (h *inHeader) followRecording(dv stamps.DV) {
	if dv.Recorded.IsZero() {
		return
	}
	followed := h.followed()
	last := followed.recording.clock
	followed.recording.clock = dv.Recorded
	step := dv.Recorded.Sub(last)
	if step >= 0 && step <= time.Second {
		return
	}
	words := dv.Recorded.Format(time.DateOnly)
	if dv.HasTime {
		words = dv.Recorded.Format(time.DateTime)
	}
	// A caller takes the tags once, at the start, and those of a QuickTime file from its boxes.
	canTag := followed.packets == 0 && h.demuxer != formatMOV
	stated := tagIndex(h.movie.Tags, recordedTag)
	switch {
	case canTag && stated < 0:
		h.movie.Tags = append(h.movie.Tags, media.Tag{Key: recordedTag, Value: words})
	case canTag && h.movie.Tags[stated].Value == words:
	case last.IsZero():
		h.holdOfFrame(followed.packets, "the date of recording", words)
	default:
		h.holdOfFrame(followed.packets, "a jump in the date of recording", words)
	}
}
