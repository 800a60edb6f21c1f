package pixfmt

import (
	"fmt"
	"strings"
)

// formatTable collects pixel formats. Where several have the same planes, the
// one that most codecs take comes first.
type formatTable []PixelFormat

func buildPixelFormats() []PixelFormat {
	var t formatTable
	t.addPlanar()
	t.addSemiPlanar()
	t.addPackedYCbCr()
	t.addPackedRGB()
	t.addSpecial()
	return t
}

// add adds a format whose bytes are those of a list of components and its options.
func (t *formatTable) add(name, layout string) {
	// A slip in the table leaves an empty layout, which the tests find.
	l, _ := parseFields(layout)
	*t = append(*t, PixelFormat{Name: name, Layout: l, Direct: true})
}

// addWords adds a format whose values each have a word, in both byte orders if
// that is wider than a byte. depth is the bits, with "f" for floats.
func (t *formatTable) addWords(name, types, depth, options string) {
	c, _ := parseComponent("M" + depth)
	align := fmt.Sprintf("@%d", c.ValueSize())
	if c.Bits == 8 {
		t.add(name, components(types, depth)+options)
		return
	}
	t.add(name+"le", components(types, depth+align)+options+":le")
	// Big-endian values that fill their words need no alignment.
	if c.Bits == c.ValueSize()*8 {
		align = ""
	}
	t.add(name+"be", components(types, depth+align)+options)
}

// addBlocks adds a format made of blocks, in both byte orders.
func (t *formatTable) addBlocks(name, layout string) {
	t.add(name+"le", layout+":block-le")
	t.add(name+"be", layout)
}

// addHigh adds a format whose values lie in the high bits of 16.
func (t *formatTable) addHigh(name, types, depth, options string) {
	if depth == "16" {
		t.addWords(name, types, depth, options)
		return
	}
	t.addBlocks(name, components(types, depth)+options+":block=2:block-pad-lsb")
}

// marking changes every format that add adds.
func (t *formatTable) marking(change func(*PixelFormat), add func()) {
	first := len(*t)
	add()
	for i := first; i < len(*t); i++ {
		change(&(*t)[i])
	}
}

// components puts a suffix after each type of a list: "R,G" and "8" give "R8,G8".
func components(types, suffix string) string {
	return strings.ReplaceAll(types, ",", suffix+",") + suffix
}

const planar = ":interleave=component"

func (t *formatTable) addPlanar() {
	for _, depth := range []string{"8", "9", "10", "12", "14", "16"} {
		// FFmpeg leaves a depth of 8 out of its names.
		suffix := strings.TrimPrefix(depth, "8")
		for _, sampling := range []string{"420", "422", "444"} {
			t.addWords("yuv"+sampling+"p"+suffix, "Y,Cb,Cr", depth, planar+":sampling="+sampling)
			lacksAlpha := depth == "14" || depth == "12" && sampling == "420"
			if !lacksAlpha {
				t.addWords("yuva"+sampling+"p"+suffix, "Y,Cb,Cr,A", depth, planar+":sampling="+sampling)
			}
		}
		t.addWords("gray"+suffix, "M", depth, "")
		t.addWords("gbrp"+suffix, "G,B,R", depth, planar)
		if depth != "9" {
			t.addWords("gbrap"+suffix, "G,B,R,A", depth, planar)
		}
	}
	t.add("yuv411p", "Y8,Cb8,Cr8:sampling=411")
	t.addWords("gray32", "M", "32", "")
	t.addWords("gbrap32", "G,B,R,A", "32", planar)
	for _, depth := range []string{"16", "32"} {
		t.addWords("grayf"+depth, "M", depth+"f", "")
		t.addWords("gbrpf"+depth, "G,B,R", depth+"f", planar)
		t.addWords("gbrapf"+depth, "G,B,R,A", depth+"f", planar)
	}
	for _, depth := range []string{"10", "12"} {
		t.addHigh("yuv444p"+depth+"msb", "Y,Cb,Cr", depth, planar)
		t.addHigh("gbrp"+depth+"msb", "G,B,R", depth, planar)
	}
}

func (t *formatTable) addSemiPlanar() {
	const (
		mixed420 = ":sampling=420:interleave=mixed"
		mixed422 = ":sampling=422:interleave=mixed"
	)
	t.add("nv12", "Y8,Cb8,Cr8"+mixed420)
	t.add("nv21", "Y8,Cr8,Cb8"+mixed420)
	t.add("nv16", "Y8,Cb8,Cr8"+mixed422)
	t.addWords("nv20", "Y,Cb,Cr", "10", mixed422)
	depths := []string{"10", "12", "16"}
	for _, depth := range depths {
		t.addHigh("p0"+depth, "Y,Cb,Cr", depth, mixed420)
		t.addHigh("p2"+depth, "Y,Cb,Cr", depth, mixed422)
	}
	// The standard interleaves chroma only when it is subsampled.
	t.marking(func(f *PixelFormat) { f.Direct = false }, func() {
		t.add("nv24", "Y8,Cb8,Cr8"+planar)
		t.add("nv42", "Y8,Cb8,Cr8"+planar)
		for _, depth := range depths {
			t.addWords("p4"+depth, "Y,Cb,Cr", depth, planar)
		}
	})
}

