package vvc

import (
	"fmt"
	"slices"

	nal "github.com/Eyevinn/mp4ff/vvc"

	"github.com/uncv-go/uncv/media"
)

// Counter works out picture order counts (H.266, 8.3.1), which alone tell when the frames of a bare stream are shown.
type Counter struct {
	// sequences are by their numbers, and sequenceOf has the one that each picture parameter set names.
	sequences  [16]*Sequence
	sequenceOf [64]uint
	// previous is the count of the last picture that others count on from. continues means that there is one.
	previous  int64
	continues bool
}

var errPictureHeader = fmt.Errorf("%w: a picture of VVC lacks its header or its parameter sets", media.ErrMalformed)

// Count takes the units of each access unit in turn. It returns its count, and whether counting starts anew with it.
func (c *Counter) Count(units [][]byte) (count int64, restarts bool, err error) {
	first := slices.IndexFunc(units, startsPicture)
	slice := firstSlice(units)
	if first < 0 || slice == nil {
		return 0, false, errPictureHeader
	}
	if err := c.Learn(units[:first]); err != nil {
		return 0, false, err
	}
	kind := kindOf(slice)
	isIDR := kind == nal.NALU_IDR_W_RADL || kind == nal.NALU_IDR_N_LP
	restarts = !c.continues || isIDR && IsKey(units)
	count, isReference, err := c.readHeader(units[first], restarts)

	isLeading := kind == nal.NALU_RADL || kind == nal.NALU_RASL
	if restarts || isReference && TemporalID(slice) == 0 && !isLeading {
		c.previous = count
	}
	c.continues = !slices.ContainsFunc(units[first:], endsSequence)
	return count, restarts, err
}

func endsSequence(unit []byte) bool {
	return kindOf(unit) == nal.NALU_EOS || kindOf(unit) == nal.NALU_EOB
}

// Learn takes the parameter sets among some units.
func (c *Counter) Learn(units [][]byte) error {
	for _, unit := range units {
		switch {
		case IsSequence(unit):
			sequence, err := ReadSequence(unit)
			if err != nil {
				return err
			}
			c.sequences[newReader(unit).Read(4)] = sequence
		case kindOf(unit) == nal.NALU_PPS:
			r := newReader(unit)
			own := r.Read(6)
			c.sequenceOf[own] = r.Read(4)
		}
	}
	return nil
}

// readHeader reads picture_header_structure as far as the count.
func (c *Counter) readHeader(unit []byte, restarts bool) (count int64, isReference bool, err error) {
	r := newReader(unit)
	if IsSlice(unit) {
		r.skipBits(1) // the flag that says that the header is here
	}
	mayStart := r.ReadFlag()
	isReference = !r.ReadFlag()
	isGradual := mayStart && r.ReadFlag()
	r.skipFlagged(1) // the kinds of slices
	set := r.number()
	if set >= len(c.sequenceOf) || c.sequences[c.sequenceOf[set]] == nil {
		return 0, false, errPictureHeader
	}
	s := c.sequences[c.sequenceOf[set]]
	count = int64(r.Read(s.countBits))
	if isGradual {
		r.skipNumbers(1)
	}
	r.skipBits(s.extraHeaderBits)

	cycle := int64(1) << s.countBits
	switch {
	case s.cycleBits > 0 && r.ReadFlag():
		count += int64(r.Read(s.cycleBits)) * cycle
	case !restarts:
		// It is the count nearest to the previous one that has these low bits.
		ahead := (count - c.previous) & (cycle - 1)
		if ahead > cycle/2 {
			ahead -= cycle
		}
		count = c.previous + ahead
	}
	if !r.ok() {
		return 0, false, errPictureHeader
	}
	return count, isReference, nil
}
