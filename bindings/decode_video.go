//go:build cgo

package bindings

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"io"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// videoIn gives frames. It stays one ahead, because a frame lasts until the next one starts.
type videoIn struct {
	*inHeader
	describer describer
	bytes     frameBytes
	clock     clock
	checksums sliceChecksums
	// packets counts those that went to the decoder, and flushed means that it has been told of the end.
	packets int64
	flushed bool
}

func newVideoIn(h *inHeader) (inTrack, error) {
	v, err := newUnopenedVideoIn(h)
	if err != nil {
		return nil, err
	}
	v.chooseAlphaDecoder()
	return v, h.openCodec(h.strictOptions())
}

// newUnopenedVideoIn returns one that has no decoder yet.
func newUnopenedVideoIn(h *inHeader) (*videoIn, error) {
	parameters := h.stream.CodecParameters()
	size := image.Pt(parameters.Width(), parameters.Height())
	if err := h.request.Limits.Check(media.LimitPixels, int64(size.X)*int64(size.Y)); err != nil {
		return nil, err
	}
	v := &videoIn{inHeader: h, checksums: newSliceChecksums(parameters)}
	v.bytes.fields = h.request.Fields
	h.leads = true
	h.info.Handler = media.HandlerVideo
	v.setRate(v.rate())
	h.info.Steady = h.isImage() || h.demuxer == formatY4M

	labels := av.OfStream(h.stream)
	v.describer = describer{coding: h.info.Coding, container: h.declared(), probed: labels.Read(av.Unstated())}
	if _, exact := labels.Transform().Orientation(); !exact && !h.request.PictureOnly {
		h.loss("the scaling or slant in the display matrix is dropped")
	}
	return v, nil
}

const leftOutBeforeKeyFrame = "the frames before the first key frame cannot be decoded and are left out"

var errSliceCRC = errors.New("a slice's CRC does not match")

func (v *videoIn) put(p *astiav.Packet) error {
	switch {
	case p == nil:
		v.flushed = true
		return v.decode(nil)
	case p.Size() == 0:
		// A decoder would take it for the end.
		return nil
	case v.awaitsKeyFrame() && !p.Flags().Has(astiav.PacketFlagKey):
		v.loss(leftOutBeforeKeyFrame)
		return nil
	}
	if isFrame, err := v.examineImage(p); !isFrame {
		return err
	}
	if v.startsInOpenGroup(p) {
		if err := v.openCodec(v.lenientOptions()); err != nil {
			return err
		}
	}
	v.packets++
	v.examineValues(av.PacketData(p))
	if !v.checksums.hold(av.PacketData(p)) {
		// The frames before this one are good, and the decoder may still hold some.
		return cmp.Or(v.decode(nil), v.damaged(v.packets-1, media.ErrMalformed, errSliceCRC))
	}
	if err := v.decode(p); err != nil {
		return err
	}
	if v.request.FirstFrameOnly {
		v.exhausted = io.EOF
	}
	return nil
}

// awaitsKeyFrame reports whether a recording of a broadcast, which starts
// anywhere, has yet to reach a frame to decode from. VVC is decoded from its first packet.
func (v *videoIn) awaitsKeyFrame() bool {
	return v.packets == 0 && v.isBroadcast() && v.info.Coding != "vvc"
}

// startsInOpenGroup reports whether H.264 starts with frames that may refer to some that are not there.
func (v *videoIn) startsInOpenGroup(p *astiav.Packet) bool {
	if v.packets > 0 || v.info.Coding != "h264" {
		return false
	}
	return !hasIDR(av.PacketData(p), v.stream.CodecParameters().ExtraData())
}

func (v *videoIn) ready() bool {
	noMoreCome := v.flushed || v.end != nil
	return len(v.frames) > 1 || len(v.frames) == 1 && noMoreCome
}

func (v *videoIn) describe() error {
	if len(v.frames) == 0 {
		return fmt.Errorf("%w: the %s video has no frame that can be decoded", media.ErrMalformed, v.info.Coding)
	}
	v.describer.image = v.labellingImage()
	d, err := v.describer.describe(v.frames[0], v.warner)
	if err == nil {
		v.examineLayout(d.Picture.Layout)
	}
	v.info.Descriptions = []*media.Description{d}
	v.info.Conflicts = v.describer.conflicts
	v.takeRateOfBitstream()
	v.info.Frames = v.frameCount()
	v.first = av.Time(v.frames[0])
	v.clock.first = v.first
	return err
}

func (v *videoIn) take() (p media.Packet, err error) {
	frame := v.advance()
	v.describer.image = v.labellingImage()
	if p.Description, err = v.describer.describe(frame, v.warner); err != nil {
		return p, err
	}
	if v.isImage() {
		v.examineLayout(p.Description.Picture.Layout)
	}
	if p.Data, err = v.bytes.read(frame, p.Description.Picture, v.describer.format); err != nil {
		return p, err
	}
	p.Size = p.Data.Size
	p.Count = 1
	p.Time, p.Duration = v.place(frame)
	// A frame may be larger than the stream's header said.
	pixels := int64(frame.Width()) * int64(frame.Height())
	if err := v.request.Limits.Check(media.LimitPixels, pixels); err != nil {
		return p, err
	}
	return p, v.request.Limits.Check(media.LimitMemoryBytes, p.Size)
}
