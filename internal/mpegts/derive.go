package mpegts

import (
	"cmp"
	"fmt"

	"github.com/uncv-go/uncv/internal/vvc"
	"github.com/uncv-go/uncv/media"
)

// Coding is what the parameter sets of a coded video sequence say.
type Coding struct {
	*vvc.Sequence
	// Profile is the sequence's own, unless the stream has one for all its sequences.
	Profile *vvc.Profile
}

// CodingOf reads the first sequence parameter set among some units that has a profile. It returns nil if none has.
func CodingOf(units [][]byte) (*Coding, error) {
	var ofStream *vvc.Profile
	for _, unit := range units {
		var sequence *vvc.Sequence
		var err error
		switch {
		case vvc.IsCapability(unit):
			ofStream, err = vvc.ReadCapability(unit)
		case vvc.IsSequence(unit):
			sequence, err = vvc.ReadSequence(unit)
		}
		if err != nil {
			return nil, err
		}
		if sequence != nil && sequence.Profile != nil {
			return &Coding{Sequence: sequence, Profile: cmp.Or(ofStream, sequence.Profile)}, nil
		}
	}
	return nil, nil
}

// level returns that of the sublayers that a descriptor is for.
func (c *Coding) level(d *Descriptor) uint8 {
	const highestTemporalID = 7
	if d.TemporalIDs != nil {
		return c.Profile.Level(d.TemporalIDs[1])
	}
	return c.Profile.Level(highestTemporalID)
}

// statesScan reports whether the VUI knows how the source was scanned.
func (c *Coding) statesScan() bool {
	return c.Usability != nil && (c.Usability.Progressive || c.Usability.Interlaced)
}

// Describe returns the descriptor of a stream, given its labels and any descriptor that it has had.
// The labels have the last word on the colour, and the bitstream on all else that it states.
func (c *Coding) Describe(labels *media.Labels, before *Descriptor) (*Descriptor, error) {
	const mostSubProfiles = 61 // which is what a descriptor has room for
	if count := len(c.Profile.SubProfiles); count > mostSubProfiles {
		return nil, fmt.Errorf("%w: VVC with %d sub-profiles in a transport stream", media.ErrUnsupported, count)
	}
	d := &Descriptor{HDRWCG: noIndication}
	if before != nil {
		*d = *before
	}
	d.Profile = c.Profile.ID
	d.HighTier = c.Profile.HighTier
	d.SubProfiles = c.Profile.SubProfiles
	d.FrameOnly = c.Profile.FrameOnly
	d.Level = c.level(d)
	switch {
	case c.statesScan():
		d.Progressive = c.Usability.Progressive
		d.Interlaced = c.Usability.Interlaced
	case labels.Fields.Scan != media.ScanUnstated:
		d.Progressive = labels.Fields.Scan == media.Progressive
		d.Interlaced = !d.Progressive
	}
	if c.Usability != nil {
		d.NonPacked = c.Usability.NonPacked
	}
	if labels.Colour != nil && *labels.Colour != media.UnspecifiedColour() {
		d.setColour(*labels.Colour, c.Bits)
	}
	return d, nil
}

// Widened returns a descriptor that is true of a later sequence too, as far as a greater profile, tier or level helps.
func (c *Coding) Widened(before *Descriptor) *Descriptor {
	d := *before
	if includes(c.Profile.ID, d.Profile) {
		d.Profile = c.Profile.ID
	}
	d.HighTier = d.HighTier || c.Profile.HighTier
	d.Level = max(d.Level, c.level(&d))
	d.FrameOnly = d.FrameOnly && c.Profile.FrameOnly
	d.NonPacked = d.NonPacked && (c.Usability == nil || c.Usability.NonPacked)
	return &d
}

// includes reports whether all streams of one profile are also of another. A profile's number is made of flags.
func includes(profile, other uint8) bool {
	const depth, intra, layers, fullChroma, still = 7, 8, 16, 32, 64
	hasAllTools := other&^profile&(layers|fullChroma) == 0 && other&depth <= profile&depth
	if other&still != 0 {
		return hasAllTools
	}
	return hasAllTools && profile&^other&(intra|still) == 0
}
