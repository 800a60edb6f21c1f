package mpegts

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
)

// Contradiction is a field of a descriptor that its bitstream belies.
type Contradiction struct {
	Rule                         rule.Rule
	Field, Descriptor, Bitstream string
	// IsLoose means that the descriptor only asks for more than this sequence needs.
	// That is right if another sequence of the stream needs it.
	IsLoose bool
}

func (c Contradiction) String() string {
	return fmt.Sprintf("the VVC video descriptor has %s for the %s, and the bitstream has %s",
		c.Descriptor, c.Field, c.Bitstream)
}

// Contradictions compares a descriptor with a sequence.
func (c *Coding) Contradictions(d *Descriptor) (found []Contradiction) {
	compare := func(r rule.Rule, field, described, coded string, isLoose bool) {
		if described != coded {
			found = append(found, Contradiction{r, field, described, coded, isLoose})
		}
	}
	p := c.Profile
	compare(rule.VVCProfile, "profile", fmt.Sprint(d.Profile), fmt.Sprint(p.ID), includes(d.Profile, p.ID))
	compare(rule.VVCProfile, "sub-profiles", setWords(d.SubProfiles), setWords(p.SubProfiles), true)
	compare(rule.VVCTier, "tier", tierWords(d.HighTier), tierWords(p.HighTier), d.HighTier)
	compare(rule.VVCLevel, "level", LevelInWords(d.Level), LevelInWords(c.level(d)), d.Level > c.level(d))
	compareFlag := func(field string, described, coded, isLoose bool) {
		compare(rule.VVCSourceFlags, field, fmt.Sprint(flag(described, 1)), fmt.Sprint(flag(coded, 1)), isLoose)
	}
	compareFlag("frame-only flag", d.FrameOnly, p.FrameOnly, !d.FrameOnly)
	if !d.suitsDepth(c.Bits) {
		compare(rule.VVCColour, "colour", d.colourWords(), fmt.Sprintf("only %d bits", c.Bits), false)
	}
	u := c.Usability
	if u == nil {
		return found
	}
	compareFlag("non-packed flag", d.NonPacked, u.NonPacked, !d.NonPacked)
	if c.statesScan() {
		// With neither flag, or with both, a descriptor allows any scan.
		allowsAny := d.Progressive == d.Interlaced
		compareFlag("progressive source flag", d.Progressive, u.Progressive, allowsAny)
		compareFlag("interlaced source flag", d.Interlaced, u.Interlaced, allowsAny)
	}
	if u.Colour != nil && d.contradictsColour(*u.Colour) {
		compare(rule.VVCColour, "colour", d.colourWords(), ColourInWords(*u.Colour), false)
	}
	return found
}

func tierWords(isHigh bool) string {
	if isHigh {
		return "high"
	}
	return "main"
}

func setWords(numbers []uint32) string {
	if len(numbers) == 0 {
		return "none"
	}
	return fmt.Sprint(slices.Sorted(slices.Values(numbers)))
}

func (d *Descriptor) colourWords() string {
	if tagged := d.Colour(); tagged != nil {
		return ColourInWords(*tagged)
	}
	return fmt.Sprintf("HDR_WCG_idc %d", d.HDRWCG)
}

// ColourInWords returns the code points of a colour, as 9/16/9.
func ColourInWords(c media.Colour) string {
	words := fmt.Sprintf("%d/%d/%d", c.Primaries, c.Transfer, c.Matrix)
	if c.FullRange {
		words += " in full range"
	}
	return words
}

// Unmatched names what some descriptors say that neither the bitstream nor a label of another container can.
func (c *Coding) Unmatched(all Descriptors) (facts []string) {
	add := func(isStated bool, fact string) {
		if isStated {
			facts = append(facts, fact)
		}
	}
	add(all.Timing != nil, "the timing and HRD descriptor")
	d := all.Descriptor
	if d == nil {
		return facts
	}
	hasColour := d.Colour() != nil || c.Usability != nil && c.Usability.Colour != nil
	// Video that says nothing is taken for standard range anyway.
	add(!hasColour && (d.HDRWCG == wideGamut || d.HDRWCG == highRange), "the indication of HDR or a wide gamut")
	add(d.Interlaced && !c.statesScan(), "the mark of an interlaced source")
	add(d.StillPictures, "the mark of still pictures")
	add(d.Pictures24h, "the mark of 24-hour pictures")
	return facts
}
