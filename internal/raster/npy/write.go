package npy

import (
	"fmt"
	"io"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Layout returns that of an array of some bands, which keep their kinds and their order.
func Layout(bands []pixfmt.Component) (pixfmt.Layout, error) {
	t, err := typeFor(bands)
	var kinds []media.ComponentKind
	for _, band := range bands {
		kinds = append(kinds, media.ComponentKind{Type: band.Type, URI: band.URI})
	}
	return t.layout(kinds, true), err
}

// KindsOnReading returns what the bands of a [Layout] are taken to be when the array is read.
func KindsOnReading(l pixfmt.Layout) []media.ComponentKind {
	t, _ := typeFor(l.Components) // Layout has found it before
	return bandKinds(t, len(l.Components))
}

// writer writes the frames first and the header last, when their number is known.
type writer struct {
	to     io.WriterAt
	first  *media.Picture
	frames int64
}

// NewWriter returns a writer of pictures that are in a [Layout].
func NewWriter(to io.WriterAt) raster.Writer { return &writer{to: to} }

func (w *writer) Add(p *media.Picture) (io.WriterAt, error) {
	if w.first == nil {
		w.first = p
	}
	if p.Bounds() != w.first.Bounds() || !p.Layout.Equal(w.first.Layout) {
		return nil, fmt.Errorf("%w: the frames change in size or type, and a NumPy array has one of each; "+
			"a name such as f%%04d.npy takes them all", media.ErrUnsupported)
	}
	geometry, err := p.Layout.Geometry(p.Width, p.Height)
	if err != nil {
		return nil, err
	}
	offset := writtenHeaderSize + w.frames*geometry.Size
	w.frames++
	return io.NewOffsetWriter(w.to, offset), nil
}

func (w *writer) Close() error {
	p := w.first
	t, err := typeFor(p.Layout.Components)
	if err != nil {
		return err
	}
	h := header{descr: t.descr()}
	if w.frames > 1 {
		h.shape = []int64{w.frames}
	}
	h.shape = append(h.shape, int64(p.Height), int64(p.Width), int64(len(p.Layout.Components)))
	_, err = w.to.WriteAt(h.bytes(), 0)
	return err
}
