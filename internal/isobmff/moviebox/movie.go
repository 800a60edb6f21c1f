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

// readTime reads seconds since 1904. Zero, or a time thousands of years away, is no date.
func readTime(r *box.Reader) time.Time {
	seconds := r.Uint(r.Wide())
	if seconds == 0 || seconds >= 1<<37 {
		return time.Time{}
	}
	return time.Unix(int64(seconds)+epoch, 0).UTC()
}

// seconds counts from 1904. An earlier time, such as the zero one, gives 0.
func seconds(t time.Time) uint64 { return uint64(max(t.Unix()-epoch, 0)) }

// datedHeader is what mvhd, tkhd and mdhd share: they start with two times and
// have a duration further on, and those three fields decide the version.
type datedHeader struct {
	boxType           media.FourCC
	flags             uint32
	created, modified time.Time
	duration          int64
}

// write writes the box up to its times. fill writes the rest, and is given the bytes of the duration.
func (h datedHeader) write(w *box.Writer, fill func(durationSize int)) {
	latest := max(seconds(h.created), seconds(h.modified))
	version, size := versionFor(latest > math.MaxUint32 || h.duration > math.MaxInt32)
	w.Full(h.boxType, version, h.flags, func() {
		w.Uint(size, seconds(h.created))
		w.Uint(size, seconds(h.modified))
		fill(size)
	})
}

// versionFor returns the version of a box, and the bytes of its times.
func versionFor(needs64Bits bool) (version uint8, size int) {
	if needs64Bits {
		return 1, 8
	}
	return 0, 4
}

// identity returns the matrix that changes nothing, which a zero [media.Transform] stands for.
func identity() media.Transform {
	return media.Transform{
		1 << 16, 0, 0,
		0, 1 << 16, 0,
		0, 0, 1 << 30,
	}
}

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
	m.Created = readTime(r)
	m.Modified = readTime(r)
	m.Timescale = r.U32()
	r.Bytes(r.Wide() + 16) // duration, rate, volume, reserved
	m.Transform = readTransform(r)
	// iods lists the tracks, for systems long gone.
	boxes.TakeAll("iods")
	m.Metadata = readMetadata(boxes)
}

// WriteMovieHeader writes mvhd.
func WriteMovieHeader(w *box.Writer, m *media.Movie, duration int64, nextTrack media.TrackID) {
	mvhd := datedHeader{boxType: "mvhd", created: m.Created, modified: m.Modified, duration: duration}
	mvhd.write(w, func(durationSize int) {
		w.U32(m.Timescale)
		w.Uint(durationSize, storedDuration(duration))
		w.U32(media.NormalRate)
		w.U16(fullVolume)
		w.Zeros(10) // reserved
		writeTransform(w, m.Transform)
		w.Zeros(24) // pre_defined
		w.U32(uint32(nextTrack))
	})
}
