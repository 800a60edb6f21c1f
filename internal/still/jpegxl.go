package still

import (
	"fmt"

	"github.com/uncv-go/uncv/internal/exif"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/text"
)

const jxlSignature = "\xFF\x0A"

func readJPEGXL(r *reading, file []byte) error {
	r.isTurnedAlready = true
	if c := bigEndian(file); c.skip(jxlSignature) {
		r.jxlMetadata(&jxlBits{data: c.rest})
		return nil
	}
	// The header may be spread over several boxes. It is far shorter than this.
	const longestHeader = 1 << 16
	var start []byte
	eachBox(file, func(name string, content []byte) {
		const counterSize = 4
		switch name {
		case "JXL ", "ftyp", "jxll", "jxli", "free":
		case "jxlp":
			content = content[min(counterSize, len(content)):]
			fallthrough
		case "jxlc":
			start = append(start, content[:min(len(content), longestHeader-len(start))]...)
		default:
			r.jxlBox(name, content)
		}
	})
	if c := bigEndian(start); c.skip(jxlSignature) {
		r.jxlMetadata(&jxlBits{data: c.rest})
	}
	return nil
}

func (r *reading) jxlBox(name string, content []byte) {
	block, err := exif.BlockOf(content)
	switch {
	case name == "Exif" && err == nil:
		r.takeExif(block)
	case name == "xml ":
		r.takeXMP(content)
	case name == "brob":
		r.dropsBytes(fmt.Sprintf("the compressed JPEG XL box %q", bigEndian(content).take(4)), content)
	default:
		r.dropsBytes(fmt.Sprintf("the JPEG XL box %q", name), content)
	}
}

// jxlMetadata reads the image's header as far as its first extra channel.
func (r *reading) jxlMetadata(b *jxlBits) {
	b.skipSize()
	allDefault := b.flag()
	if allDefault {
		return
	}
	hasExtraFields := b.flag()
	if hasExtraFields {
		b.skipExtraFields()
	}
	bits, isFloat := b.depth()
	b.flag() // whether 16 bits are enough to work in
	extraChannels := b.choice(jxlCode{0, 0}, jxlCode{1, 0}, jxlCode{2, 4}, jxlCode{1, 12})
	if isFloat {
		r.IsFloat = true
	} else {
		r.Depths = []int{bits}
	}
	if extraChannels > 0 && r.jxlFirstIsAlpha(b) {
		extraChannels--
	}
	if extraChannels > 0 {
		r.alters("drops or blends in %s", text.Count(extraChannels, "extra channel"))
	}
}

func (r *reading) jxlFirstIsAlpha(b *jxlBits) bool {
	const alpha = 0
	isPlainAlpha := b.flag()
	if isPlainAlpha {
		return true
	}
	if b.choice(jxlCode{0, 0}, jxlCode{1, 0}, jxlCode{2, 4}, jxlCode{18, 6}) != alpha {
		return false
	}
	b.depth()
	b.choice(jxlCode{0, 0}, jxlCode{3, 0}, jxlCode{4, 0}, jxlCode{1, 3}) // its subsampling
	nameSize := b.choice(jxlCode{0, 0}, jxlCode{0, 4}, jxlCode{16, 5}, jxlCode{48, 10})
	b.at += 8 * nameSize
	isPremultiplied := b.flag()
	if isPremultiplied {
		r.Extras = append(r.Extras, raster.Premultiplied)
	}
	return true
}

// jxlBits reads a codestream, lowest bit first. Past the end it gives zeros.
type jxlBits struct {
	data []byte
	at   int
}

// jxlCode is one of the four ways in which a field can be coded: a base, and so many bits to add to it.
type jxlCode struct{ base, bits int }

func (b *jxlBits) number(bits int) (n int) {
	for i := range bits {
		if b.at/8 < len(b.data) {
			n |= int(b.data[b.at/8]>>(b.at%8)&1) << i
		}
		b.at++
	}
	return n
}

func (b *jxlBits) flag() bool { return b.number(1) == 1 }

func (b *jxlBits) choice(codes ...jxlCode) int {
	code := codes[b.number(2)]
	return code.base + b.number(code.bits)
}

// skipChoice passes over a field whose four codes have so many bits.
func (b *jxlBits) skipChoice(bits ...int) { b.number(bits[b.number(2)]) }

// skipSides passes over a height, and the width unless a ratio stands for it.
func (b *jxlBits) skipSides(skipSide func(inEighths bool)) {
	const ratioBits = 3
	inEighths := b.flag()
	skipSide(inEighths)
	if b.number(ratioBits) == 0 {
		skipSide(inEighths)
	}
}

func (b *jxlBits) skipSize() {
	b.skipSides(func(inEighths bool) {
		if inEighths {
			b.number(5)
		} else {
			b.skipChoice(9, 13, 18, 30)
		}
	})
}

func (b *jxlBits) skipExtraFields() {
	b.number(3) // the orientation
	hasIntrinsicSize := b.flag()
	if hasIntrinsicSize {
		b.skipSize()
	}
	hasPreview := b.flag()
	if hasPreview {
		b.skipSides(func(inEighths bool) {
			if inEighths {
				b.skipChoice(0, 0, 5, 9)
			} else {
				b.skipChoice(6, 8, 10, 12)
			}
		})
	}
	isAnimated := b.flag()
	if isAnimated {
		// The two parts of the rate, the number of loops, and whether there are timecodes
		b.skipChoice(0, 0, 10, 30)
		b.skipChoice(0, 0, 8, 10)
		b.skipChoice(0, 3, 16, 32)
		b.flag()
	}
}

func (b *jxlBits) depth() (bits int, isFloat bool) {
	const exponentBits = 4
	if !b.flag() {
		return b.choice(jxlCode{8, 0}, jxlCode{10, 0}, jxlCode{12, 0}, jxlCode{1, 6}), false
	}
	bits = b.choice(jxlCode{32, 0}, jxlCode{16, 0}, jxlCode{24, 0}, jxlCode{1, 6})
	b.number(exponentBits)
	return bits, true
}
