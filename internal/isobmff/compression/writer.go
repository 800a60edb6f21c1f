package compression

import (
	"bytes"
	"fmt"
	"io"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zlib"
	"golang.org/x/sync/errgroup"

	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

type compressor interface {
	io.WriteCloser
	Reset(io.Writer)
}

func newCompressor(c media.Compression) (compressor, error) {
	switch c {
	case media.Zlib:
		return zlib.NewWriter(nil), nil
	case media.Deflate:
		return flate.NewWriter(nil, flate.DefaultCompression)
	case media.Brotli:
		return brotli.NewWriterLevel(nil, 5), nil
	default:
		return nil, fmt.Errorf("%w: compression %v", media.ErrUnsupported, c)
	}
}

// batchBytes bounds the input whose compressed form waits in memory for its turn.
const batchBytes = 96 << 20

// Compress writes a frame, a unit per tile, on several threads, and returns the boxes that describe it.
func Compress(w io.Writer, c media.Compression, frame media.Data, l pixfmt.Layout, g pixfmt.Geometry, threads int) (*Boxes, error) {
	b, starts := &Boxes{Compression: c, unit: unitTile}, tileStarts(l, g)
	if len(starts) == 2 {
		b.unit = unitItem
	}
	starts[len(starts)-1] = frame.Size
	workers := make([]worker, max(threads, 1))
	for i := range workers {
		var err error
		if workers[i].compressor, err = newCompressor(c); err != nil {
			return nil, err
		}
		workers[i].frame = frame
	}
	for len(starts) > 1 {
		// Each worker takes a share of consecutive units. The first needs no buffer.
		var group errgroup.Group
		used := 0
		for ; used < len(workers) && len(starts) > 1; used++ {
			share, count := int64(batchBytes/len(workers)), 1
			if used > 0 && starts[1]-starts[0] > batchBytes {
				break
			}
			for count+1 < len(starts) && count*len(workers) < len(starts) && starts[count+1]-starts[0] <= share {
				count++
			}
			each, units, to := &workers[used], starts[:count+1], w
			if used > 0 {
				to = &each.buffer
			}
			group.Go(func() (err error) {
				defer guard.Contain(&err)
				return each.compress(to, units)
			})
			starts = starts[count:]
		}
		if err := group.Wait(); err != nil {
			return nil, err
		}
		for i := range used {
			if _, err := workers[i].buffer.WriteTo(w); err != nil {
				return nil, err
			}
			b.extents = append(b.extents, workers[i].extents...)
		}
	}
	return b, nil
}

type worker struct {
	compressor
	frame   media.Data
	buffer  bytes.Buffer
	extents []extent
	to      io.Writer
}

// Write counts the bytes of the current unit on their way out.
func (w *worker) Write(p []byte) (int, error) {
	w.extents[len(w.extents)-1].size += int64(len(p))
	return w.to.Write(p)
}

func (w *worker) compress(to io.Writer, starts []int64) error {
	w.to, w.extents = to, w.extents[:0]
	chunk := make([]byte, 256<<10)
	for i, start := range starts[:len(starts)-1] {
		w.extents = append(w.extents, extent{})
		w.Reset(w)
		if _, err := io.CopyBuffer(w.compressor, io.NewSectionReader(&w.frame, start, starts[i+1]-start), chunk); err != nil {
			return err
		}
		if err := w.Close(); err != nil {
			return err
		}
	}
	return nil
}
