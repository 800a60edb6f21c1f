package demux

import (
	"cmp"
	"encoding/binary"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// description is a sample entry together with a choice of sample groups.
type description struct {
	*media.Description
	// geometry and plan are set for pictures. The geometry has the size of a stored frame.
	geometry pixfmt.Geometry
	plan     func() (*native.Plan, error)
}

// describe gives every sample its description. A track without samples gets one for each entry.
func (t *Track) describe() {
	t.spans = t.spans[:0]
	if t.Len() == 0 {
		for index := range t.entries {
			t.descriptionOf(index, 0)
		}
		return
	}
	used := map[int]bool{}
	t.index.Stretches(func(first int64, index int, size int64) bool {
		e := t.entries[index]
		firstUse := !used[index]
		used[index] = true
		if firstUse {
			e.FitRows(size)
		}
		d := t.descriptionOf(index, first)
		switch needed := d.geometry.Size; {
		case d.Picture != nil && e.Compressed == nil && size < needed:
			const format = "frame %d has %d bytes, but its layout needs %d"
			e.Node.Breaks(rule.SampleSize, format, first, size, needed)
			t.failWith(e.Node, func(n box.Node) { n.Malformed(format, first, size, needed) })
		case e.QuickTime != "" && size > needed && firstUse:
			e.Node.Breaks(rule.FrameSize, "frame %d has %d bytes, not %d", first, size, needed)
		}
		if len(t.spans) == 0 || t.spans[len(t.spans)-1].description != d {
			t.spans = append(t.spans, span{first, d})
		}
		return t.err == nil
	})
}

// failWith keeps the error that fail records as the track's own.
func (t *Track) failWith(n box.Node, fail func(box.Node)) {
	n = n.Isolated()
	fail(n)
	t.err = cmp.Or(t.err, n.Err())
}

// descriptionOf returns the description of a sample that has the entry with an
// index. Samples that share their entry and their groups share it too.
func (t *Track) descriptionOf(index int, sample int64) *description {
	key := binary.AppendVarint(nil, int64(index))
	for i, g := range t.index.Groups {
		if _, number := g.Member(sample); number != 0 {
			key = append(key, byte(i))
			key = binary.AppendVarint(key, number)
		}
	}
	d := t.descriptions[string(key)]
	if d == nil {
		d = t.newDescription(t.entries[index], sample)
		t.descriptions[string(key)] = d
		t.Descriptions = append(t.Descriptions, d.Description)
	}
	return d
}

// newDescription applies a sample's groups to a copy of its entry.
func (t *Track) newDescription(e *entry.Entry, sample int64) *description {
	d := &description{Description: new(e.Description)}
	if d.Picture != nil {
		d.Picture = new(*d.Picture)
	}
	for _, g := range t.index.Groups {
		member, number := g.Member(sample)
		if number == 0 {
			continue
		}
		if g.Type == "ilce" && d.Picture != nil && len(member) > 0 {
			t.failWith(e.Node, func(n box.Node) {
				fields := picturebox.ReadInterlaceByte(n, member[0])
				picturebox.SetFields(n, d.Picture, fields)
			})
		} else {
			d.Groups = append(d.Groups, media.SampleGroup{Type: g.Type, Entry: member})
		}
	}
	if d.Picture != nil {
		t.failWith(e.Node, func(n box.Node) { t.preparePicture(n, d, e) })
	}
	return d
}

// preparePicture works out how to read and turn the frames, and records any error on n.
func (t *Track) preparePicture(n box.Node, d *description, e *entry.Entry) {
	p := d.Picture
	ofTrack, _ := t.Transform.Orientation()
	ofMovie, _ := t.file.Transform.Orientation()
	p.Orientation = ofTrack.Then(ofMovie)

	var err error
	d.geometry, err = p.Layout.Geometry(p.Width, p.Height)
	n.Fail(err)
	d.geometry = e.Short.Stored(n, p, d.geometry)
	if e.Compressed != nil {
		n.Allows(media.LimitDecompressedBytes, d.geometry.Size)
	}
	d.plan = t.file.planFor(p)
}
