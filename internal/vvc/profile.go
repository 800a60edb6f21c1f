package vvc

import (
	"fmt"

	nal "github.com/Eyevinn/mp4ff/vvc"

	"github.com/uncv-go/uncv/media"
)

// Profile is a profile_tier_level structure.
type Profile struct {
	ID          uint8
	HighTier    bool
	SubProfiles []uint32
	FrameOnly   bool
	// Levels has the level of the sublayers up to each temporal ID. The last is that of the whole.
	Levels []uint8
}

// Level returns the level of the sublayers up to a temporal ID.
func (p *Profile) Level(temporalID uint8) uint8 {
	return p.Levels[min(int(temporalID), len(p.Levels)-1)]
}

func (r reader) profile(highestSublayer int) *Profile {
	p := &Profile{Levels: make([]uint8, highestSublayer+1)}
	p.ID = uint8(r.Read(7))
	p.HighTier = r.ReadFlag()
	p.Levels[highestSublayer] = r.u8()
	p.FrameOnly = r.ReadFlag()
	r.skipBits(1) // ptl_multilayer_enabled_flag

	const constraintBits = 71
	if r.skipFlagged(constraintBits) {
		r.skipBits(int(r.u8()))
	}
	r.align()

	hasLevel := make([]bool, highestSublayer)
	for i := highestSublayer - 1; i >= 0; i-- {
		hasLevel[i] = r.ReadFlag()
	}
	r.align()
	for i := highestSublayer - 1; i >= 0; i-- {
		p.Levels[i] = p.Levels[i+1]
		if hasLevel[i] {
			p.Levels[i] = r.u8()
		}
	}
	for range r.u8() {
		p.SubProfiles = append(p.SubProfiles, r.u32())
	}
	return p
}

// IsCapability reports whether a unit is decoding capability information, which is true of a whole stream.
func IsCapability(unit []byte) bool { return kindOf(unit) == nal.NALU_DCI }

// ReadCapability returns the first profile of a unit for which [IsCapability] is true.
func ReadCapability(unit []byte) (*Profile, error) {
	r := newReader(unit)
	r.skipBits(8) // reserved bits, and the number of profiles
	p := r.profile(0)
	if !r.ok() {
		return nil, fmt.Errorf("%w: the decoding capability information of VVC is cut off", media.ErrMalformed)
	}
	return p, nil
}
