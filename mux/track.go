package mux

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/isobmff/sampletable"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
)

// Track takes the samples of one track, in order.
type Track struct {
	info    media.Track
	writer  *Writer
	table   sampletable.Table
	entries []entry.Written
	// places finds an entry by its bytes.
	places  map[string]int
	sources []moviebox.Source
	// latest is the form of the last sample, which the next one usually shares.
	latest *form
	// flushed is the duration of the fragments already written.
	flushed int64
	// cover is the picture of the first sample, if that is in this file.
	cover *media.Picture
}

// form is a description as it is stored.
type form struct {
	description  *media.Description
	location     string
	entry        int
	groups       []media.SampleGroup
	signedChroma bool
	// plan is set for pictures.
	plan *native.Plan
}

// AddTrack adds a track. It needs a timescale and a description; a missing ID
// or handler is filled in. Descriptions must not change once they are given.
func (w *Writer) AddTrack(info media.Track) (*Track, error) {
	switch {
	case w.err != nil:
		return nil, w.err
	case w.started():
		return nil, fmt.Errorf("%w: a track cannot be added after the initialization segment", media.ErrUnsupported)
	case info.Timescale == 0 || len(info.Descriptions) == 0 || slices.Contains(info.Descriptions, nil):
		return nil, fmt.Errorf("%w: a track needs a timescale and a description", media.ErrMalformed)
	case slices.ContainsFunc(w.tracks, func(t *Track) bool { return t.info.ID == info.ID }):
		return nil, fmt.Errorf("%w: two tracks have the ID %d", media.ErrMalformed, info.ID)
	}
	info.ID, info.Handler = cmp.Or(info.ID, w.nextTrackID()), cmp.Or(info.Handler, w.handlerFor(info.Descriptions[0]))
	if p := info.Picture(); p != nil && picturebox.NonVisual(p) {
		info.NotInMovie = true
	}
	t := &Track{info: info, writer: w, places: map[string]int{}}
	for _, d := range info.Descriptions {
		if _, err := t.formOf(d, ""); err != nil {
			return nil, err
		}
	}
	// Only fragments need their entries in advance; otherwise they were just checked.
	if w.fragments == nil {
		t.entries, t.sources, t.latest, t.table = nil, nil, nil, sampletable.Table{}
		clear(t.places)
	}
	w.tracks = append(w.tracks, t)
	return t, nil
}

// AddVideoTrack adds a track of one kind of picture.
func (w *Writer) AddVideoTrack(p *media.Picture, timescale uint32) (*Track, error) {
	return w.AddTrack(media.Track{Timescale: timescale, Descriptions: []*media.Description{{Picture: p}}})
}

// ID returns the track's ID, for references to it.
func (t *Track) ID() media.TrackID { return t.info.ID }

// SetEdits replaces the track's edits. That has no effect once an
// initialization segment is written.
func (t *Track) SetEdits(edits []media.Edit) { t.info.Edits = edits }

// EndAt lengthens or shortens the last sample, so that the next one starts at a
// time. A live source knows a frame's duration only once the next one comes. A
// sample that has been flushed stays as it is, and the next fragment starts later.
func (t *Track) EndAt(time int64) error {
	if t.table.Len() == 0 {
		if t.writer.fragments != nil {
			t.flushed = max(t.flushed, time)
		}
		return nil
	}
	last, _ := t.table.At(t.table.Len() - 1)
	duration := time - t.flushed - last.Time
	if duration <= 0 || duration > math.MaxUint32 {
		return fmt.Errorf("%w: a sample that starts at %d cannot end at %d", media.ErrMalformed, t.flushed+last.Time, time)
	}
	t.table.SetLastDuration(uint32(duration))
	return nil
}

func (w *Writer) nextTrackID() media.TrackID {
	var last media.TrackID
	for _, t := range w.tracks {
		last = max(last, t.info.ID)
	}
	return last + 1
}

