//go:build cgo

package bindings

import (
	"cmp"
	"fmt"
	"time"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/language"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// outTrack is a stream being written.
type outTrack interface {
	header() *outHeader
	write(p media.Packet) error
	// finish writes what the track's codec still holds.
	finish() error
	free()
}

// outHeader is what every kind of track has.
type outHeader struct {
	*encoder
	info   transcode.Stream
	stream *astiav.Stream
	// delay is added to every packet's time. It is in the track's ticks.
	delay int64
	// encodesSound means that the track's packets come from an encoder of ours, which may put filler first.
	encodesSound bool
	vvc          describedVVC
}

func (h *outHeader) header() *outHeader { return h }

// addStream gives the track its stream, whose parameters describe fills.
// The private tags are written only to a container that stores tags of any name.
func (h *outHeader) addStream(
	timeBase astiav.Rational, describe func(*astiav.CodecParameters) error, private ...media.Tag,
) error {
	h.stream = h.format.NewStream(nil)
	if h.stream == nil {
		return av.ErrMemory
	}
	h.stream.SetTimeBase(timeBase)
	if !h.info.Disabled {
		av.SetDefault(h.stream)
	}
	err := describe(h.stream.CodecParameters())
	return cmp.Or(err, av.TagStream(h.stream, h.streamTags(private)))
}

func (h *outHeader) streamTags(private []media.Tag) []media.Tag {
	spoken := h.info.Language
	if h.muxer.Is(formatMOV) {
		spoken = language.ForQuickTime(spoken)
	}
	tags := []media.Tag{
		{Key: languageTag, Value: spoken},
		{Key: handlerTag, Value: h.info.Name},
	}
	// The average rate of frames that vary is not worth a tag.
	hasExactRate := h.info.Steady || int64(h.info.Timescale)%max(h.info.Rate.Num, 1) == 0
	if h.info.IsVideo() && hasExactRate && h.muxer.Is(formatMatroska, formatWebM) {
		private = append(private, media.Tag{Key: rateTag, Value: rateForTag(h.info.Rate)})
	}
	if h.keepsAnyTag() {
		tags = append(tags, private...)
	}
	// Some muxers look for the timecode on the video stream.
	for _, t := range h.request.Movie.Tags {
		if h.info.IsVideo() && (t.Key == timecodeTag || t.Key == reelTag) {
			tags = append(tags, t)
		}
	}
	return writtenTags(h.info.Tags, time.Time{}, tags...)
}

// send writes the encoder's packet, whose times are in a time base.
func (h *outHeader) send(timeBase astiav.Rational) error {
	defer h.packet.Unref()
	if h.writesImages() {
		return h.writeImage(av.PacketData(h.packet))
	}
	if err := h.readyVVC(); err != nil {
		return err
	}
	h.placePacket(timeBase)
	h.tellOfMissingEdits()
	h.packet.SetStreamIndex(h.stream.Index())
	return explain(h.format.WriteInterleavedFrame(h.packet), h.io)
}

// encode passes a frame, or nil at the end, through a codec and on to the file.
// amend, which may be nil, gets each packet before it is written.
func (h *outHeader) encode(codec *astiav.CodecContext, frame *astiav.Frame, amend func(*astiav.Packet)) error {
	isVideo := h.info.IsVideo()
	err := h.calls.runIf(isVideo, func() error { return codec.SendFrame(frame) })
	for err == nil {
		if err = h.calls.runIf(isVideo, func() error { return codec.ReceivePacket(h.packet) }); err != nil {
			break
		}
		if amend != nil {
			amend(h.packet)
		}
		h.correctPFM(codec)
		if err := h.send(codec.TimeBase()); err != nil {
			return err
		}
	}
	if cancelled := h.calls.cancelled(); cancelled != nil || isDry(err) {
		return cancelled
	}
	return fmt.Errorf("the %s encoder failed: %w", codec.CodecID().Name(), explain(err, nil))
}
