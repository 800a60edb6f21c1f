package pnm

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// kind is the letter that follows the P at the start of an image.
type kind byte

const (
	plainBitmap kind = '1'
	plainGrey   kind = '2'
	plainColour kind = '3'
	bitmap      kind = '4'
	grey        kind = '5'
	colour      kind = '6'
	tuples      kind = '7'
	floatGrey   kind = 'f'
	floatColour kind = 'F'
)

func (k kind) isPlain() bool  { return k <= plainColour }
func (k kind) isBitmap() bool { return k == plainBitmap || k == bitmap }
func (k kind) isFloat() bool  { return k == floatGrey || k == floatColour }
func (k kind) isColour() bool { return k == plainColour || k == colour || k == floatColour }

// magicSize counts the P, the kind and a space.
const magicSize = 3

func recognises(head []byte) bool {
	return len(head) >= magicSize && head[0] == 'P' && strings.IndexByte("1234567fF", head[1]) >= 0 &&
		(isSpace(head[2]) || head[2] == '#')
}

// header describes one image.
type header struct {
	kind                 kind
	width, height, depth int
	// maxval is the value of white, or zero for floats.
	maxval    int
	tupleType string
	// scale is that of floats. It is negative if they are little-endian.
	scale float64
}

func (s *scanner) readHeader() (h header, err error) {
	magic, _, err := s.word()
	if err != nil {
		return h, err
	}
	h.kind = kind(magic[1])
	if h.kind == tuples {
		err = s.readNamedFields(&h)
	} else {
		err = s.readFields(&h)
	}
	if err != nil {
		return h, err
	}
	return h, cmp.Or(
		s.limits.Check(media.LimitPixels, int64(h.width)*int64(h.height)),
		s.limits.Check(media.LimitComponents, int64(h.depth)),
	)
}

func (s *scanner) readFields(h *header) (err error) {
	h.depth = 1
	h.tupleType = "GRAYSCALE"
	if h.kind.isColour() {
		h.depth = 3
		h.tupleType = "RGB"
	}
	if h.width, err = s.number("its width", 1, math.MaxInt32); err != nil {
		return err
	}
	if h.height, err = s.number("its height", 1, math.MaxInt32); err != nil {
		return err
	}
	switch {
	case h.kind.isBitmap():
		h.maxval = 1
	case h.kind.isFloat():
		h.scale, err = s.readScale()
	default:
		h.maxval, err = s.number("its greatest value", 1, math.MaxUint16)
	}
	return err
}

func (s *scanner) readScale() (float64, error) {
	word, _, err := s.word()
	if err != nil {
		return 0, err
	}
	scale, err := strconv.ParseFloat(word, 64)
	if err != nil || scale == 0 || math.IsNaN(scale) {
		return 0, fmt.Errorf("%w: the PFM image has %q as its scale", media.ErrMalformed, word)
	}
	return scale, nil
}

// readNamedFields reads the lines of a PAM header.
func (s *scanner) readNamedFields(h *header) error {
	var tupleType []string
	for {
		name, end, err := s.word()
		if err != nil {
			return err
		}
		switch name {
		case "WIDTH":
			h.width, err = s.number("its width", 1, math.MaxInt32)
		case "HEIGHT":
			h.height, err = s.number("its height", 1, math.MaxInt32)
		case "DEPTH":
			h.depth, err = s.number("its depth", 1, math.MaxUint16)
		case "MAXVAL":
			h.maxval, err = s.number("its greatest value", 1, math.MaxUint16)
		case "TUPLTYPE":
			var part string
			if end != '\n' {
				part, err = s.line()
			}
			tupleType = append(tupleType, part)
		case "ENDHDR":
			h.tupleType = strings.TrimSpace(strings.Join(tupleType, " "))
			return s.endNamedFields(h, end)
		default:
			err = fmt.Errorf("%w: the PAM header has the line %q", media.ErrMalformed, name)
		}
		if err != nil {
			return err
		}
	}
}

// endNamedFields passes the rest of the last line, of which one byte has been read.
func (s *scanner) endNamedFields(h *header, last byte) (err error) {
	if min(h.width, h.height, h.depth, h.maxval) == 0 {
		return fmt.Errorf("%w: the PAM header lacks its size, its depth or its greatest value", media.ErrMalformed)
	}
	for last != '\n' && err == nil {
		last, err = s.rawByte()
	}
	return err
}

// tupleTypes gives the components of each, without the alpha that a suffix may add.
var tupleTypes = map[string][]pixfmt.ComponentType{
	"BLACKANDWHITE": {pixfmt.Monochrome},
	"GRAYSCALE":     {pixfmt.Monochrome},
	"RGB":           {pixfmt.Red, pixfmt.Green, pixfmt.Blue},
	"CMYK":          {pixfmt.Cyan, pixfmt.Magenta, pixfmt.Yellow, pixfmt.Key},
}

// namedTypes returns the components that the tuple type names, or none if it is unknown or names too many.
func (h *header) namedTypes() []pixfmt.ComponentType {
	name, hasAlpha := strings.CutSuffix(h.tupleType, "_ALPHA")
	types := slices.Clone(tupleTypes[name])
	if types != nil && hasAlpha {
		types = append(types, pixfmt.Alpha)
	}
	if len(types) > h.depth {
		return nil
	}
	return types
}

func (h *header) bits() int {
	if h.kind.isFloat() {
		return 32
	}
	return bits.Len(uint(h.maxval))
}

func (h *header) valueSize() int { return (h.bits() + 7) / 8 }

// rowSize is in bytes. The plain formats are given as the others store their values.
func (h *header) rowSize() int64 {
	if h.kind == bitmap {
		return (int64(h.width) + 7) / 8
	}
	return int64(h.width) * int64(h.depth) * int64(h.valueSize())
}

func (h *header) picture() *media.Picture {
	c := pixfmt.Component{Type: pixfmt.Monochrome, Bits: h.bits()}
	layout := pixfmt.Layout{LittleEndian: h.scale < 0}
	if h.kind.isFloat() {
		c.Format = pixfmt.Float
	}
	if layout.LittleEndian || c.Bits%8 != 0 && h.kind != bitmap {
		c.AlignSize = h.valueSize()
	}
	if h.depth > 1 {
		layout.Interleave = pixfmt.InterleavePixel
	}
	layout.Components = slices.Repeat([]pixfmt.Component{c}, h.depth)
	for i, t := range h.namedTypes() {
		layout.Components[i].Type = t
	}
	p := media.NewPicture(layout, h.width, h.height)
	if h.maxval&(h.maxval+1) != 0 {
		// White is not the greatest value of so many bits.
		for i := range h.depth {
			level := media.Level{Component: media.ComponentIndex(i), Clip: true, White: int32(h.maxval)}
			p.Levels = append(p.Levels, level)
		}
	}
	return p
}