func (t *formatTable) addPackedYCbCr() {
	for _, format := range []struct{ name, types string }{
		{"uyvy422", "Cb,Y,Cr,Y"},
		{"yuyv422", "Y,Cb,Y,Cr"},
		{"yvyu422", "Y,Cr,Y,Cb"},
		{"uyyvyy411", "Cb,Y,Y,Cr,Y,Y"},
		{"vuya", "Cr,Cb,Y,A"},
		{"vuyx", "Cr,Cb,Y,X"},
		{"ayuv", "A,Y,Cb,Cr"},
		{"uyva", "Cb,Y,Cr,A"},
		{"vyu444", "Cr,Y,Cb"},
		{"ya8", "M,A"},
	} {
		t.addWords(format.name, format.types, "8", "")
	}
	t.addWords("ya16", "M,A", "16", "")
	t.addWords("yaf16", "M,A", "16f", "")
	t.addWords("yaf32", "M,A", "32f", "")
	t.addWords("ayuv64", "A,Y,Cb,Cr", "16", "")
	for _, depth := range []string{"10", "12", "16"} {
		t.addHigh("y2"+depth, "Y,Cb,Y,Cr", depth, "")
	}
	t.addHigh("xv36", "Cb,Y,Cr,X", "12", "")
	t.addHigh("xv48", "Cb,Y,Cr,X", "16", "")
	t.addBlocks("xv30", "X2,Cr10,Y10,Cb10:block=4")
	t.addBlocks("v30x", "Cr10,Y10,Cb10,X2:block=4")
}

func (t *formatTable) addPackedRGB() {
	for _, order := range []string{"rgb", "bgr"} {
		// types is "R,G,B" or "B,G,R".
		types := strings.ToUpper(strings.Join(strings.Split(order, ""), ","))
		depths := func(first, second, third int) string {
			return fmt.Sprintf("%c%d,G%d,%c%d", types[0], first, second, types[4], third)
		}
		t.addWords(order+"24", types, "8", "")
		t.addWords(order+"a", types+",A", "8", "")
		t.addWords("a"+order, "A,"+types, "8", "")
		t.addWords(order+"0", types+",X", "8", "")
		t.addWords("0"+order, "X,"+types, "8", "")
		t.addWords(order+"48", types, "16", "")
		t.addWords(order+"a64", types+",A", "16", "")
		t.addBlocks(order+"565", depths(5, 6, 5)+":block=2")
		t.addBlocks(order+"555", "X1,"+depths(5, 5, 5)+":block=2")
		t.addBlocks(order+"444", "X4,"+depths(4, 4, 4)+":block=2")
		t.addBlocks("x2"+order+"10", "X2,"+depths(10, 10, 10)+":block=4")
		t.add(order+"4", depths(1, 2, 1))
		t.add(order+"4_byte", "X4,"+depths(1, 2, 1))
	}
	t.add("rgb8", "R3,G3,B2")
	t.add("bgr8", "B2,G3,R3")
	t.addWords("rgb96", "R,G,B", "32", "")
	t.addWords("rgba128", "R,G,B,A", "32", "")
	for _, depth := range []string{"16", "32"} {
		t.addWords("rgbf"+depth, "R,G,B", depth+"f", "")
		t.addWords("rgbaf"+depth, "R,G,B,A", depth+"f", "")
	}
}

func (t *formatTable) addSpecial() {
	t.add("pal8", "P8")
	t.add("monob", "M1")
	// In monow a set bit is black.
	t.marking(func(f *PixelFormat) { f.Direct = false }, func() { t.add("monow", "M1") })
	t.marking(func(f *PixelFormat) { f.XYZ = true }, func() { t.addHigh("xyz12", "R,G,B", "12", "") })
	t.marking(func(f *PixelFormat) { f.FullRange = true }, func() {
		for _, sampling := range samplingNames {
			t.add("yuvj"+sampling+"p", "Y8,Cb8,Cr8"+planar+":sampling="+sampling)
		}
	})
	t.marking(func(f *PixelFormat) {
		f.Direct = false
		f.ChromaReplicated = true
		f.FullRange = strings.HasPrefix(f.Name, "yuvj")
	}, func() {
		// The standard has neither 4:1:0 nor 4:4:0.
		t.add("yuv410p", "Y8,Cb8,Cr8:sampling=420")
		t.add("yuv440p", "Y8,Cb8,Cr8"+planar)
		t.add("yuvj440p", "Y8,Cb8,Cr8"+planar)
		t.addWords("yuv440p10", "Y,Cb,Cr", "10", planar)
		t.addWords("yuv440p12", "Y,Cb,Cr", "12", planar)
	})
	for _, pattern := range []string{"bggr", "rggb", "gbrg", "grbg"} {
		t.marking(func(f *PixelFormat) {
			for i := range f.Bayer {
				f.Bayer[i] = ComponentType(indexFold(typeNames, pattern[i:i+1]))
			}
			f.Layout.NamedPattern = strings.ToUpper(pattern[:2] + "/" + pattern[2:])
		}, func() {
			t.addWords("bayer_"+pattern+"8", "FA", "8", "")
			t.addWords("bayer_"+pattern+"16", "FA", "16", "")
		})
	}
}
