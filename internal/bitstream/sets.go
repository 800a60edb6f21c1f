package bitstream

import (
	"bytes"
	"slices"

	"github.com/Eyevinn/mp4ff/bits"
)

// Sets are the parameter sets in force, in an order in which a decoder can take them. They are never changed in place.
type Sets [][]byte

// setName tells parameter sets apart, and orders them: the rank of the type, the layer and the number.
type setName [3]int

func (s *Syntax) nameOf(set []byte) setName {
	// No codec has more numbers, and this bounds the sets of a damaged stream.
	const mostNumber = 255
	kind, layer := s.header(set)
	number := s.setID(kind, bits.NewEBSPReader(bytes.NewReader(set[s.headerSize:])))
	return setName{slices.Index(s.setKinds, kind), layer, int(min(number, mostNumber))}
}

// Update returns the sets that are in force after some units, and whether any is new.
func (s *Syntax) Update(sets Sets, units [][]byte) (updated Sets, changed bool) {
	for _, unit := range units {
		if !s.IsSet(unit) || containsUnit(sets, unit) {
			continue
		}
		i, replaces := slices.BinarySearchFunc(sets, s.nameOf(unit), func(set []byte, name setName) int {
			own := s.nameOf(set)
			return slices.Compare(own[:], name[:])
		})
		rest := sets[i:]
		if replaces {
			rest = rest[1:]
		}
		sets = slices.Concat(sets[:i], Sets{bytes.Clone(unit)}, rest)
		changed = true
	}
	return sets, changed
}

// Includes reports whether all of some other sets are among these.
func (sets Sets) Includes(others Sets) bool {
	return !slices.ContainsFunc(others, func(set []byte) bool { return !containsUnit(sets, set) })
}

// Reframer readies the frames of one track for a container.
type Reframer struct {
	syntax  *Syntax
	framing Framing
	// inBand means that the container has no place for a header, so that each key frame needs it.
	inBand bool
	// known are the sets that a decoder of the output has by now.
	known Sets
}

// NewReframer returns one for a video of NAL units, and the header for the container.
func NewReframer(v *Video, inBand bool) (r *Reframer, header []byte, err error) {
	r = &Reframer{syntax: SyntaxOf(v.Coding), inBand: inBand}
	switch {
	case inBand:
		return r, nil, nil
	case v.Framing == AnnexB:
		// The muxer makes its own kind of header of this, and then puts sizes in place of all start codes.
		r.known = v.Sets
		header, err = AnnexB.Join(v.Sets)
		return r, header, err
	}
	var units [][]byte
	r.framing, units, err = r.syntax.ReadHeader(v.Header)
	r.known, _ = r.syntax.Update(nil, units)
	return r, v.Header, err
}

// Reframe returns a frame of a video as the container needs it. That is the same bytes wherever they will do.
func (r *Reframer) Reframe(frame []byte, v *Video, isKey bool) ([]byte, error) {
	units, err := v.Framing.Split(frame)
	if err != nil {
		return nil, err
	}
	r.known, _ = r.syntax.Update(r.known, units)
	cannotStartHere := r.inBand && isKey && !slices.ContainsFunc(units, r.syntax.isSequenceSet)
	if !cannotStartHere && r.known.Includes(v.Sets) {
		if r.framing == v.Framing {
			return frame, nil
		}
		return r.framing.Join(units)
	}
	r.known, _ = r.syntax.Update(r.known, v.Sets)
	// A delimiter has to stay first.
	place := 0
	if len(units) > 0 && r.syntax.IsDelimiter(units[0]) {
		place = 1
	}
	return r.framing.Join(slices.Concat(units[:place], v.Sets, v.Preamble, units[place:]))
}
