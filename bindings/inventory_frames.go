//go:build cgo

package bindings

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/raster/dpx"
	"github.com/uncv-go/uncv/internal/still"
	"github.com/uncv-go/uncv/media"
)

// followedStream is what the packets and frames of a track have shown so far.
type followedStream struct {
	// packets and frames count those that have been examined.
	packets, frames int64
	// known are the texts that the track or the movie has: those of the stream's header and of a first image.
	known     []media.Tag
	timecode  timecodeWatch
	recording recordingWatch
}

func (h *inHeader) followed() *followedStream {
	index := h.stream.Index()
	if h.inventory.followed[index] == nil {
		put(&h.inventory.followed, index, &followedStream{known: normalised(av.Tags(h.stream.Metadata()))})
	}
	return h.inventory.followed[index]
}

var errRowsMissing = errors.New("the file ends before its last rows")

// examinePacket looks at the packet that has just been read.
func (d *decoder) examinePacket() error {
	if d.sequence != nil {
		d.sequence.read++
	}
	index := d.packet.StreamIndex()
	if track := d.byIndex[index]; track != nil {
		return track.header().examineOwnPacket(d.packet)
	}
	if index >= d.inventory.streamCount {
		d.examineIfLate(d.format.Streams()[index])
	}
	if unread := d.inventory.unread[index]; unread != nil {
		unread.add(d.packet)
	}
	return nil
}

func (h *inHeader) examineOwnPacket(p *astiav.Packet) error {
	if av.IsEncrypted(p) {
		return h.encrypted(h.stream, commonEncryption)
	}
	followed := h.followed()
	defer func() { followed.packets++ }()
	if h.info.Coding == "exr" && still.IsCutEXR(av.PacketData(p)) {
		return h.damaged(followed.packets, media.ErrTruncated, errRowsMissing)
	}
	if h.request.PictureOnly {
		return nil
	}
	if extras := av.PacketExtras(p, h.codec); len(extras) > 0 {
		h.holdOfTrack(extras, fmt.Sprintf("packet %d", followed.packets))
	}
	h.holdNewTags(followed.packets, av.PacketTags(p, h.codec))
	switch h.info.Coding {
	case "dvvideo":
		return h.examineDV(p)
	case "mpeg1video", "mpeg2video":
		return h.examineMPEG(p)
	case codecDPX:
		h.examineDPX(av.PacketData(p))
	case codecTIFF:
		h.examineTIFF(av.PacketData(p))
	}
	return nil
}

// holdOfTrack holds side data. The value of what comes with single frames starts with their place.
func (h *inHeader) holdOfTrack(extras []media.Extra, place string) {
	for _, e := range extras {
		e.Track = h.info.ID
		if e.Kind == media.ExtraFrameData && e.Value != "" && place != "" {
			e.Value = place + ": " + e.Value
		}
		if !h.isAccountedFor(e) {
			h.hold(e)
		}
	}
}

// isAccountedFor reports whether side data only repeats what is kept, or reported, as something else.
func (h *inHeader) isAccountedFor(e media.Extra) bool {
	switch e.Name {
	case av.SlantName:
		// Newer versions give every frame the stream's matrix.
		_, exact := av.OfStream(h.stream).Transform().Orientation()
		return !exact
	case av.ReplayGainName:
		return streamTag(h.stream, "replaygain_track_gain") != "" || streamTag(h.stream, "replaygain_album_gain") != ""
	default:
		return false
	}
}

// holdOfFrame holds something that comes with one frame.
func (h *inHeader) holdOfFrame(number int64, name, value string) {
	h.holdOfTrack([]media.Extra{{Kind: media.ExtraFrameData, Name: name, Value: value}}, frameWords(number))
}

func frameWords(number int64) string { return fmt.Sprintf("frame %d", number) }

// examineFirstFrame finds what a video's first frame says of the whole movie, before the frame is given.
func (h *inHeader) examineFirstFrame(frame *astiav.Frame) {
	if h.request.PictureOnly {
		return
	}
	h.holdOfTrack(slices.DeleteFunc(h.frameExtras(frame), isOfOneFrame), "")
	if h.isImage() {
		// As the movie's, an output either keeps an image's texts or says that it does not.
		tags := h.textsOf(frame)
		h.movie.Tags = append(h.movie.Tags, tags...)
		h.followed().known = append(h.followed().known, normalised(tags)...)
	}
	h.startTimecode(frame)
}

func isOfOneFrame(e media.Extra) bool { return e.Kind == media.ExtraFrameData }

// examineFrame looks at a frame of video or sound that is being given.
func (h *inHeader) examineFrame(frame *astiav.Frame) {
	h.tellOfMissingFeature()
	if h.request.PictureOnly {
		return
	}
	followed := h.followed()
	if extras := h.frameExtras(frame); len(extras) > 0 {
		h.holdOfTrack(extras, frameWords(followed.frames))
	}
	h.holdNewTags(followed.frames, h.textsOf(frame))
	if h.info.IsVideo() {
		h.followTimecode(frame)
	}
	followed.frames++
}

// holdNewTags holds the texts of a frame, unless the track or the movie has them already.
func (h *inHeader) holdNewTags(number int64, tags []media.Tag) {
	tags = slices.DeleteFunc(normalised(tags), func(t media.Tag) bool { return slices.Contains(h.followed().known, t) })
	if words := tagWords(tags); words != "" {
		h.holdOfFrame(number, "the text metadata of single frames", words)
	}
}

// contentTags returns a frame's texts, without its timecode and those that only say how it was stored.
func contentTags(frame *astiav.Frame) []media.Tag {
	usualGamma := media.Tag{Key: "gamma", Value: "45455/100000"}
	return slices.DeleteFunc(av.FrameTags(frame), func(t media.Tag) bool {
		isTimecode := t.Key == timecodeTag || t.Key == stampTag
		// DPX names its writer so.
		isStamp := t.Key == "Creator" && strings.HasPrefix(t.Value, "Lavc")
		return ofTheOldImage.MatchString(t.Key) || t == usualGamma || t.Value == "" || isTimecode || isStamp
	})
}

func (h *inHeader) examineDPX(file []byte) {
	for _, extra := range dpx.UnlabelledColour(file) {
		h.holdProperty(extra.Name, extra.Value)
	}
}

func (h *inHeader) examineTIFF(file []byte) {
	if hasMorePages(bytes.NewReader(file)) {
		h.holdProperty("all that follows the first page of the TIFF file", "")
	}
}
