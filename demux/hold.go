package demux

import (
	"image"

	"github.com/uncv-go/uncv/internal/fetch"
)

// hold reads what a region needs from object storage at once, for a caller that
// is going to read it band by band or part by part. It does nothing for a local file.
func (f *Frame) hold(r image.Rectangle) (release func(), err error) {
	if f.isNear() {
		return func() {}, nil
	}
	var b fetch.Batch
	f.want(&b, r)
	return b.Hold()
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
		pixels := func(r image.Rectangle) int64 { return int64(r.Dx()) * int64(r.Dy()) }
		if pixels(r) >= pixels(f.Picture.Bounds())/2 {
			b.AddData(f.Data)
		}
		return
	}
	for i := range f.composite.parts {
		p := &f.composite.parts[i]
		if wanted := r.Intersect(p.area); !wanted.Empty() {
			f.members[i].want(b, p.needs(wanted))
		}
	}
}
