package vvc

import "github.com/uncv-go/uncv/media"

// Usability is the VUI (ITU-T H.274, 7).
type Usability struct {
	// If neither is set, the source's scan is not known. If both are, each picture says.
	Progressive, Interlaced bool
	NonPacked               bool
	Aspect                  media.Rational
	// Colour is nil unless it is described.
	Colour         *media.Colour
	ChromaLocation media.ChromaLocation
}

func (r reader) usability() *Usability {
	u := new(Usability)
	u.Progressive = r.ReadFlag()
	u.Interlaced = r.ReadFlag()
	u.NonPacked = r.ReadFlag()
	r.skipBits(1) // vui_non_projected_constraint_flag
	// The bit that is passed over says whether the aspect is constant.
	if r.skipFlagged(1) {
		u.Aspect = r.aspect()
	}
	r.skipFlagged(1) // overscan
	if r.ReadFlag() {
		u.Colour = new(media.Colour)
		u.Colour.Primaries = media.Primaries(r.u8())
		u.Colour.Transfer = media.Transfer(r.u8())
		u.Colour.Matrix = media.Matrix(r.u8())
		u.Colour.FullRange = r.ReadFlag()
	}
	if r.ReadFlag() {
		// That of a frame, or else of the top field, comes first.
		const unknown = 6
		if code := r.number(); code < unknown {
			u.ChromaLocation = media.ChromaLeft + media.ChromaLocation(code)
		}
	}
	return u
}

func (r reader) aspect() media.Rational {
	const explicit = 255
	code := r.u8()
	if code != explicit {
		aspect, _ := media.AspectOfCode(code) // a reserved code says nothing
		return aspect
	}
	width := int64(r.Read(16))
	height := int64(r.Read(16))
	if width == 0 || height == 0 {
		return media.Rational{}
	}
	return media.Rational{Num: width, Den: height}
}
