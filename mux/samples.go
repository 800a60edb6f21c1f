package mux

import (
	"cmp"
	"fmt"
	"math"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/sampletable"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
)

// Reserve adds a sample of s.Size bytes and returns its place, to be filled
// later. With a fragment writer, fill it before the next call.
func (t *Track) Reserve(s media.Sample) (Slot, error) {
	return t.reserve(s, kindIf(s.Size > 0 && s.Description != nil), 1)
}

// reserve adds count samples that are alike, and returns their place.
func (t *Track) reserve(s media.Sample, k kind, count int64) (Slot, error) {
	d, err := t.prepare(&s, "")
	if err != nil {
		return Slot{}, err
	}
	isGuess, err := t.place(&s, k, count)
	if err != nil {
		return Slot{}, err
	}
	if err := t.makeRoom(d); err != nil {
		return Slot{}, err
	}
	offset, err := t.writer.reserve(count * s.Size)
	if err != nil {
		return Slot{}, err
	}
	if t.table.Len() == 0 {
		t.cover = d.given.Picture
	}
	t.advance(s.Duration, count, isGuess)
	t.index(s, d, offset, count)
	slot := Slot{to: t.writer.to, offset: offset, size: count * s.Size}
	if d.signedChroma {
		slot.to = entry.SignedChromaWriter{To: slot.to, Start: offset}
	}
	return slot, nil
}

// WritePacket adds samples. Their size follows from the packet's data. PCM without a duration is taken
// a sound frame to a tick. A frame may have bytes after its picture, as the standard allows.
func (t *Track) WritePacket(p media.Packet) error { return t.writePacket(p, kindOf(p)) }

// kindOf tells a reader's packet, whose data lies within a file, from one that the caller has made.
func kindOf(p media.Packet) kind {
	if _, isOfStream := p.Data.Source.(interface{ IsStream() }); isOfStream {
		return relayed
	}
	return kindIf(p.Size > 0 && (p.Description != nil || p.Data.Offset > 0))
}

func (t *Track) writePacket(p media.Packet, k kind) error {
	sound := cmp.Or(p.Description, t.info.Descriptions[0]).Sound
	if sound != nil && sound.FrameSize() > 0 {
		if p.Data.Size == 0 {
			return t.writer.err
		}
		if err := timeSound(&p, int64(sound.FrameSize())); err != nil {
			return err
		}
	}
	count := max(p.Count, 1)
	p.Size = p.Data.Size / count
	if p.Data.Size%count != 0 {
		return fmt.Errorf("%w: %d bytes are not %d samples of one size", media.ErrMalformed, p.Data.Size, count)
	}
	slot, err := t.reserve(p.Sample, k, count)
	if err != nil {
		return err
	}
	return t.writer.fail(slot.CopyAt(p.Data, 0))
}

// timeSound makes each sound frame of PCM without a duration a sample of one tick.
func timeSound(p *media.Packet, frameSize int64) error {
	count := p.Data.Size / frameSize
	if p.Duration > 0 || p.Count > 0 && p.Count != count {
		return nil
	}
	if p.Data.Size%frameSize != 0 {
		return fmt.Errorf("%w: %d bytes are not whole sound frames of %d", media.ErrMalformed, p.Data.Size, frameSize)
	}
	p.Count = count
	p.Duration = 1
	return nil
}

// WriteFrame adds a frame whose bytes are in the layout of the track's first description, and exactly
// as many as that takes. It follows on, or starts where [Track.EndAt] says; then it needs no duration.
func (t *Track) WriteFrame(frame []byte, duration uint32) error {
	d, err := t.describe(nil, "")
	if err != nil {
		return err
	}
	if d.plan != nil && int64(len(frame)) != d.plan.Size() {
		return fmt.Errorf("%w: a frame takes %d bytes, not %d", media.ErrMalformed, d.plan.Size(), len(frame))
	}
	return t.writePacket(media.Packet{Sample: media.Sample{Duration: duration}, Data: media.DataOf(frame)}, following)
}

