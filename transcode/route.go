package transcode

import (
	"cmp"
	"image"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/strided"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// route is how the frames of one description become those of the output.
type route struct {
	out   *media.Description
	chain *convert.Chain
	// copies means that the bytes stay as they are.
	copies bool
	// fields is how the input's rows are taken to be stored. It is woven where
	// the output keeps the same order.
	fields media.Fields
	// turns means that the output's rows are the input's columns.
	turns bool
	// plan packs the output. Without one, the output is the bare planes of area.
	plan  *native.Plan
	kinds []pixfmt.Plane
	area  image.Rectangle
	size  int64
	// bandRows is how many rows a worker takes at once.
	bandRows int
}

// routeOf plans a description of a stream, once.
func (j *job) routeOf(s *stream, d *media.Description) (*route, error) {
	if r := j.routes[d]; r != nil {
		return r, nil
	}
	c, err := j.selection(s, d.Picture)
	if err != nil {
		return nil, err
	}
	r := &route{chain: c, fields: c.Picture.Fields}
	if !c.Empty() {
		r.fields = j.storedFields(s, d.Picture)
	}
	switch j.target.kind {
	case toCodec:
		err = j.fitCodec(s, c)
	case toQuickTime:
		err = j.fitQuickTime(s, c)
	default:
		err = j.fitLayout(s, c, d.Picture)
	}
	if err != nil {
		return nil, err
	}
	j.warnAll(c.Warnings)
	if err := j.finishRoute(s, d, r); err != nil {
		return nil, err
	}
	// A decoder may give every frame a description of its own.
	if len(j.routes) > 1024 {
		clear(j.routes)
	}
	j.routes[d] = r
	return r, j.refusal
}

func (j *job) storedFields(s *stream, p *media.Picture) media.Fields {
	if f := j.options.Relabel.Fields; f != nil && s == j.cut.main {
		return *f
	}
	return p.Fields
}

func (j *job) finishRoute(s *stream, d *media.Description, r *route) (err error) {
	in, p := d.Picture, r.chain.Picture
	if !j.target.isBoxes() && p.Fields.Scan != media.SingleField {
		p.Fields.Separate, p.Fields.BottomStoredFirst = false, false
	}
	if r.chain.Empty() && p.Fields == r.fields {
		r.fields = media.Fields{}
	}
	if !r.chain.Empty() {
		p.DefinitionOrder = nil
		if len(p.Boxes) > 0 && j.target.isBoxes() {
			j.note("boxes that are not understood (%s) are kept, though the picture that they describe changes", boxNames(p.Boxes))
		}
	}
	r.out = new(*d)
	r.out.Picture, r.kinds, r.area = p, p.Layout.Planes(), p.Bounds()
	r.turns = in.Orientation.Transposes() && !p.Orientation.Transposes()
	if j.target.kind == toHeaderless && j.options.Layout == nil {
		// These are the bytes that Hash digests.
		if s.transient || !j.options.Region.Empty() || j.options.Crop {
			r.area = p.Unpadded()
		}
		r.size = native.PlanesSize(r.kinds, r.area)
	} else if r.plan, err = native.NewPlan(p.Layout, p.Width, p.Height); err == nil {
		r.size = r.plan.Size()
		r.copies = r.chain.Empty() && r.fields.Woven() && p.Layout.SameBytes(in.Layout) && (p.Layout.PadUnknown || !in.Layout.PadUnknown || !j.target.isISO())
	}
	r.bandRows = bandRows(in, p)
	columns, rows := p.Layout.Tiles()
	return cmp.Or(err, j.Limits.Check(media.LimitTiles, int64(columns)*int64(rows)), j.Limits.Check(media.LimitPixels, int64(p.Width)*int64(p.Height)),
		j.Limits.Check(media.LimitMemoryBytes, native.PlanesSize(r.kinds, image.Rect(0, 0, p.Width, 2))))
}

// bandRows keeps a band within a core's cache, unless that would make the reads
// and writes of tiles too small.
func bandRows(in, out *media.Picture) int {
	const cached, perTile, most = 1 << 20, 64 << 10, 16 << 20
	inColumns, _ := in.Layout.Tiles()
	outColumns, _ := out.Layout.Tiles()
	size := min(max(cached, int64(max(inColumns, outColumns))*perTile), most)
	return strided.BandRows(out.Layout.Planes(), out.Width, size)
}

func boxNames(boxes []media.Box) string {
	var names []string
	for _, b := range boxes {
		names = append(names, b.Type.String())
	}
	return strings.Join(slices.Compact(names), ", ")
}

// askedLayout returns the layout that the user gave, if it is meant for a stream:
// the main one, and any other that it fits as it is.
func (j *job) askedLayout(s *stream, p *media.Picture) *pixfmt.Layout {
	if l := j.options.Layout; l != nil && (s == j.cut.main || slices.Equal(l.Planes(), p.Layout.Planes())) {
		return l
	}
	return nil
}

func (j *job) fitLayout(s *stream, c *convert.Chain, in *media.Picture) error {
	l := j.askedLayout(s, c.Picture)
	if l == nil && !c.Empty() && j.options.Components == nil && slices.Equal(in.Layout.Planes(), c.Picture.Layout.Planes()) {
		// A part of a picture keeps the layout, but not the number of tiles.
		l = new(in.Layout.Untiled())
		if t, _ := entry.QuickTimeType(in); t == "v210" {
			l = new(pixfmt.MustParse("v210"))
		}
	}
	if l != nil {
		if err := j.toLayout(c, convert.Target{Layout: *l}); err != nil {
			return err
		}
	}
	// The standard wants whole patterns. A file that is only rewrapped stays as it is.
	if period, layout := extension.Period(&c.Picture.Extensions), c.Picture.Layout; j.target.isISO() && (s.transient || !c.Empty()) {
		c.Pad(period)
		c.Picture.Layout = layout
	}
	return nil
}
