package view

import (
	"slices"
	"strings"
	"sync"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// pixelFormats are those that every supported FFmpeg can take from a view. Where there is
// a planar one for some values it is the only one, so that FFmpeg's frame hash is ours.
var pixelFormats = sync.OnceValue(func() []pixfmt.PixelFormat {
	isUnusable := func(f pixfmt.PixelFormat) bool { return rawTag(f) == "" && carriers[f.Name] == nil }
	return slices.DeleteFunc(pixfmt.PixelFormats(), isUnusable)
})

// namedTags are those that follow no rule.
var namedTags = map[string]media.FourCC{
	"yuv420p": "I420", "yuv422p": "Y42B", "yuv444p": "444P", "yuv411p": "Y41B",
	"gray": "Y800", "ya8": "Y2\x00\x08", "monob": "B0W1", "pal8": "PAL\x08",
	"rgb565le": "RGB\x10", "rgb555le": "RGB\x0F", "rgb444le": "RGB\x0C", "rgb8": "RGB\x08", "bgr4_byte": "R4BY",
}

// isBarePlanes reports whether a format is planes of 8 to 16 unsigned bits, each value as a hash has it.
func isBarePlanes(f pixfmt.PixelFormat) bool {
	first := f.Layout.Components[0]
	isPlanar := len(f.Layout.Components) == 1 || f.Layout.Interleave == pixfmt.InterleaveComponent
	isLowInWord := strings.HasSuffix(f.Name, "le") && !strings.Contains(f.Name, "msb")
	isPlainValue := first.Format == pixfmt.Unsigned && (first.Bits == 8 || first.Bits <= 16 && isLowInWord)
	return isPlanar && isPlainValue && f.Direct && !f.FullRange
}

// rawTag returns the tag that FFmpeg's decoder of raw video knows a pixel format by, or nothing.
func rawTag(f pixfmt.PixelFormat) media.FourCC {
	if tag, isNamed := namedTags[f.Name]; isNamed {
		return tag
	}
	// The tag for gbrap14le came only with FFmpeg 6.1.
	if !isBarePlanes(f) || f.Name == "gbrap14le" {
		return ""
	}
	planes := f.Layout.Planes()
	bits := byte(planes[0].Bits)
	if f.Layout.Has(pixfmt.FilterArray) {
		firstRow := f.Layout.NamedPattern[:2]
		return media.FourCC([]byte{0xBA, firstRow[0], firstRow[1], bits})
	}
	// The rule is: a letter for the colours, the number of planes, the subsampling in decimal digits, and the depth.
	letter := byte('Y')
	if f.Layout.Has(pixfmt.Green) {
		letter = 'G'
	}
	across, down := f.Layout.Sampling.Factors()
	return media.FourCC([]byte{letter, '0' + byte(len(planes)), byte(10*(across-1) + down - 1), bits})
}
