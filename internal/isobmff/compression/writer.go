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
func Compress(
	w io.Writer, c media.Compression, frame media.Data, l pixfmt.Layout, g pixfmt.Geometry, threads int,
) (*Boxes, error) {
	b := &Boxes{Compression: c, unit: unitTile}
	starts := tileStarts(l, g)
	if len(starts) == 2 {
		// A single tile is the whole item, which needs no icef.
		b.unit = unitItem
	}
	// Any bytes beyond the layout's go into the last unit.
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
		extents, err := compressBatch(w, workers, starts)
		if err != nil {
			return nil, err
		}
		b.extents = append(b.extents, extents...)
		starts = starts[len(extents):]
	}
	return b, nil
}

// compressBatch gives each worker a share of consecutive units, writes the shares
// in order, and returns an extent for each unit done. starts has the start of each
// unit that is left, and the end of the last.
func compressBatch(w io.Writer, workers []worker, starts []int64) ([]extent, error) {
	var group errgroup.Group
	used := 0
	for used < len(workers) && len(starts) > 1 {
		each := &workers[used]
		// The first worker writes straight out. The others wait for their turn in a buffer.
		to := w
		if used > 0 {
			if starts[1]-starts[0] > batchBytes {
				break // too large to wait, so it leads the next batch
			}
			to = &each.buffer
		}
		count := unitsInShare(starts, len(workers))
		share := starts[:count+1]
		group.Go(func() (err error) {
			defer guard.Contain(&err)
			return each.compress(to, share)
		})
		starts = starts[count:]
		used++
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}

	var extents []extent
	for i := range used {
		if _, err := workers[i].buffer.WriteTo(w); err != nil {
			return nil, err
		}
		extents = append(extents, workers[i].extents...)
	}
	return extents, nil
}

// unitsInShare returns how many units one of so many workers takes: at least one,
// and otherwise no more than its part of those left and of a batch's bytes.
func unitsInShare(starts []int64, workers int) int {
	mostBytes := int64(batchBytes / workers)
	count := 1
	for count+1 < len(starts) {
		hasItsPart := count*workers >= len(starts)
		nextFits := starts[count+1]-starts[0] <= mostBytes
		if hasItsPart || !nextFits {
			break
		}
		count++
	}
	return count
}

// worker compresses the units of one share at a time.
type worker struct {
	compressor
	frame  media.Data
	buffer bytes.Buffer
	// extents has the compressed size of each unit of the share.
	extents []extent
	to      io.Writer
}

// Write counts the bytes of the current unit on their way out.
func (w *worker) Write(p []byte) (int, error) {
	w.extents[len(w.extents)-1].size += int64(len(p))
	return w.to.Write(p)
}

// compress writes the units that lie between consecutive starts, each as a stream of its own.
func (w *worker) compress(to io.Writer, starts []int64) error {
	w.to = to
	w.extents = w.extents[:0]
	chunk := make([]byte, 256<<10)
	for i, start := range starts[:len(starts)-1] {
		w.extents = append(w.extents, extent{})
		w.Reset(w) // the compressor's output passes through the worker's Write
		unit := io.NewSectionReader(&w.frame, start, starts[i+1]-start)
		if _, err := io.CopyBuffer(w.compressor, unit, chunk); err != nil {
			return err
		}
		if err := w.Close(); err != nil {
			return err
		}
	}
	return nil
}
