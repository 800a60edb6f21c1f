package pixfmt

import (
	"slices"
	"sync"
)

// PixelFormat is an FFmpeg pixel format and its home in the standard.
type PixelFormat struct {
	// Name is FFmpeg's, such as "yuv422p10le".
	Name   string
	Layout Layout
	// Direct means that FFmpeg's planes are the layout's row groups, byte for
	// byte. Otherwise the values have to be rearranged.
	Direct bool
	// ChromaReplicated means that the standard lacks the format's subsampling,
	// so the layout holds each chroma value several times.
	ChromaReplicated bool
	// FullRange marks the formats whose name implies it (yuvj).
	FullRange bool
	// Bayer is the 2x2 colour pattern, row by row, of a Bayer format.
	Bayer [4]ComponentType
	// XYZ means that red, green and blue stand for CIE X, Y and Z.
	XYZ bool
}

// plain reports whether the layout says all that the format's name does.
func (f PixelFormat) plain() bool {
	return f.Direct && !f.FullRange && !f.XYZ && !f.Layout.Has(FilterArray)
}

func (f PixelFormat) clone() PixelFormat {
	f.Layout = f.Layout.Clone()
	return f
}

var pixelFormats = sync.OnceValue(buildPixelFormats)

// PixelFormats returns the software pixel formats of FFmpeg 5.1 to 9. A given
// FFmpeg has only some of them.
func PixelFormats() []PixelFormat {
	formats := slices.Clone(pixelFormats())
	for i, f := range formats {
		formats[i] = f.clone()
	}
	return formats
}

// LookupPixelFormat finds a pixel format by name. A name that lacks its byte
// order means the little-endian one.
func LookupPixelFormat(name string) (PixelFormat, bool) {
	if f, ok := findPixelFormat(func(f PixelFormat) bool { return f.Name == name }); ok {
		return f, true
	}
	return findPixelFormat(func(f PixelFormat) bool { return f.Name == name+"le" })
}

// PixelFormat returns the FFmpeg pixel format that has the layout's bytes.
// Formats that also imply labels (yuvj, xyz, Bayer) are never the answer.
func (l Layout) PixelFormat() (PixelFormat, bool) {
	canonical := l.canonical()
	sameValue := func(a, b Component) bool { return a.Type == b.Type && a.Bits == b.Bits }
	return findPixelFormat(func(f PixelFormat) bool {
		// The cheap test comes first, and rules out nearly every format.
		if !slices.EqualFunc(f.Layout.Components, l.Components, sameValue) {
			return false
		}
		return f.plain() && f.Layout.canonical().Equal(canonical)
	})
}

func findPixelFormat(match func(PixelFormat) bool) (PixelFormat, bool) {
	formats := pixelFormats()
	if i := slices.IndexFunc(formats, match); i >= 0 {
		return formats[i].clone(), true
	}
	return PixelFormat{}, false
}