func (w *Writer) handlerFor(d *media.Description) media.FourCC {
	switch {
	case d.Sound != nil:
		return media.HandlerSound
	case d.Timecode != nil:
		return media.HandlerTimecode
	case d.Picture == nil:
		return "meta"
	case d.AuxiliaryType != "":
		return media.HandlerAuxiliaryVideo
	case w.options.Format == HEIF:
		return media.HandlerImageSequence
	default:
		return media.HandlerVideo
	}
}

func (t *Track) formOf(d *media.Description, location string) (*form, error) {
	if d = cmp.Or(d, t.info.Descriptions[0]); t.latest != nil && t.latest.description == d && t.latest.location == location {
		return t.latest, nil
	}
	quickTime := t.writer.options.Format == QuickTime
	written, err := entry.Write(d, entry.Target{Handler: t.info.Handler, QuickTime: quickTime})
	if err != nil {
		return nil, err
	}
	f := &form{description: d, location: location, groups: d.Groups, signedChroma: written.SignedChroma}
	if p := d.Picture; p != nil {
		if f.plan, err = native.NewPlan(p.Layout, p.Width, p.Height); err != nil {
			return nil, err
		}
		if p.Fields.Scan > media.Progressive && !quickTime {
			f.groups = append(slices.Clone(f.groups), media.SampleGroup{Type: "ilce", Entry: []byte{picturebox.InterlaceByte(p.Fields)}})
		}
	}
	source := moviebox.Source{Location: location}
	if !slices.Contains(t.sources, source) {
		t.sources = append(t.sources, source)
	}
	written = written.Referring(slices.Index(t.sources, source) + 1)
	key := string(written.Type) + string(written.Payload)
	place, known := t.places[key]
	if f.entry = place; t.writer.started() && (!known || !t.table.Describes(f.groups)) {
		return nil, fmt.Errorf("%w: the description of track %d changes to one that the initialization segment does not list", media.ErrUnsupported, t.info.ID)
	}
	if t.table.Describe(f.groups); !known {
		f.entry, t.places[key] = len(t.entries), len(t.entries)
		t.entries = append(t.entries, written)
	}
	t.latest = f
	return f, nil
}

// prepare checks samples that are about to be added.
func (t *Track) prepare(s *media.Sample, location string) (*form, error) {
	f, err := t.formOf(s.Description, location)
	switch {
	case err != nil:
		return nil, err
	case f.plan != nil && s.Size < f.plan.Size():
		return nil, fmt.Errorf("%w: a frame takes %d bytes, not %d", media.ErrMalformed, f.plan.Size(), s.Size)
	case s.Size < 0 || s.Size > math.MaxUint32:
		return nil, fmt.Errorf("%w: a sample holds up to 4 GiB, not %d bytes; a HEIF image has no such bound", media.ErrUnsupported, s.Size)
	case len(s.ContentID) >= math.MaxUint8:
		return nil, fmt.Errorf("%w: a content ID has up to 254 bytes", media.ErrUnsupported)
	case f.plan != nil:
		s.Dependent, s.CompositionOffset = false, 0
	}
	return f, t.writer.err
}

func (t *Track) index(s *media.Sample, f *form, offset, count int64) {
	t.table.Append(sampletable.Record{
		Offset: offset, Size: s.Size, Duration: s.Duration, CompositionOffset: s.CompositionOffset, Dependent: s.Dependent, Entry: f.entry,
	}, count)
	t.table.Assign(f.groups, count)
	if s.Timestamp != nil {
		var info box.Writer
		entry.WriteTimestamp(&info, s.Timestamp)
		t.table.Attach(sampletable.Timestamps, info.Data)
	}
	if s.ContentID != "" {
		t.table.Attach(sampletable.ContentIDs, append([]byte(s.ContentID), 0))
	}
}

// Reserve adds a sample of s.Size bytes and returns its place, to be filled
// later. With a fragment writer, fill it before the next call.
func (t *Track) Reserve(s media.Sample) (Slot, error) { return t.reserve(s, 1) }

