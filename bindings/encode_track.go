//go:build cgo

package bindings

import (
	"cmp"
	"fmt"
	"time"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// outTrack is a stream being written.
type outTrack interface {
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
	// delay is added to every packet's time.
	delay int64
}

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
	h.delay = h.missingDelay(timeBase)
	return cmp.Or(err, av.TagStream(h.stream, h.streamTags(private)))
}

func (h *outHeader) streamTags(private []media.Tag) []media.Tag {
	tags := []media.Tag{
		{Key: languageTag, Value: h.info.Language},
		{Key: handlerTag, Value: h.info.Name},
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

// missingDelay returns Opus's codec delay if the muxer should add it to the times, but does not.
func (h *outHeader) missingDelay(timeBase astiav.Rational) int64 {
	const opusRate = 48000
	coded := av.ReadCodedSound(h.stream.CodecParameters())
	if av.MatroskaAddsDelay || coded.Codec.Name() != "opus" || !h.muxer.Is(formatMatroska, formatWebM) {
		return 0
	}
	return astiav.RescaleQ(int64(coded.Delay), perSecond(opusRate), timeBase)
}

// send writes the encoder's packet, whose times are in a time base.
func (h *outHeader) send(timeBase astiav.Rational) error {
	defer h.packet.Unref()
	if h.writesImages() {
		return h.writeImage(av.PacketData(h.packet))
	}
	if h.delay != 0 {
		h.packet.SetPts(h.packet.Pts() + h.delay)
		h.packet.SetDts(h.packet.Dts() + h.delay)
	}
	// The muxer may have chosen another time base than the one asked for.
	h.packet.RescaleTs(timeBase, h.stream.TimeBase())
	h.packet.SetStreamIndex(h.stream.Index())
	return explain(h.format.WriteInterleavedFrame(h.packet), h.io)
}

// encode passes a frame, or nil at the end, through a codec and on to the file.
// amend, which may be nil, gets each packet before it is written.
func (h *outHeader) encode(codec *astiav.CodecContext, frame *astiav.Frame, amend func(*astiav.Packet)) error {
	err := codec.SendFrame(frame)
	for err == nil {
		if err = codec.ReceivePacket(h.packet); err != nil {
			break
		}
		if amend != nil {
			amend(h.packet)
		}
		if err := h.send(codec.TimeBase()); err != nil {
			return err
		}
	}
	if isDry(err) {
		return nil
	}
	return fmt.Errorf("the %s encoder failed: %w", codec.CodecID().Name(), explain(err, nil))
}
