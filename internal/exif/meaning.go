package exif

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// Meaning is what Exif or XMP says, whichever file it is in. It leaves out byte order and
// offsets, the orientation, the thumbnail, and the name of the program that wrote it.
type Meaning struct {
	// Words are equal if the meanings are.
	Words string
	// IsBlank means that it has only what programs write when they have nothing to say.
	IsBlank bool
	// IsResolution means that it has only that, as if it came from a header and not from Exif.
	IsResolution bool
}

// MeaningOf returns false for other metadata, and for Exif that cannot be read in full.
// Only their bytes can be compared.
func MeaningOf(m raster.Metadata) (Meaning, bool) {
	if IsXMP(m.Type, m.ContentType) {
		return Meaning{Words: "XMP, " + text.Digest(XMP(m.Data).content())}, true
	}
	if m.Type != media.ItemExif {
		return Meaning{}, false
	}
	fields, err := FieldsOf(m.Data)
	isUnseen := func(e media.Extra) bool { return e.Value == "" }
	if err != nil || slices.ContainsFunc(fields.Left, isUnseen) {
		return Meaning{}, false
	}
	return fields.Meaning(), true
}

// Meaning returns what the fields say.
func (f Fields) Meaning() Meaning {
	lines := f.lines()
	for _, e := range f.Left {
		lines = append(lines, e.Name+e.Value)
	}
	sum := sha256.Sum256([]byte(strings.Join(lines, "\n")))
	return Meaning{
		Words:        fmt.Sprintf("%s, digest %x", text.Count(len(lines), "tag"), sum[:16]),
		IsBlank:      len(f.Left) == 0 && isBlank(f.Main),
		IsResolution: len(f.Left) == 0 && hasUnit(f.Main) && isBlank(f.Main.Without(ResolutionTags...)),
	}
}

// lines puts each field that says something into words, in one order.
func (f Fields) lines() []string {
	main := f.Main.Without(tagSoftware)
	switch {
	case hasResolution(main, exifsDefault):
		main = main.Without(ResolutionTags...)
	case unitOf(main) == Inch:
		main = main.Without(tagResolutionUnit)
	}
	return slices.Sorted(slices.Values(linesOf("", main)))
}

// OnlyNameTheWriter reports whether the fields are not worth a block.
func (f Fields) OnlyNameTheWriter() bool { return len(f.Main.Without(tagSoftware)) == 0 }

func isBlank(main ifd.Directory) bool {
	if hasDefaultResolution(main) {
		main = main.Without(ResolutionTags...)
	}
	// A date beside a program's name is when that program wrote the file.
	if main.Has(tagSoftware) {
		main = main.Without(tagModified)
	}
	says := func(f ifd.Field) bool { return !isFormality(f) }
	return len(main.Without(tagSoftware, tagExif)) == 0 && !slices.ContainsFunc(main.Get(tagExif).Child, says)
}

func linesOf(path string, d ifd.Directory) []string {
	var lines []string
	for _, f := range d {
		name := fmt.Sprintf("%s/%d", path, f.Tag)
		if f.Child != nil {
			lines = append(lines, linesOf(name, f.Child)...)
		} else {
			lines = append(lines, name+" "+valueOf(f))
		}
	}
	return lines
}

// valueOf gives equal numbers equal words, whatever their types.
func valueOf(f ifd.Field) string {
	switch f.Type {
	case ifd.ASCII, ifd.UTF8:
		return text.Digest(bytes.TrimRight(f.Value, "\x00"))
	case ifd.Byte, ifd.Undefined:
		return text.Digest(f.Value)
	case ifd.Float, ifd.Double:
		return fmt.Sprint(f.Floats())
	case ifd.Rational:
		return fractions(ifd.Field{Type: ifd.Long, Value: f.Value}.Ints())
	case ifd.SignedRational:
		return fractions(ifd.Field{Type: ifd.SignedLong, Value: f.Value}.Ints())
	default:
		return fmt.Sprint(f.Ints())
	}
}

// fractions takes each numerator before its denominator.
func fractions(parts []int64) string {
	var words []string
	for pair := range slices.Chunk(parts, 2) {
		if pair[1] == 0 {
			words = append(words, fmt.Sprintf("%d/0", pair[0]))
		} else {
			words = append(words, big.NewRat(pair[0], pair[1]).RatString())
		}
	}
	return fmt.Sprint(words)
}
