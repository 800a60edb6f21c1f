package demux

import (
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/native"
)

// hold reads what a region needs from object storage at once, for a caller that
// is going to read it band by band or part by part. It does nothing for a local file.
func (f *Frame) hold(r image.Rectangle) (release func(), err error) {
	if f.isNear() || r.Empty() {
		return func() {}, nil
	}
	var b fetch.Batch
	f.want(&b, r)
	return b.Hold()
}

// isWorthHolding reports whether to fetch all planes of a region at once, for a read of
// those that have memory. Otherwise each part fetches what it needs, in a read of its own.
func (c *composite) isWorthHolding(planes []native.Plane, r image.Rectangle) bool {
	var wanted int64
	for i, plane := range planes {
		if plane.Data != nil {
			wanted += native.PlanesSize(c.planes[i:i+1], r)
		}
	}
	unwanted := native.PlanesSize(c.planes, r) - wanted
	// Parts that are components are few, and those that are not wanted need no read at all.
	isOfTiles := !slices.ContainsFunc(c.parts, func(p part) bool { return p.targets != nil })
	return unwanted == 0 || isOfTiles && unwanted <= fetch.MostWaste*wanted
}

func (f *Frame) isNear() bool {
	if f.composite != nil && len(f.members) > 0 {
		return f.members[0].isNear()
	}
	return fetch.IsNear(f.Data.Source)
}

// want adds the bytes of a region to a batch.
func (f *Frame) want(b *fetch.Batch, r image.Rectangle) {
	if f.composite == nil {
		f.wantOwn(b, r)
		return
	}
	for i := range f.composite.parts {
		p := &f.composite.parts[i]
		if wanted := r.Intersect(p.area); !wanted.Empty() {
			f.members[i].want(b, p.needs(wanted))
		}
	}
}

// wantOwn is want for a frame that is not made of others. Whoever reads the frame meets any error.
func (f *Frame) wantOwn(b *fetch.Batch, r image.Rectangle) {
	// The rows of separate fields lie elsewhere, and are left to be found when they are read.
	if f.plan == nil || !f.Picture.Fields.Woven() && !f.Picture.Unpadded().In(r) {
		return
	}
	if plan, err := f.plan(); err == nil {
		for offset, size := range plan.Ranges(r) {
			b.Add(&f.Data, offset, size)
		}
	}
}
