package dpx

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
)

// This file has the fields that describe an image and do not change how it is shown. Those that
// only say how the file was written are left out: its name, its date and its place in a sequence.

// textField is a string of the header.
type textField struct {
	name string
	at   place
	size int
}

var (
	fileName    = textField{"file name", 36, 100}
	fileTime    = textField{"file time", 136, 24}
	creator     = textField{"Creator", 160, 100}
	description = textField{"Element Description", atFirstElement + atDescription, 32}
	sourceName  = textField{"the DPX source file name", 1432, 100}
	sourceTime  = textField{"the DPX source time", 1532, 24}
	inputDevice = textField{"Input Device", 1556, 32}
	frameID     = textField{"the DPX frame identification", 1732, 32}
	keycode     = []textField{
		{"maker", 1664, 2}, {"type", 1666, 2}, {"perforations", 1668, 2}, {"prefix", 1670, 6}, {"count", 1676, 4},
	}
)

// tagFields are true of a whole sequence. They are tags, under FFmpeg's names where it has any.
var tagFields = []textField{
	creator,
	{"project", 260, 200},
	{"copyright", 460, 200},
	description,
	inputDevice,
	{"Input Device Serial", 1588, 32},
	{"Film Format", 1680, 32},
	{"Slate", 1764, 100},
}

func (f textField) read(h header) string { return h.text(f.at, f.size) }

func (f textField) write(h header, text string) { h.setText(f.at, f.size, text) }

// programs match a creator that is the program that wrote the file, and not a person or an institution.
var programs = regexp.MustCompile(`(?i)\d\.\d|\b(` + strings.Join([]string{
	ownName, "lavc", "ffmpeg", "openimageio", "graphicsmagick", "imagemagick", "djv", "blender", "rawcooked",
	"nuke", "shake", "fusion", "davinci", "resolve", "blackmagic", "cintel", "adobe", "autodesk", "discreet",
	"flame", "lustre", "baselight", "filmlight", "northlight", "assimilate", "scratch", "nucoda", "phoenix",
	"diamant", "colorfront", "clipster", "quantel", "arri", "arriscan", "lasergraphics", "scanity", "dft",
}, "|") + `)\b`)

// ownName is the creator of a file that has no other.
const ownName = "uncv"

// numberField is one or more numbers of the header that belong together.
type numberField struct {
	name string
	kind numberKind
	at   []place
	// isWritten means that it stays true of every frame and of any part of it, so that a DPX output keeps it.
	isWritten bool
}

type numberKind uint8

const (
	kindU8 numberKind = iota
	kindU16
	kindU32
	kindReal
)

var numberFields = []numberField{
	{"reference quantities", kindReal, []place{atFirstElement + atLowQuantity, atFirstElement + atHighQuantity}, true},
	{"offset in the source", kindU32, []place{1408, 1412}, false},
	{"border", kindU16, []place{1620, 1622, 1624, 1626}, false},
	{"scanned size", kindReal, []place{1636, 1640}, true},
	{"shutter angle", kindReal, []place{1728}, true},
	{"timecode's user bits", kindU32, []place{atUserBits}, false},
	{"field number", kindU8, []place{1929}, false},
	{"video signal standard", kindU8, []place{1930}, true},
	{"sampling rates", kindReal, []place{1932, 1936}, true},
	{"time offset", kindReal, []place{1944}, true},
	{"gamma", kindReal, []place{1948}, true},
	{"black gain", kindReal, []place{1956}, true},
	{"breakpoint", kindReal, []place{1960}, true},
	{"integration time", kindReal, []place{1968}, true},
}

// These say nothing while they agree with the image's own size, or count one frame.
var (
	centre       = numberField{"centre in the source", kindReal, []place{1416, 1420}, false}
	originalSize = numberField{"size of the source", kindU32, []place{1424, 1428}, true}
	heldCount    = numberField{"held count", kindU32, []place{1720}, false}
)

func (f numberField) extraName() string { return "the DPX " + f.name }

// read returns the numbers in words, or nothing if each is zero or undefined.
func (f numberField) read(h header) string {
	var numbers []float64
	for _, at := range f.at {
		numbers = append(numbers, f.kind.read(h, at))
	}
	if !slices.ContainsFunc(numbers, func(n float64) bool { return n != 0 }) {
		return ""
	}
	return f.kind.inWords(numbers...)
}

func (k numberKind) read(h header, at place) float64 {
	switch {
	case k == kindU8 && h.u8(at) != undefined8:
		return float64(h.u8(at))
	case k == kindU16 && h.u16(at) != undefined16:
		return float64(h.u16(at))
	case k == kindU32:
		return float64(h.count(at))
	case k == kindReal:
		return h.real(at)
	default:
		return 0
	}
}