func (t *Track) reserve(s media.Sample, count int64) (Slot, error) {
	f, err := t.prepare(&s, "")
	if err == nil {
		err = t.makeRoom(f)
	}
	if err != nil {
		return Slot{}, err
	}
	offset, err := t.writer.reserve(count * s.Size)
	if err != nil {
		return Slot{}, err
	}
	if t.table.Len() == 0 {
		t.cover = f.description.Picture
	}
	t.index(&s, f, offset, count)
	slot := Slot{t.writer.to, offset, count * s.Size}
	if f.signedChroma {
		slot.to = entry.SignedChromaWriter{To: slot.to, Start: offset}
	}
	return slot, nil
}

// WritePacket adds samples. Their size follows from the packet's data. PCM with
// neither a count nor a duration is taken a sound frame to a tick.
func (t *Track) WritePacket(p media.Packet) error {
	if sound := cmp.Or(p.Description, t.info.Descriptions[0]).Sound; sound != nil && sound.FrameSize() > 0 && p.Count == 0 && p.Duration == 0 {
		p.Count, p.Duration = p.Data.Size/int64(sound.FrameSize()), 1
	}
	count := max(p.Count, 1)
	if p.Size = p.Data.Size / count; p.Data.Size%count != 0 {
		return fmt.Errorf("%w: %d bytes are not %d samples of one size", media.ErrMalformed, p.Data.Size, count)
	}
	slot, err := t.reserve(p.Sample, count)
	if err != nil {
		return err
	}
	return t.writer.fail(slot.CopyAt(p.Data, 0))
}

// WriteFrame adds a frame whose bytes are in the layout of the track's first description.
func (t *Track) WriteFrame(frame []byte, duration uint32) error {
	return t.WritePacket(media.Packet{Sample: media.Sample{Duration: duration}, Data: media.DataOf(frame)})
}

// WritePlanes packs planes, which hold the whole stored picture, and adds the frame.
func (t *Track) WritePlanes(s media.Sample, planes []native.Plane) error {
	f, err := t.formOf(s.Description, "")
	if err != nil {
		return err
	}
	if f.plan == nil {
		return fmt.Errorf("%w: track %d is not video", media.ErrMalformed, t.info.ID)
	}
	p := f.description.Picture
	if err := native.CheckRegion(planes, p.Layout.Planes(), p.Bounds(), p.Bounds()); err != nil {
		return err
	}
	s.Size = f.plan.Size()
	slot, err := t.Reserve(s)
	if err != nil {
		return err
	}
	return t.writer.fail(f.plan.WriteRegion(&slot, planes, p.Bounds()))
}

// Refer adds samples that stay where they are: at an offset of the file with a
// URL, usually a relative one. The packet's data is not used.
func (t *Track) Refer(location string, offset int64, p media.Packet) error {
	f, err := t.prepare(&p.Sample, location)
	switch {
	case err != nil:
		return err
	case t.writer.fragments != nil || f.signedChroma || p.Timestamp != nil || p.ContentID != "":
		return fmt.Errorf("%w: fragments, yuv2, timestamps and content IDs cannot refer to another file", media.ErrUnsupported)
	}
	t.index(&p.Sample, f, offset, max(p.Count, 1))
	return nil
}

// displaySize returns the size at which a picture is shown, before it is turned.
func displaySize(p *media.Picture) (width, height float64) {
	size := image.Pt(p.Unpadded().Dx(), p.Unpadded().Dy()*picturebox.FrameHeight(p)/p.Height)
	width, height = float64(size.X), float64(size.Y)
	if p.Aperture != nil {
		width, height = p.Aperture.Width.Float(), p.Aperture.Height.Float()
	}
	if p.Aspect.Num != 0 {
		width *= p.Aspect.Float()
	}
	return min(width, math.MaxUint16), min(height, math.MaxUint16)
}