// WritePlanes packs planes, which hold the whole stored picture, and adds the frame.
func (t *Track) WritePlanes(s media.Sample, planes []native.Plane) error {
	d, err := t.describe(s.Description, "")
	if err != nil {
		return err
	}
	if d.plan == nil {
		return fmt.Errorf("%w: track %d is not video", media.ErrMalformed, t.info.ID)
	}
	p := d.given.Picture
	if err := native.CheckRegion(planes, p.Layout.Planes(), p.Bounds(), p.Bounds()); err != nil {
		return err
	}
	k := kindIf(s.Size > 0)
	s.Size = d.plan.Size()
	slot, err := t.reserve(s, k, 1)
	if err != nil {
		return err
	}
	return t.writer.fail(d.plan.WriteRegion(&slot, planes, p.Bounds()))
}

// Refer adds samples that stay where they are: at an offset of the file with a
// URL, usually a relative one. The packet's data is not used.
func (t *Track) Refer(location string, offset int64, p media.Packet) error {
	d, err := t.prepare(&p.Sample, location)
	switch {
	case err != nil:
		return err
	case t.writer.fragments != nil || d.signedChroma || p.Timestamp != nil || p.ContentID != "":
		return fmt.Errorf("%w: fragments, yuv2, timestamps and content IDs cannot refer to another file",
			media.ErrUnsupported)
	}
	count := max(p.Count, 1)
	isGuess, err := t.place(&p.Sample, kindOf(p), count)
	if err != nil {
		return err
	}
	t.advance(p.Duration, count, isGuess)
	t.index(p.Sample, d, offset, count)
	return nil
}

// prepare checks samples that are about to be added.
func (t *Track) prepare(s *media.Sample, location string) (*description, error) {
	d, err := t.describe(s.Description, location)
	switch {
	case err != nil:
		return nil, err
	case d.plan != nil && s.Size < d.plan.Size():
		return nil, fmt.Errorf("%w: a frame takes %d bytes, not %d", media.ErrMalformed, d.plan.Size(), s.Size)
	case s.Size < 0 || s.Size > math.MaxUint32:
		return nil, fmt.Errorf("%w: a sample holds up to 4 GiB, not %d bytes; a HEIF image has no such bound",
			media.ErrUnsupported, s.Size)
	case len(s.ContentID) >= math.MaxUint8:
		return nil, fmt.Errorf("%w: a content ID has up to 254 bytes", media.ErrUnsupported)
	case d.plan != nil:
		// Every uncompressed frame stands alone, whatever it was decoded from.
		s.Dependent = false
		s.CompositionOffset = 0
	}
	return d, t.writer.err
}

// index records count samples that start at an offset. A time of capture is the first one's alone.
func (t *Track) index(s media.Sample, d *description, offset, count int64) {
	for count > 0 {
		alike := count
		if s.Timestamp != nil || s.ContentID != "" {
			alike = 1
		}
		t.indexAlike(&s, d, offset, alike)
		s.Timestamp = nil
		offset += alike * s.Size
		count -= alike
	}
}

// indexAlike records count samples, of which only the last can have information of its own.
func (t *Track) indexAlike(s *media.Sample, d *description, offset, count int64) {
	t.table.Append(sampletable.Record{
		Offset:            offset,
		Size:              s.Size,
		Duration:          s.Duration,
		CompositionOffset: s.CompositionOffset,
		Dependent:         s.Dependent,
		Entry:             d.entry,
	}, count)
	t.table.Assign(d.groups, count)
	if s.Timestamp != nil {
		var info box.Writer
		entry.WriteTimestamp(&info, s.Timestamp)
		t.table.Attach(sampletable.Timestamps, info.Data)
	}
	if s.ContentID != "" {
		t.table.Attach(sampletable.ContentIDs, append([]byte(s.ContentID), 0))
	}
}
