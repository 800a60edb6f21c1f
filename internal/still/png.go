package still

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/exif"
	"github.com/uncv-go/uncv/media"
)

const pngSignature = "\x89PNG\r\n\x1a\n"

// The bits of a PNG's colour type.
const (
	pngHasPalette = 1
	pngHasAlpha   = 4
)

// decodersChunks are those that the decoder uses, or that are no content: the time of
// the last change, hints on choosing a palette, and Apple's index for decoding in parallel.
var decodersChunks = []string{
	"IDAT", "PLTE", "acTL", "fcTL", "fdAT", "sTER", "tIME", "hIST", "sPLT", "iDOT",
}

// pngReading has the chunks whose meaning depends on others.
type pngReading struct {
	*reading
	bits, colourType int64
	// gamma and chromaticities only count if no newer chunk states the colour.
	gamma, chromaticities []byte
	hasNewerColour        bool
	// expanded counts the bytes that compressed texts have given.
	expanded int64
}

// readPNG also takes a run of chunks without the signature, as FFmpeg gives those of an animation.
func readPNG(r *reading, file []byte) error {
	const checksumSize = 4
	r.HasAllTags = true
	p := pngReading{reading: r}
	c := bigEndian(file)
	c.skip(pngSignature)
	for c.hasMore() {
		size := c.u32()
		name := string(c.take(4))
		content := c.take(size)
		c.take(checksumSize)
		// Zeros would read as one empty chunk after another, by the million.
		isEnd := name == "IEND" || size == 0 && name == "\x00\x00\x00\x00"
		if isEnd && !isPadding(c.rest) {
			r.dropsBytes(trailerName, c.rest)
		}
		if c.isCut || isEnd {
			break
		}
		if err := p.chunk(name, content); err != nil {
			return err
		}
	}
	if !p.hasNewerColour {
		p.takeOlderColour()
	}
	return nil
}

func (p *pngReading) chunk(name string, content []byte) error {
	c := bigEndian(content)
	switch name {
	case "IHDR":
		p.header(c)
	case "CgBI":
		return cannotRead("Apple's variant of PNG (CgBI)")
	case "tEXt", "zTXt", "iTXt":
		return p.text(name, content)
	case "eXIf":
		p.takeExif(content)
	case "pHYs":
		p.density(c)
	case "tRNS":
		p.transparency(c)
	case "sBIT":
		p.significantBits(content)
	case "oFFs":
		p.offset(c)
	case "bKGD":
		p.background(content)
	case "gAMA":
		p.gamma = content
	case "cHRM":
		p.chromaticities = content
	case "sRGB", "iCCP":
		p.hasNewerColour = true
	case "cICP":
		p.codePoints(c)
	case "mDCV", "mDCv":
		p.Mastering = masteringOf(c)
	case "cLLI", "cLLi":
		p.ContentLight = contentLightOf(c)
	default:
		if !slices.Contains(decodersChunks, name) {
			p.dropsBytes(fmt.Sprintf("the PNG chunk %q", name), content)
		}
	}
	return nil
}

func (p *pngReading) header(c *cursor) {
	const sizeBytes = 8
	c.take(sizeBytes)
	p.bits = c.u8()
	p.colourType = c.u8()
	if p.isScaledGrey() {
		p.note("FFmpeg's decoder scales the %d-bit values up to 8 bits, which loses nothing", p.bits)
	}
}

func (p *pngReading) isScaledGrey() bool { return p.colourType == 0 && (p.bits == 2 || p.bits == 4) }

func (p *pngReading) density(c *cursor) {
	const metre = 1
	x := c.u32()
	y := c.u32()
	// Without a unit it is the shape of a pixel, which the decoder gives.
	if c.u8() == metre {
		p.resolution = exif.ResolutionPerMetre(x, y)
	}
}

func (p *pngReading) offset(c *cursor) {
	x := c.s32()
	y := c.s32()
	if x != 0 || y != 0 {
		p.drops("the position on the page (oFFs)", fmt.Sprintf("%d,%d in the unit %d", x, y, c.u8()))
	}
}

// transparency looks at the one value that is transparent. The decoder makes alpha of it, but
// looks for it among the scaled values, where only zero is still itself.
func (p *pngReading) transparency(c *cursor) {
	isBilevel := p.colourType == 0 && p.bits == 1
	if isBilevel || p.isScaledGrey() && c.u16() != 0 {
		p.alters("does not make the transparent value (tRNS) of a %d-bit grey image transparent", p.bits)
	}
}

func (p *pngReading) significantBits(content []byte) {
	stored := p.bits
	if p.colourType&pngHasPalette != 0 {
		stored = 8
	}
	if slices.ContainsFunc(content, func(bits byte) bool { return int64(bits) != stored }) {
		p.drops("the number of significant bits (sBIT)", fmt.Sprintf("%d", content))
	}
}

// background only matters where it can show through, and many programs write white or black unasked.
func (p *pngReading) background(content []byte) {
	white := []byte{0, 0xFF}
	if p.bits == 16 {
		white = []byte{0xFF, 0xFF}
	}
	isWhite := bytes.Equal(content, bytes.Repeat(white, len(content)/2))
	isBlack := bytes.Equal(content, make([]byte, len(content)))
	if p.colourType&pngHasAlpha != 0 && !isWhite && !isBlack {
		p.drops("the background colour (bKGD)", fmt.Sprintf("%x", content))
	}
}

func (p *pngReading) codePoints(c *cursor) {
	p.hasNewerColour = true
	p.Colour.Primaries = media.Primaries(c.u8())
	p.Colour.Transfer = media.Transfer(c.u8())
	c.take(1) // the matrix, which is always that of RGB
	if c.u8() == 0 {
		p.drops("the mark that the values have video's limited range (cICP)", "limited")
	}
}

func (p *pngReading) takeOlderColour() {
	const unit, usualGamma = 100000, 45455
	// Programs round the usual one in either direction.
	if gamma := bigEndian(p.gamma).u32(); gamma != 0 && gamma != usualGamma && gamma != usualGamma-1 {
		p.addTag("gamma", fmt.Sprintf("%d/%d", gamma, unit))
	}
	c := bigEndian(p.chromaticities)
	var points chromaticities
	// White comes first.
	for _, i := range []int{6, 7, 0, 1, 2, 3, 4, 5} {
		points[i] = float64(c.u32()) / unit
	}
	if !c.isCut {
		p.takeChromaticities(points)
	}
}

func masteringOf(c *cursor) *media.MasteringDisplay {
	var m media.MasteringDisplay
	for _, point := range []*media.Chromaticity{&m.Red, &m.Green, &m.Blue, &m.White} {
		point.X = uint16(c.u16())
		point.Y = uint16(c.u16())
	}
	m.MaxLuminance = uint32(c.u32())
	m.MinLuminance = uint32(c.u32())
	return &m
}

func contentLightOf(c *cursor) *media.ContentLight {
	const unit = 10000
	level := func() uint16 { return uint16(min(c.u32()/unit, 1<<16-1)) }
	return &media.ContentLight{Max: level(), MaxAverage: level()}
}