func (k numberKind) inWords(numbers ...float64) string {
	precision := 64
	if k == kindReal {
		precision = 32
	}
	var words []string
	for _, n := range numbers {
		words = append(words, strconv.FormatFloat(n, 'f', -1, precision))
	}
	return strings.Join(words, " ")
}

// write is the reverse of [numberField.read].
func (f numberField) write(h header, value string) {
	words := strings.Fields(value)
	for i := range min(len(words), len(f.at)) {
		n, _ := strconv.ParseFloat(words[i], 64) // read has written it
		switch f.kind {
		case kindU8:
			h.setU8(f.at[i], uint8(n))
		case kindU16:
			h.setU16(f.at[i], uint16(n))
		case kindU32:
			h.setU32(f.at[i], uint32(n))
		case kindReal:
			h.setReal(f.at[i], n)
		}
	}
}

// readDescription fills in all that the header says beside the picture.
func (r *imageReader) readDescription(chosen part, p *media.Picture) {
	r.readTime()
	r.readUnlabelled(chosen, p)
	r.readTexts()
	r.readNumbers()
}

// readUnlabelled lists what bears on the look of the picture and is not among its labels.
func (r *imageReader) readUnlabelled(chosen part, p *media.Picture) {
	h := r.header
	for i, e := range chosen.elements {
		n := chosen.first + i
		for _, extra := range slices.Concat(unlabelledColour(h, n), unusualLevels(h, n, e)) {
			if !hasExtra(r.result.Extras, extra) {
				r.hold(extra)
			}
		}
		if e.descriptor == composite {
			r.hold(raster.Property("the DPX descriptor (composite video)", "composite video"))
		}
	}
	if code := h.u16(atOrientation); int(code) >= len(orientations) && code != undefined16 {
		r.hold(raster.Property("the DPX orientation, which has no known meaning", fmt.Sprint(code)))
	}
	if p.Fields.Scan == media.Interlaced {
		r.note("DPX does not say which field comes first, so the image is taken as %v", p.Fields)
	}
	if key := h.count(atEncryptionKey); key != 0 {
		r.note("the DPX header has an encryption key; the values are taken as they are stored")
		r.hold(raster.Property("the DPX encryption key", fmt.Sprint(key)))
	}
}

func (r *imageReader) readTexts() {
	h := r.header
	// This program repeats the element's codes as its description, and names whatever file it was given as the source.
	fillsFieldsItself := strings.HasPrefix(creator.read(h), "GraphicsMagick")
	for _, f := range tagFields {
		text := f.read(h)
		isStamp := f == creator && programs.MatchString(text) || f == description && fillsFieldsItself
		if text != "" && !isStamp {
			r.result.Tags = append(r.result.Tags, media.Tag{Key: f.name, Value: text})
		}
	}
	if !fillsFieldsItself {
		// A writer without a source names the file itself.
		r.holdUnless(sourceName.name, sourceName.read(h), fileName.read(h))
		r.holdUnless(sourceTime.name, sourceTime.read(h), fileTime.read(h))
	}
	r.holdUnless(frameID.name, frameID.read(h), "")
	var code []string
	for _, f := range keycode {
		code = append(code, f.read(h))
	}
	if text := strings.Join(code, " "); strings.Trim(text, "0 ") != "" {
		r.hold(raster.Property("the DPX keycode", text))
	}
}

func (r *imageReader) readNumbers() {
	h := r.header
	for _, f := range numberFields {
		r.holdUnless(f.extraName(), f.read(h), "")
	}
	width, height := float64(r.size.X), float64(r.size.Y)
	r.holdUnless(centre.extraName(), centre.read(h), centre.kind.inWords(width/2, height/2))
	r.holdUnless(originalSize.extraName(), originalSize.read(h), originalSize.kind.inWords(width, height))
	r.holdUnless(heldCount.extraName(), heldCount.read(h), "1")
}

// holdUnless lists a value, unless it is empty or says only what is known without it.
func (r *imageReader) holdUnless(name, value, known string) {
	if value != "" && value != known {
		r.hold(raster.Property(name, value))
	}
}

// writeDescription fills in the texts, and the numbers that came from a DPX file.
func writeDescription(h header, from *raster.Header) {
	others := []textField{fileName, fileTime, sourceName, sourceTime, frameID}
	for _, f := range slices.Concat(tagFields, keycode, others) {
		f.write(h, "")
	}
	creator.write(h, ownName)
	for _, f := range tagFields {
		for _, tag := range from.Tags {
			// Matroska has keys in capitals, with underscores.
			if strings.EqualFold(strings.ReplaceAll(tag.Key, "_", " "), f.name) {
				f.write(h, tag.Value)
			}
		}
	}
	for _, f := range append(slices.Clip(numberFields), originalSize) {
		for _, extra := range from.Extras {
			if f.isWritten && extra.Name == f.extraName() {
				f.write(h, extra.Value)
			}
		}
	}
}
