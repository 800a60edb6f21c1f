package fetch

import (
	"io"
	"slices"

	"github.com/uncv-go/uncv/media"
)

const (
	// freeGap is a gap that costs less than a second read does, on any kind of storage.
	freeGap = 1 << 10
	// MostWaste is how many times the wanted bytes may be read beside them, to save reads.
	MostWaste = 2
	// MostHeld and mostSpans bound the memory of a batch. What lies beyond is read when it is wanted.
	MostHeld  = 256 << 20
	mostSpans = 1 << 20
)

// Derived is a file whose bytes are made from those of another, such as by expanding them.
type Derived interface {
	// IsNear is [IsNear] of the other file.
	IsNear() bool
	// Want adds to a batch the ranges of the other file that a span is made from.
	Want(b *Batch, span Span)
}

// IsNear reports whether a batch has nothing to gain for a file, since no [Source] is behind it.
func IsNear(file io.ReaderAt) bool {
	switch file := file.(type) {
	case *Source:
		return false
	case *media.Data:
		return IsNear(file.Source)
	case Derived:
		return file.IsNear()
	default:
		return true
	}
}

// Batch is ranges that are about to be read. The zero value is empty.
type Batch struct {
	wanted map[*Source][]Span
	// last is the latest range of some data, kept back since the next may go on from it.
	last struct {
		data *media.Data
		Span
	}
}

// Add names a range of a file.
func (b *Batch) Add(file io.ReaderAt, offset, size int64) {
	if size <= 0 {
		return
	}
	span := Span{Offset: offset, Size: size}
	switch file := file.(type) {
	case *Source:
		b.addOfSource(file, span)
	case *media.Data:
		b.addOfData(file, span)
	case Derived:
		file.Want(b, span)
	}
}

// AddData names all of some data.
func (b *Batch) AddData(data media.Data) { b.Add(data.Source, data.Offset, data.Size) }

func (b *Batch) addOfSource(s *Source, span Span) {
	span.Size = min(span.Size, s.data.Size-span.Offset)
	if span.Offset < 0 || span.Size <= 0 || len(b.wanted[s]) >= mostSpans {
		return
	}
	if b.wanted == nil {
		b.wanted = map[*Source][]Span{}
	}
	b.wanted[s] = append(b.wanted[s], span)
}

// addOfData lets a [Derived] file see a run of rows as the one range that it is.
func (b *Batch) addOfData(data *media.Data, span Span) {
	gap := span.Offset - b.last.End()
	if data == b.last.data && gap >= 0 && gap <= freeGap {
		b.last.Size += gap + span.Size
		return
	}
	b.addLast()
	b.last.data = data
	b.last.Span = span
}

func (b *Batch) addLast() {
	// The data's source may be data in turn, which is then kept back in its place.
	for b.last.data != nil {
		data := b.last.data
		b.last.data = nil
		b.AddData(data.Slice(b.last.Offset, min(b.last.Size, data.Size-b.last.Offset)))
	}
}

// Hold reads the ranges, neighbours together, and keeps them in memory until
// release is called. After an error nothing is held, and release does nothing.
func (b *Batch) Hold() (release func(), err error) {
	b.addLast()
	var held leases
	for source, spans := range b.wanted {
		if err := held.take(source, spans); err != nil {
			held.release()
			return func() {}, err
		}
	}
	return held.release, nil
}

// Hold is [Batch.Hold] for one range.
func Hold(data media.Data) (release func(), err error) {
	var b Batch
	b.AddData(data)
	return b.Hold()
}

// leases are the holdings that a batch uses, with their sources.
type leases struct{ sources map[*holding]*Source }

// take holds spans of a source. It reads those that no other batch holds.
func (l *leases) take(source *Source, spans []Span) error {
	spans = slices.DeleteFunc(spans, func(span Span) bool {
		h, _ := source.use(span)
		if h != nil {
			l.add(source, h)
		}
		return h != nil
	})
	if len(spans) == 0 {
		return nil
	}
	spans = join(spans, freeGap)
	spans = Merge(spans, 1, min(MostWaste*total(spans), MostHeld-total(spans)))
	h, err := source.hold(firstBytes(spans, MostHeld))
	if err == nil {
		l.add(source, h)
	}
	return err
}

// add takes over one use of a holding.
func (l *leases) add(source *Source, h *holding) {
	if l.sources[h] != nil {
		source.release(h) // one use is enough
		return
	}
	if l.sources == nil {
		l.sources = map[*holding]*Source{}
	}
	l.sources[h] = source
}

func (l *leases) release() {
	for h, source := range l.sources {
		source.release(h)
	}
	l.sources = nil
}

// firstBytes cuts spans off after so many bytes in all.
func firstBytes(spans []Span, most int64) []Span {
	for i := range spans {
		if spans[i].Size >= most {
			spans[i].Size = most
			return spans[:i+1]
		}
		most -= spans[i].Size
	}
	return spans
}
