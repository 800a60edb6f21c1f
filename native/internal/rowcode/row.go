// Package rowcode works out where each value of a row lies, and moves values
// between a row and its planes in portable Go.
//
// A pass is one turn through the components of a row group: a pixel, or the
// pixels that share their chroma.
package rowcode

import (
	"slices"

	"github.com/uncv-go/uncv/pixfmt"
)

// Field is up to 32 bits of one value, and how they repeat along a row.
type Field struct {
	// Plane indexes [Row.Planes].
	Plane int
	// At is the offset in the plane's row, and Size the bytes there: 1, 2 or 4.
	At, Size int
	// Low is the row's byte that holds the field's lowest bit, which is bit Shift of it.
	Low, Shift int
	Bits       int
}

// Segment is a stretch of a row in which the same fields repeat.
type Segment struct {
	Fields []Field
	// Count repeats lie Passes passes and Bytes bytes apart.
	Count, Passes, Bytes int
}

// Plane is a plane that a row group fills.
type Plane struct {
	// Index is the plane's place in [pixfmt.Layout.Planes].
	Index int
	// PassSize and Size are its bytes per pass and per row.
	PassSize, Size int
}

// Row is the compiled form of a row group's rows.
type Row struct {
	Size   int
	Planes []Plane
	// LittleEndian means that a field's higher bits are in later bytes.
	LittleEndian bool
	Segments     []Segment
}

// wordSize is the bytes that the portable loops load at once.
const wordSize = 8

// Compile lays out a short row that starts and ends as the real one does, and
// marks the period that is left out between.
func Compile(l pixfmt.Layout, planeOf []int, group pixfmt.RowGroup) *Row {
	row := &Row{Size: int(group.RowSize), LittleEndian: l.LittleEndian || l.BlockLittleEndian}
	slots := row.slots(l, planeOf, group)
	head, period, periodBytes := findPeriod(l, slots)
	// The tail takes the last block, which may be laid out differently.
	tail := (l.BlockSize+2*wordSize)/periodBytes*period + period
	repeats := max((group.Passes-head-tail)/period, 0)
	skipped := max(repeats-1, 0)

	// ends takes the head and the tail, and middle the first period after the head.
	ends := Segment{Count: 1}
	middle := Segment{Count: repeats, Passes: period, Bytes: periodBytes}
	p := placer{Layout: l, place: func(s slot, pass, low, shift int) {
		var to *Segment
		switch {
		case repeats == 0 || pass < head:
			to = &ends
		case pass < head+period:
			to = &middle
		default:
			// In the real row the tail comes after the skipped periods.
			to = &ends
			pass += skipped * period
			low += skipped * periodBytes
		}
		to.Fields = row.appendFields(to.Fields, s, pass, low, shift)
	}}
	for pass := range group.Passes - skipped*period {
		p.pass(slots, pass)
	}
	p.closeBlock()
	row.Segments = slices.DeleteFunc([]Segment{middle, ends}, func(s Segment) bool { return len(s.Fields) == 0 })
	return row
}

// slot is one component's turn in a pass.
type slot struct {
	pixfmt.Component
	// plane is -1 for padding. at is the value's offset in the plane's part of a pass.
	plane, at int
	// realIsHigh marks a complex value whose halves change places in a plane.
	realIsHigh bool
}

// slots returns the turns of a pass, and lists the planes that they fill in r.Planes.
func (r *Row) slots(l pixfmt.Layout, planeOf []int, group pixfmt.RowGroup) []slot {
	var slots []slot
	// local maps a plane of the layout to its place in r.Planes.
	local := map[int]int{}
	for _, c := range group.Components {
		s := slot{Component: l.Components[c], plane: -1}
		s.realIsHigh = s.Format == pixfmt.Complex && !l.LittleEndian
		if index := planeOf[c]; index >= 0 {
			if _, ok := local[index]; !ok {
				local[index] = len(r.Planes)
				r.Planes = append(r.Planes, Plane{Index: index})
			}
			s.plane = local[index]
			plane := &r.Planes[s.plane]
			s.at = plane.PassSize
			plane.PassSize += s.ValueSize()
			plane.Size = plane.PassSize * group.Passes
		}
		slots = append(slots, s)
	}
	return slots
}

// findPeriod returns after how many passes the row starts to repeat, and the
// period. That is at least a word long, so that repeats do not share loads.
func findPeriod(l pixfmt.Layout, slots []slot) (head, passes, bytes int) {
	type visit struct{ pass, start int }
	// The row repeats once a pass starts at the same bit of a byte or block as an earlier one.
	seen := map[int]visit{}
	p := placer{Layout: l, place: func(slot, int, int, int) {}}
	for pass := 0; ; pass++ {
		if before, ok := seen[p.used]; ok {
			passes = pass - before.pass
			bytes = p.start - before.start
			times := (wordSize + bytes - 1) / bytes
			return before.pass, passes * times, bytes * times
		}
		seen[p.used] = visit{pass, p.start}
		p.pass(slots, pass)
	}
}

// appendFields splits a value into fields.
func (r *Row) appendFields(fields []Field, s slot, pass, low, shift int) []Field {
	if s.plane < 0 {
		return fields
	}
	size := s.ValueSize()
	at := pass*r.Planes[s.plane].PassSize + s.at
	fieldSize := min(size, 4)
	// swap is the bit of an offset within the value that tells its halves apart, if they change places.
	swap := 0
	if s.realIsHigh {
		fieldSize = min(size/2, 4)
		swap = size / 2
	}
	for done := 0; done < size; done += fieldSize {
		f := Field{Plane: s.plane, At: at + (done ^ swap), Size: fieldSize, Low: low, Shift: shift}
		// Bytes above the value get an empty field, which clears them.
		f.Bits = min(max(s.Bits-done*8, 0), fieldSize*8)
		if f.Bits > 0 {
			f.Low = r.Higher(low, done)
		}
		fields = append(fields, f)
	}
	return fields
}

// Higher returns the byte that is n bytes more significant than the given one.
func (r *Row) Higher(offset, n int) int {
	if r.LittleEndian {
		return offset + n
	}
	return offset - n
}

// Verbatim reports whether the row's bytes are those of its only plane.
func (r *Row) Verbatim() bool {
	if len(r.Planes) != 1 || r.Planes[0].Size != r.Size {
		return false
	}
	for _, s := range r.Segments {
		for _, f := range s.Fields {
			inPlace := f.Low == f.At && f.Shift == 0 && f.Bits == f.Size*8
			sameByteOrder := f.Size == 1 || r.LittleEndian
			if !inPlace || !sameByteOrder {
				return false
			}
		}
	}
	return true
}
