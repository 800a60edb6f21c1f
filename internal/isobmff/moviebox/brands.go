package moviebox

import (
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// ReadBrands reads ftyp, the major brand first.
func ReadBrands(ftyp box.Node) []media.FourCC {
	var brands []media.FourCC
	r := ftyp.ReadHead(1 << 10)
	for i := 0; r.Len() >= 4; i++ {
		brand := r.Code()
		isMinorVersion := i == 1
		// Some writers leave a brand empty, even the major one.
		if !isMinorVersion && brand != "\x00\x00\x00\x00" {
			brands = append(brands, brand)
		}
	}
	return Distinct(brands)
}

// ReadMinorVersion reads the second field of ftyp. It is empty if that is missing.
func ReadMinorVersion(ftyp box.Node) media.FourCC {
	const bothFields = 8
	r := ftyp.ReadHead(bothFields)
	if r.Len() < bothFields {
		return ""
	}
	r.Code() // the major brand
	return r.Code()
}

// Distinct returns the brands without repeats.
func Distinct(brands []media.FourCC) []media.FourCC {
	var distinct []media.FourCC
	seen := map[media.FourCC]bool{}
	for _, brand := range brands {
		if !seen[brand] {
			distinct = append(distinct, brand)
			seen[brand] = true
		}
	}
	return distinct
}

// WriteBrands writes ftyp.
func WriteBrands(w *box.Writer, brands []media.FourCC) {
	w.Box("ftyp", func() {
		w.Code(brands[0])
		w.U32(0) // minor_version
		for _, brand := range brands {
			w.Code(brand)
		}
	})
}
