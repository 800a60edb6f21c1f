package mux

import (
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/media"
)

// headerSize is the room for ftyp and the header of mdat, whatever brands are added.
func (w *Writer) headerSize() int64 {
	const (
		fixedPart = 64
		alignment = 64
	)
	size := 4*len(w.options.Movie.Brands) + fixedPart
	return int64((size + alignment - 1) / alignment * alignment)
}

// writeHeader writes ftyp, a free box that takes up the spare room, and the header of mdat.
func (w *Writer) writeHeader(final bool) {
	var b box.Writer
	moviebox.WriteBrands(&b, w.brands())
	mdat := dataHeader(w.end - w.headerSize())
	if !final {
		clear(mdat[:4]) // a size of zero reaches to the end of the file
	}
	b.Box("free", func() { b.Zeros(int(w.headerSize()) - len(b.Data) - len(mdat)) })
	_, err := w.to.WriteAt(append(b.Data, mdat...), 0)
	_ = w.fail(err)
}

// dataHeader returns the header of an mdat with so many bytes.
func dataHeader(size int64) []byte {
	var b box.Writer
	if size+box.HeaderSize <= math.MaxUint32 {
		b.U32(uint32(size + box.HeaderSize))
		b.Code("mdat")
		return b.Data
	}
	b.U32(1) // a 64-bit size follows the type
	b.Code("mdat")
	b.Uint(8, uint64(size+2*box.HeaderSize))
	return b.Data
}

// brands keeps the caller's brands but for those that would not be true.
func (w *Writer) brands() []media.FourCC {
	if w.options.Format == QuickTime {
		return []media.FourCC{"qt  "}
	}
	hasImage := slices.ContainsFunc(w.items, func(i *itembox.Item) bool { return i.Primary })
	untrue := []media.FourCC{"qt  ", "miaf", "mif3", "iso6", "dash", "cmfc", "avc1"}
	// The brands that the content calls for go before the caller's, where the first is the major brand, or after.
	var leading, trailing []media.FourCC
	switch {
	case !hasImage:
		untrue = append(untrue, "mif1", "mif2", "heif", "heic", "heix", "avif")
	case w.options.Format == HEIF:
		leading = append(leading, "mif1")
	default:
		trailing = append(trailing, "mif1")
	}
	switch {
	case len(w.tracks) == 0 && hasImage:
		untrue = append(untrue, "msf1", "iso8", "isom")
	case w.options.Format == HEIF:
		leading = append([]media.FourCC{"msf1"}, leading...)
		// HEIF requires iso8 of every image sequence.
		trailing = append(trailing, "iso8", "isom")
	case w.fragments != nil:
		// Offsets that count from the moof are not part of isom.
		leading = []media.FourCC{"iso6"}
		untrue = append(untrue, "isom", "iso2", "mp41")
	default:
		trailing = append([]media.FourCC{"isom"}, trailing...)
	}
	isUntrue := func(b media.FourCC) bool { return slices.Contains(untrue, b) }
	given := slices.DeleteFunc(slices.Clone(w.options.Movie.Brands), isUntrue)
	return moviebox.Distinct(slices.Concat(leading, given, trailing))
}
