package tiff

import (
	"bytes"
	"io"
	"maps"
	"slices"
	"sync"

	"github.com/uncv-go/uncv/internal/expand"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// encoder takes the bytes of a page whose segments are not stored as they come.
// Whoever brings the last bytes of a segment compresses it, so all cores share that work.
type encoder struct {
	file  *writer
	page  *writtenPage
	units expand.Units

	mutex   sync.Mutex
	filling map[int]*partSegment
	// waiting are the segments that are ready before their turn, by their turn, and so many bytes in all.
	waiting      map[int][]byte
	waitingBytes int
	// turn counts the segments that have had theirs.
	turn int
}

// partSegment is one that lacks so many of its bytes.
type partSegment struct {
	bytes   []byte
	lacking int
}

func (w *writer) newEncoder(page *writtenPage) (io.WriterAt, error) {
	across, _ := page.grid()
	filledAtOnce := int64(across*len(page.geometry.RowGroups)) * page.sizeOf(0)
	if err := w.options.Limits.Check(media.LimitMemoryBytes, filledAtOnce); err != nil {
		return nil, err
	}
	page.predictor = page.bestPredictor()
	e := &encoder{file: w, page: page, filling: map[int]*partSegment{}, waiting: map[int][]byte{}}
	e.units.Starts = page.starts()
	return e, nil
}

func (p *writtenPage) bestPredictor() predictor {
	samples := p.picture.Layout.Components
	// Neighbouring indices need not be alike, and neither are the samples of a block.
	isSmooth := samples[0].Type != pixfmt.Palette && p.picture.Layout.Sampling == pixfmt.Sampling444
	switch {
	case !p.compression.predicts || !isSmooth || !canPredict(samples) || samples[0].Format == pixfmt.Complex:
		return noPredictor
	case samples[0].Format == pixfmt.Float:
		return floatPredictor
	case samples[0].Bits > 32:
		// libtiff has only known this since 4.4.
		return noPredictor
	default:
		return wordPredictor
	}
}

func (e *encoder) WriteAt(p []byte, offset int64) (int, error) {
	for done := 0; done < len(p); {
		n, within := e.units.At(offset + int64(done))
		segment := e.segment(n)
		copied := copy(segment.bytes[within:], p[done:])
		done += copied
		if !e.completes(n, copied) {
			continue
		}
		encoded, err := e.page.encode(n, segment.bytes)
		if err == nil {
			err = e.store(n, encoded)
		}
		if err != nil {
			return 0, err
		}
	}
	return len(p), nil
}

// segment returns the one with a number, which is new if this is its first byte.
func (e *encoder) segment(n int) *partSegment {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.filling[n] == nil {
		size := int(e.page.sizeOf(n))
		e.filling[n] = &partSegment{bytes: make([]byte, size), lacking: size}
	}
	return e.filling[n]
}

// completes counts bytes that a segment has got, and reports whether they were its last.
func (e *encoder) completes(n, size int) bool {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	e.filling[n].lacking -= size
	if e.filling[n].lacking > 0 {
		return false
	}
	delete(e.filling, n)
	return true
}

// encode returns a segment as the file stores it. It changes the bytes that it is given.
func (p *writtenPage) encode(n int, segment []byte) ([]byte, error) {
	rows := p.rowsOf(n)
	prediction := newPrediction(p.predictor, p.layout, rows)
	for row := range slices.Chunk(segment, int(rows.RowSize)) {
		if p.picture.Layout.Sampling == pixfmt.Sampling420 {
			sortIntoBlocks(row)
		}
		if p.predictor != noPredictor {
			prediction.apply(row)
		}
	}
	if p.compression.code == uncompressed {
		return segment, nil
	}
	var compressed bytes.Buffer
	err := p.compression.compress(&compressed, segment, int(rows.RowSize))
	return compressed.Bytes(), err
}

// store writes segments from the top of the picture down, whichever is ready first,
// so that the same picture gives the same file. Only a lack of memory breaks that order.
func (e *encoder) store(n int, encoded []byte) error {
	const mostWaiting = 128 << 20
	e.mutex.Lock()
	defer e.mutex.Unlock()
	e.waiting[e.turnOf(n)] = encoded
	e.waitingBytes += len(encoded)
	for ; e.turn < len(e.page.offsets); e.turn++ {
		if e.waiting[e.turn] != nil {
			if err := e.write(e.turn); err != nil {
				return err
			}
		}
		if e.page.sizes[e.segmentOf(e.turn)] == 0 {
			break
		}
	}
	if e.waitingBytes <= mostWaiting {
		return nil
	}
	for _, turn := range slices.Sorted(maps.Keys(e.waiting)) {
		if err := e.write(turn); err != nil {
			return err
		}
	}
	return nil
}

// turnOf returns a segment's place in the file. Those of all planes that cover the same pixels lie together.
func (e *encoder) turnOf(n int) int {
	perPlane := int(e.page.perPlane())
	return n%perPlane*len(e.page.geometry.RowGroups) + n/perPlane
}

func (e *encoder) segmentOf(turn int) int {
	planes := len(e.page.geometry.RowGroups)
	return turn%planes*int(e.page.perPlane()) + turn/planes
}

// write puts a waiting segment at the end of the file.
func (e *encoder) write(turn int) error {
	encoded := e.waiting[turn]
	delete(e.waiting, turn)
	e.waitingBytes -= len(encoded)
	n := e.segmentOf(turn)
	e.page.sizes[n] = int64(len(encoded))
	e.page.offsets[n] = e.file.reserve(e.page.sizes[n])
	_, err := e.file.to.WriteAt(encoded, e.page.offsets[n])
	return err
}
