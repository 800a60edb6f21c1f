package fits

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// array is the values of a unit, as frames.
type array struct {
	picture *media.Picture
	frames  int64
	data    media.Data
	// name is the unit's, and meaning is what its cards say of the numbers.
	name, meaning string
}

// upsideDown turns a picture whose first row is at the bottom upright.
var upsideDown = media.Orientation{Turns: 2, Mirror: true}

func (u *unit) array(limits media.Limits) (*array, error) {
	switch {
	case u.isTileCompressed():
		return nil, fmt.Errorf("%w: a tile-compressed FITS image (%q); funpack expands it",
			media.ErrUnsupported, u.header.text("ZCMPTYPE"))
	case !u.isImage():
		return nil, fmt.Errorf("%w: item %d (%s) is not an image", media.ErrUnsupported, u.id, u.role())
	}
	// A spectrum has one row, and a plain image one plane.
	axes := slices.Concat(u.axes, []int64{1, 1})
	width, height := axes[0], axes[1]
	bands := axes[2]
	if u.planesAreFrames(bands) {
		bands = 1
	}
	if max(width, height) > math.MaxInt32 {
		return nil, fmt.Errorf("%w: a FITS image of %dx%d is too large", media.ErrUnsupported, width, height)
	}
	err := cmp.Or(limits.Check(media.LimitPixels, width*height), limits.Check(media.LimitComponents, bands))
	if err != nil {
		return nil, err
	}
	a := &array{frames: product(axes[2:]...) / bands, data: u.data, name: u.header.text("EXTNAME")}
	a.meaning = fmt.Sprintln(u.scale(), u.offset(), u.header.text("BLANK"))
	a.picture = media.NewPicture(u.layout(int(bands)), int(width), int(height))
	// Programs for astrophotography say so if they break the convention.
	if u.header.text("ROWORDER") != "TOP-DOWN" {
		a.picture.Orientation = upsideDown
	}
	if u.swapsSignedness() {
		a.data = raster.Altered(u.data, u.flipTopBits)
	}
	return a, nil
}

func (a *array) frame(n int64) raster.Frame {
	size := a.data.Size / a.frames
	return raster.Frame{Picture: a.picture, Data: a.data.Slice(n*size, size)}
}

// planesAreFrames reports whether the third axis is time, or too long to be bands.
func (u *unit) planesAreFrames(planes int64) bool {
	timeAxes := []string{"TIME", "UTC", "TAI", "TT", "TDB", "MJD", "JD"}
	mostBands := media.DefaultLimits().Max(media.LimitComponents)
	return slices.Contains(timeAxes, u.header.text("CTYPE3")) || planes > mostBands
}

func (u *unit) isRGB() bool {
	return u.header.text("CTYPE3") == "RGB" && len(u.axes) >= 3 && (u.axes[2] == 3 || u.axes[2] == 4)
}

func (u *unit) layout(bands int) pixfmt.Layout {
	c := pixfmt.Component{Type: pixfmt.Monochrome, Bits: 8 * u.valueSize()}
	// Bytes are unsigned and all wider integers signed, unless an offset says otherwise.
	isSigned := (u.bitpix > 8) != u.swapsSignedness()
	switch {
	case u.bitpix < 0:
		c.Format = pixfmt.Float
	case isSigned:
		c.Format = pixfmt.Signed
	}
	l := pixfmt.Layout{Components: slices.Repeat([]pixfmt.Component{c}, bands)}
	if u.isRGB() {
		for i, t := range []pixfmt.ComponentType{pixfmt.Red, pixfmt.Green, pixfmt.Blue, pixfmt.Alpha}[:bands] {
			l.Components[i].Type = t
		}
	}
	return l
}

func (u *unit) scale() string  { return cmp.Or(u.header.text("BSCALE"), "1") }
func (u *unit) offset() string { return cmp.Or(u.header.text("BZERO"), "0") }

// swapsSignedness reports whether the offset is the one by which FITS says unsigned or, for bytes, signed.
func (u *unit) swapsSignedness() bool {
	halfRange := math.Ldexp(1, u.bitpix-1)
	if u.bitpix == 8 {
		halfRange = -halfRange
	}
	return u.bitpix > 0 && equals(u.scale(), 1) && equals(u.offset(), halfRange)
}

// isScaled reports whether the physical values are not those that the frames give.
func (u *unit) isScaled() bool {
	return !u.swapsSignedness() && (!equals(u.scale(), 1) || !equals(u.offset(), 0))
}

// flipTopBits adds half the range to each big-endian value.
func (u *unit) flipTopBits(part []byte, offset int64) error {
	size := u.valueSize()
	for i := (size - int(offset%int64(size))) % size; i < len(part); i += size {
		part[i] ^= 0x80
	}
	return nil
}
