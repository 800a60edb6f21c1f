package entry

import (
	"io"
	"slices"

	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/media"
)

// QuickTime's yuv2 has signed chroma, in every second byte. Flipping the top
// bit turns it into offset binary and back.

// flipChroma flips the bytes that lie at odd offsets of a sample, of which p starts at offset.
func flipChroma(p []byte, offset int64) {
	first := 1 - int(offset&1)
	for i := first; i < len(p); i += 2 {
		p[i] ^= 0x80
	}
}

type chromaReader struct{ sample media.Data }

// UnsignedChroma returns a yuv2 sample with its chroma as uncv has it.
func UnsignedChroma(sample media.Data) media.Data {
	return media.Data{Source: &chromaReader{sample}, Size: sample.Size}
}

func (r *chromaReader) ReadAt(p []byte, offset int64) (int, error) {
	n, err := r.sample.ReadAt(p, offset)
	flipChroma(p[:n], offset)
	return n, err
}

// IsNear implements [fetch.Derived].
func (r *chromaReader) IsNear() bool { return fetch.IsNear(r.sample.Source) }

// Want implements [fetch.Derived].
func (r *chromaReader) Want(b *fetch.Batch, span fetch.Span) {
	b.Add(&r.sample, span.Offset, span.Size)
}

// SignedChromaWriter writes a yuv2 sample that starts at Start.
type SignedChromaWriter struct {
	To    io.WriterAt
	Start int64
}

// WriteAt implements [io.WriterAt].
func (w SignedChromaWriter) WriteAt(p []byte, offset int64) (int, error) {
	flipped := slices.Clone(p)
	flipChroma(flipped, offset-w.Start)
	return w.To.WriteAt(flipped, offset)
}
