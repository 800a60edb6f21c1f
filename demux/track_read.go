package demux

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/internal/isobmff/sampletable"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

func (f *File) readTrack(trak box.Node) *Track {
	info, sources, stbl := moviebox.ReadTrack(trak)
	t := &Track{Track: info, file: f, node: trak, forms: map[string]*form{}}
	if t.Timescale == 0 {
		trak.Malformed("its timescale is zero")
	}
	for _, n := range stbl.Need("stsd").Load(media.LimitMetadataBytes).Children(8).Nodes {
		e := entry.Read(n, t.Handler)
		if e.Sound != nil && e.Sound.Rate <= 1 {
			e.Sound.Rate = float64(t.Timescale)
		}
		data, err := f.sourceData(sources, e.DataReference)
		if err != nil {
			data.Size = unbounded
		}
		t.entries, t.sources, t.err = append(t.entries, e), append(t.sources, data), cmp.Or(t.err, e.Err, err)
	}
	for _, kind := range []media.FourCC{"stss", "stsh", "ctts", "cslg"} {
		if t.Coding() == "uncv" && stbl.Has(kind) {
			stbl.Parent().Breaks(rule.SyncSamples, "an uncv track has a %v box", kind)
		}
	}
	t.index = sampletable.Fragmented{Table: new(sampletable.Table), Entries: len(t.entries)}
	t.index.Read(&stbl, t.entries)
	// These are hints about what the tables say anyway.
	stbl.TakeAll("sdtp", "cslg", "stsh", "stps")
	stbl.DropRest()
	return t
}

// checkExtent makes sure that every sample is there.
func (t *Track) checkExtent() {
	whole := t.index.Whole(func(entry int) int64 { return t.sources[entry].Size })
	if whole < t.Len() && !t.file.options.Salvage {
		t.node.Fail(fmt.Errorf("%w: only %d of the %d samples of track %d are in the file", media.ErrTruncated, whole, t.Len(), t.ID))
	}
	if whole < t.Len() {
		t.node.Loss("track %d is cut off after %d of %d samples", t.ID, whole, t.Len())
		t.index.Truncate(whole)
	}
	var room int64
	for _, source := range t.sources {
		room = max(room, source.Size)
	}
	// Samples may share bytes, but each frame takes at least one of the index.
	if t.node.Allows(media.LimitReuse, t.Size()/max(room, 1)); t.Handler != media.HandlerSound && t.Len() > room+t.file.data.Size {
		t.node.Malformed("track %d has more samples than the file has bytes", t.ID)
	}
	t.index.Auxiliaries = slices.DeleteFunc(t.index.Auxiliaries, func(a *sampletable.Auxiliary) bool {
		if len(t.sources) > 0 && a.Whole(t.sources[0].Size) {
			return false
		}
		if t.node.Loss("the %v information of track %d is cut off", a.Type, t.ID); !t.file.options.Salvage {
			t.node.Fail(fmt.Errorf("%w: the %v information of track %d is not all in the file", media.ErrTruncated, a.Type, t.ID))
		}
		return true
	})
}

// form is a sample entry together with a choice of sample groups.
type form struct {
	*media.Description
	geometry pixfmt.Geometry
	plan     func() (*native.Plan, error)
}

// describe gives every sample its form. Entries that no sample uses come last.
func (t *Track) describe() {
	used := map[int]bool{}
	t.spans = t.spans[:0]
	t.index.Stretches(func(first int64, index int, size int64) bool {
		e := t.entries[index]
		if !used[index] {
			e.FitRows(size)
		}
		f := t.formOf(index, first)
		if f.Picture != nil && e.Compressed == nil && size < f.geometry.Size {
			const format = "frame %d has %d bytes, but its layout needs %d"
			e.Node.Breaks(rule.SampleSize, format, first, size, f.geometry.Size)
			t.failWith(e.Node, func(n box.Node) { n.Malformed(format, first, size, f.geometry.Size) })
		} else if e.QuickTime != "" && size > f.geometry.Size && !used[index] {
			e.Node.Breaks(rule.FrameSize, "frame %d has %d bytes, not %d", first, size, f.geometry.Size)
		}
		if used[index] = true; len(t.spans) == 0 || t.spans[len(t.spans)-1].form != f {
			t.spans = append(t.spans, span{first, f})
		}
		return t.err == nil
	})
	for index := range t.entries {
		if !used[index] && t.Len() == 0 {
			t.formOf(index, 0)
		}
	}
}

// failWith keeps the error that fail records as the track's own.
func (t *Track) failWith(n box.Node, fail func(box.Node)) {
	n = n.Isolated()
	fail(n)
	t.err = cmp.Or(t.err, n.Err())
}

func (t *Track) formOf(index int, sample int64) *form {
	key := binary.AppendVarint(nil, int64(index))
	for i, g := range t.index.Groups {
		if _, number := g.Member(sample); number != 0 {
			key = binary.AppendVarint(append(key, byte(i)), number)
		}
	}
	if f := t.forms[string(key)]; f != nil {
		return f
	}
	e := t.entries[index]
	f := &form{Description: new(e.Description)}
	if f.Picture != nil {
		f.Picture = new(*f.Picture)
	}
	for _, g := range t.index.Groups {
		switch member, number := g.Member(sample); {
		case number == 0:
		case g.Type == "ilce" && f.Picture != nil && len(member) > 0:
			t.failWith(e.Node, func(n box.Node) { picturebox.SetFields(n, f.Picture, picturebox.ReadInterlaceByte(n, member[0])) })
		default:
			f.Groups = append(f.Groups, media.SampleGroup{Type: g.Type, Entry: member})
		}
	}
	if f.Picture != nil {
		t.failWith(e.Node, func(n box.Node) { t.preparePicture(n, f, e) })
	}
	t.forms[string(key)], t.Descriptions = f, append(t.Descriptions, f.Description)
	return f
}

func (t *Track) preparePicture(n box.Node, f *form, e *entry.Entry) {
	ofTrack, _ := t.Transform.Orientation()
	ofMovie, _ := t.file.Transform.Orientation()
	f.Picture.Orientation = ofTrack.Then(ofMovie)
	var err error
	f.geometry, err = f.Picture.Layout.Geometry(f.Picture.Width, f.Picture.Height)
	if n.Fail(err); e.Compressed != nil {
		n.Allows(media.LimitDecompressedBytes, f.geometry.Size)
	}
	f.plan = t.file.planFor(f.Picture)
}

func (t *Track) checkSamples() {
	if rate, steady := t.Rate(); steady && len(t.entries) > 0 {
		t.entries[0].CheckRate(rate)
	}
	if t.Coding() != "uncv" || t.Picture() == nil {
		return
	}
	if t.index.HasDependentSamples() {
		t.node.Breaks(rule.SyncSamples, "not every frame is a sync sample shown at its decoding time")
	}
	if picturebox.NonVisual(t.Picture()) && !t.NotInMovie {
		t.node.Breaks(rule.NonVisual, "a track without visual components should not be in the movie")
	}
}
