// Package moviebox reads and writes the headers and the user data of a movie
// and its tracks.
package moviebox

import (
	"math"
	"time"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// epoch is 1904 in Unix time.
const epoch = -2082844800

func readTime(r *box.Reader) time.Time {
	// Later than the year 9000 is not a date.
	if seconds := r.Uint(r.Wide()); seconds != 0 && seconds < 1<<37 {
		return time.Unix(int64(seconds)+epoch, 0).UTC()
	}
	return time.Time{}
}

func seconds(t time.Time) uint64 { return uint64(max(t.Unix()-epoch, 0)) }

// dated writes the full box of a header that starts with two times and has a
// duration further on. It picks the version, and passes the width of those fields.
func dated(w *box.Writer, t media.FourCC, flags uint32, created, modified time.Time, duration int64, fill func(size int)) {
	version := box.Flag[uint8](max(seconds(created), seconds(modified)) > math.MaxUint32 || duration > math.MaxInt32, 1)
	w.Full(t, version, flags, func() {
		w.Uint(4<<version, seconds(created))
		w.Uint(4<<version, seconds(modified))
		fill(4 << version)
	})
}

func identity() media.Transform { return media.Transform{0: 1 << 16, 4: 1 << 16, 8: 1 << 30} }

func readTransform(r *box.Reader) (t media.Transform) {
	for i := range t {
		t[i] = int32(r.U32())
	}
	if t == identity() {
		return media.Transform{}
	}
	return t
}

func writeTransform(w *box.Writer, t media.Transform) {
	if t == (media.Transform{}) {
		t = identity()
	}
	for _, v := range t {
		w.U32(uint32(v))
	}
}

// ReadMovie takes mvhd and the metadata from the boxes of moov, once the tracks are gone.
func ReadMovie(boxes *box.List, m *media.Movie) {
	r := boxes.Need("mvhd").ReadFull(1)
	m.Created, m.Modified, m.Timescale = readTime(r), readTime(r), r.U32()
	r.Bytes(r.Wide() + 16)
	m.Transform = readTransform(r)
	// iods lists the tracks, for systems long gone.
	boxes.TakeAll("iods")
	m.Metadata = readMetadata(boxes)
}

// WriteMovieHeader writes mvhd.
func WriteMovieHeader(w *box.Writer, m *media.Movie, duration int64, nextTrack media.TrackID) {
	dated(w, "mvhd", 0, m.Created, m.Modified, duration, func(size int) {
		w.U32(m.Timescale)
		w.Uint(size, uint64(duration))
		w.U32(media.NormalRate)
		w.U16(fullVolume)
		w.Zeros(10)
		writeTransform(w, m.Transform)
		w.Zeros(24)
		w.U32(uint32(nextTrack))
	})
}

// ReadBrands reads ftyp, the major brand first.
func ReadBrands(ftyp box.Node) []media.FourCC {
	var brands []media.FourCC
	r := ftyp.ReadHead(1 << 10)
	for i := 0; r.Len() >= 4; i++ {
		if brand := r.Code(); i != 1 && brand != "\x00\x00\x00\x00" {
			brands = append(brands, brand)
		}
	}
	return Distinct(brands)
}

// Distinct returns the brands without repeats.
func Distinct(brands []media.FourCC) []media.FourCC {
	var distinct []media.FourCC
	seen := map[media.FourCC]bool{}
	for _, brand := range brands {
		if !seen[brand] {
			distinct, seen[brand] = append(distinct, brand), true
		}
	}
	return distinct
}

// WriteBrands writes ftyp.
func WriteBrands(w *box.Writer, brands []media.FourCC) {
	w.Box("ftyp", func() {
		w.Code(brands[0])
		w.U32(0)
		for _, brand := range brands {
			w.Code(brand)
		}
	})
}
