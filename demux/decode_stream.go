package demux

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sort"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/media"
)

// gathered is a stream that is kept in memory, and read only as far as it is asked for.
type gathered struct {
	from io.Reader
	// dropsPixels means that the content of mdat boxes is not wanted.
	dropsPixels bool

	bytes []byte
	// gaps are the places where bytes were dropped, in order.
	gaps []gap
	// size is how much of the stream has been read, and err what it has ended with.
	size int64
	err  error
}

// gap is a range of the stream that is not kept. The byte after it has an index in the kept ones.
type gap struct {
	start, end int64
	next       int
}

// keptItemBytes is how much is kept of the end of a HEIF file's mdat. A grid is described after its tiles.
const keptItemBytes = 16 << 20

var errDropped = fmt.Errorf("%w: the picture is described among its pixels, which takes a reader that can seek",
	media.ErrUnsupported)

// firstFrame goes from box to box until the file can be opened.
func (g *gathered) firstFrame() (Frame, error) {
	root := box.Root(media.Data{Source: g, Size: unbounded}, 0, &box.Report{})
	var hasIndex, hasTried bool
	var keptTail int64
	for n, ok := root.ChildAt(0); ok; n, ok = root.ChildAt(n.End()) {
		if n.Start == 0 && !slices.Contains(topLevel, n.Type) {
			return Frame{}, ErrFormat
		}
		if n.Type == "ftyp" && slices.ContainsFunc(moviebox.ReadBrands(n), promisesItems) {
			keptTail = keptItemBytes
		}
		hasIndex = hasIndex || n.Type == "moov" || n.Type == "meta" || n.Type == "mini"
		if n.Type != "mdat" {
			continue
		}
		hasEnd := n.End() < unbounded
		if hasIndex && hasEnd && !hasTried {
			// Mostly the picture is here, and nothing that follows is needed.
			hasTried = true
			if frame, err := firstFrame(g, n.End()); err == nil || errors.Is(err, ErrCoded) {
				return frame, err
			}
		}
		// Where the box does not say where it ends, its tail cannot be told from the rest.
		if g.dropsPixels && (hasEnd || keptTail == 0) {
			g.drop(n.End() - keptTail)
		}
	}
	if err := g.gather(unbounded); !errors.Is(err, io.EOF) {
		return Frame{}, err
	}
	return firstFrame(g, g.size)
}

func promisesItems(brand media.FourCC) bool { return brand == "mif1" || brand == "mif2" }

// drop reads on to an offset, and keeps nothing.
func (g *gathered) drop(end int64) {
	// Noting a short gap would take more memory than its bytes do.
	const shortest = 1 << 10
	if g.err != nil || end-g.size < shortest {
		return
	}
	var n int64
	n, g.err = io.CopyN(io.Discard, g.from, end-g.size)
	g.gaps = append(g.gaps, gap{start: g.size, end: g.size + n, next: len(g.bytes)})
	g.size += n
}

// gather reads up to an offset. Memory grows with the bytes that come, not with those that a box claims.
func (g *gathered) gather(end int64) error {
	const step = 32 << 10
	for g.size < end && g.err == nil {
		have := len(g.bytes)
		g.err = media.Limits(nil).Check(media.LimitMemoryBytes, int64(have))
		if g.err != nil {
			break
		}
		g.bytes = slices.Grow(g.bytes, step)
		var n int
		n, g.err = g.from.Read(g.bytes[have:][:min(end-g.size, int64(cap(g.bytes)-have))])
		g.bytes = g.bytes[:have+n]
		g.size += int64(n)
	}
	if g.size < end {
		return g.err
	}
	return nil
}

// ReadAt implements [io.ReaderAt], for one goroutine.
func (g *gathered) ReadAt(p []byte, offset int64) (int, error) {
	err := g.gather(offset + int64(len(p)))
	n := copy(p, g.View(offset))
	if err == nil && n < len(p) {
		err = errDropped
	}
	return n, err
}

// View lends the bytes from an offset up to the next gap. Having it tells [NewReader] that reads are cheap.
func (g *gathered) View(offset int64) []byte {
	following := sort.Search(len(g.gaps), func(i int) bool { return g.gaps[i].end > offset })
	run := g.bytes
	if following < len(g.gaps) {
		run = run[:g.gaps[following].next]
	}
	if following > 0 {
		before := g.gaps[following-1]
		run = run[before.next:]
		offset -= before.end
	}
	return run[min(offset, int64(len(run))):]
}
