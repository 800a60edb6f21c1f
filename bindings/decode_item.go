//go:build cgo

package bindings

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/media"
)

// itemIn is the one frame of a HEIF item's bitstream, which goes to the codec without a demuxer.
type itemIn struct {
	*videoIn
	item *media.Item
}

// startItem decodes the bitstream of the request's item.
func (d *decoder) startItem(context.Context) error {
	item := d.request.Item
	coding, isCoded := itembox.CodingOf(item.Type)
	if !isCoded || item.Picture == nil || d.request.Reader == nil {
		return fmt.Errorf("%w: an item of type %v cannot be decoded", media.ErrUnsupported, item.Type)
	}
	data, err := io.ReadAll(d.request.Reader)
	if err != nil {
		return err
	}
	coded, err := newBitstream(item, coding, data)
	if err != nil {
		return err
	}
	v, err := d.addItemTrack(coding, coded.header)
	if err != nil {
		return err
	}
	if err := v.decodeWhole(coded); err != nil {
		return err
	}
	d.exhausted = io.EOF
	d.end = io.EOF
	forgetSquarePixels(v.frames[0])
	v.takeRangeOfItem(v.frames[0])
	if err := v.describe(); err != nil {
		return err
	}
	v.correctLayout(v.info.Picture())
	v.examineStart()
	return nil
}

func (d *decoder) addItemTrack(coding itembox.Coding, header []byte) (*itemIn, error) {
	id := av.FindCodec(coding.Codec)
	if astiav.FindDecoder(id) == nil {
		return nil, fmt.Errorf("%w: FFmpeg %s has no decoder for %s", media.ErrUnsupported, Version(), coding.Title)
	}
	stream := d.format.NewStream(nil)
	if stream == nil {
		return nil, av.ErrMemory
	}
	item := d.request.Item
	stream.SetTimeBase(perSecond(uint32(defaultRate.Num)))
	parameters := stream.CodecParameters()
	av.SetVideoCoding(parameters, id)
	parameters.SetWidth(item.Picture.Width)
	parameters.SetHeight(item.Picture.Height)
	if err := av.SetExtraData(parameters, header); err != nil {
		return nil, err
	}
	d.limitPixelsToMemory()
	// On several threads these only decode several frames at once, and are late to tell of damage.
	if coding.Codec == codecHEVC || coding.Codec == codecH264 {
		d.request.Threads = 1
	}
	track, err := newVideoIn(d.header(stream))
	if err != nil {
		return nil, err
	}
	video, _ := track.(*videoIn) // it is never anything else
	v := &itemIn{videoIn: video, item: item}
	v.describer.container = declarationOf(item.Picture)
	d.tracks = []inTrack{v}
	return v, nil
}

// limitPixelsToMemory keeps a bitstream that is far larger than its item says from being allocated.
func (d *decoder) limitPixelsToMemory() {
	limits := media.Limits{}
	maps.Copy(limits, d.request.Limits)
	limits[media.LimitPixels] = min(limits.Max(media.LimitPixels), limits.Max(media.LimitMemoryBytes))
	d.request.Limits = limits
}

// decodeWhole leaves the bitstream's frame in the queue, unless any of it is missing.
func (v *itemIn) decodeWhole(coded itemBitstream) error {
	if coded.extended == nil {
		return v.decodeOne(coded.data)
	}
	// FFmpeg's HEVC decoder neither sees that a slice runs out of bytes, nor that the slices leave part of
	// the picture out. If so, the result depends on what follows them, or on what was in the frame before.
	av.PrefillFrames(v.codec, true)
	if err := v.decodeOne(coded.extended); err != nil {
		return err
	}
	trial := v.frames[0]
	defer trial.Free()
	v.frames = nil
	v.decoded = 0
	if err := v.openCodec(v.strictOptions()); err != nil {
		return err
	}
	av.PrefillFrames(v.codec, false)
	if err := v.decodeOne(coded.data); err != nil {
		return err
	}
	if !av.SameValues(trial, v.frames[0]) {
		return v.damaged(0, media.ErrMalformed, errConcealed)
	}
	return nil
}

func (v *itemIn) decodeOne(data []byte) error {
	v.packet.Unref()
	if err := v.packet.FromData(data); err != nil {
		return err
	}
	v.packet.SetPts(0)
	v.packet.SetFlags(astiav.NewPacketFlags(astiav.PacketFlagKey))
	v.flushed = true
	err := v.decode(v.packet)
	if err == nil {
		err = v.decode(nil)
	}
	if err == nil && len(v.frames) != 1 {
		return v.damaged(0, media.ErrMalformed, cmp.Or(explain(nil, nil), errNoImage))
	}
	return err
}
