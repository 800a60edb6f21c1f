package picturebox

import (
	"errors"
	"fmt"
	"math"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
)

// Validate returns why a picture cannot be written, if it cannot.
func Validate(p *media.Picture) error {
	if _, err := p.Layout.Geometry(p.Width, p.Height); err != nil {
		return err
	}
	if err := errors.Join(checkLabels(p), extension.Check(p)); err != nil {
		return fmt.Errorf("%w: %w", media.ErrMalformed, err)
	}
	for _, v := range violations(p) {
		// A sensor of odd size breaks the rule on patterns, and is worth keeping as it is.
		if !v.rule.Advice && v.rule != rule.PatternTiles {
			return fmt.Errorf("%w: %s (%s)", media.ErrMalformed, v.message, v.rule.Source)
		}
	}
	return nil
}

// checkLabels returns an error for a label that its box has no room for.
func checkLabels(p *media.Picture) error {
	switch {
	case len(p.Layout.Components)+len(p.Unstored) > math.MaxUint16:
		return errors.New("there are more components than uncC can index")
	case !p.Padding.In(p.Bounds()):
		return fmt.Errorf("the padding %v does not fit the picture", p.Padding)
	case p.Aspect.Num != 0 && !validAspect(p.Aspect):
		return fmt.Errorf("the pixel aspect ratio %v is out of range", p.Aspect)
	case p.ChromaLocation > media.ChromaPALDV || p.Fields.Scan > media.Segmented:
		return errors.New("the chroma location or the scan type is unknown")
	case p.Stereo != nil && max(uint8(p.Stereo.Packing), uint8(p.Stereo.Views)) > 15:
		return errors.New("the frame packing is out of range")
	}
	if a := storedAperture(p); a != nil && !validAperture(a) {
		return fmt.Errorf("the aperture %v is out of range", a)
	}
	return nil
}

func validAspect(aspect media.Rational) bool {
	return min(aspect.Num, aspect.Den) >= 1 && max(aspect.Num, aspect.Den) <= math.MaxUint32
}

func validAperture(a *media.Aperture) bool {
	validSize := func(r media.Rational) bool { return r.Num >= 1 && fitsBox(r) }
	// A zero offset may lack its denominator.
	validOffset := func(r media.Rational) bool { return r.Num == 0 || fitsBox(r) }
	return validSize(a.Width) && validSize(a.Height) && validOffset(a.OffsetX) && validOffset(a.OffsetY)
}
