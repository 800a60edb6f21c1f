package tiff

import (
	"slices"

	"github.com/uncv-go/uncv/internal/geo"
)

// fullPage returns the page that an overview or a mask belongs to, or nil.
func (p *page) fullPage() *page {
	if p.role() != roleOverview && p.role() != roleMask {
		return nil
	}
	// A sub-directory comes after its parent too.
	for _, earlier := range slices.Backward(p.file.pages[:p.id-1]) {
		if earlier.role() == rolePage {
			return earlier
		}
	}
	return nil
}

// inheritGeo places an overview or a mask on the ground that its full page covers, as only that page has the tags.
func (p *page) inheritGeo() {
	full := p.fullPage()
	if full == nil || full.err != nil {
		return
	}
	own, r := geo.Read(p.picture.Boxes), geo.Read(full.picture.Boxes)
	if own.Transform != nil || len(own.Points) > 0 {
		return
	}
	across := float64(full.size.X) / float64(p.size.X)
	down := float64(full.size.Y) / float64(p.size.Y)
	if t := r.Transform; t != nil {
		for _, a := range []*geo.Axis{&t.X, &t.Y, &t.Z} {
			a.Column *= across
			a.Row *= down
		}
	}
	for i := range r.Points {
		r.Points[i].Column /= across
		r.Points[i].Row /= down
	}
	// A mask's values are not those of the picture.
	if own.NoData != "" || p.role() == roleMask {
		r.NoData = own.NoData
	}
	p.picture.Boxes = append(slices.DeleteFunc(p.picture.Boxes, geo.Understands), r.Boxes()...)
	if p.role() == roleOverview {
		p.extras = appendNew(p.extras, full.extras)
	}
}
