//go:build cgo

package bindings

import (
	"encoding/binary"
	"hash/crc32"
	"image"
	"math/bits"
	"slices"
	"strconv"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/pixfmt"
)

// ffv1Options asks for what archives do: version 3, checksums, and no frame that needs another.
// A picture that version 3 cannot slice without harm gets version 1, which has no slices.
func ffv1Options(f pixfmt.PixelFormat, size image.Point) map[string]string {
	options := map[string]string{"level": "3", "slicecrc": "1", "g": "1"}
	d := av.Describe(astiav.FindPixelFormatByName(f.Name))
	// Only a small picture may be one slice, and FFmpeg garbles slices that are one pixel thin.
	small := size.X <= 352 && size.Y <= 288
	thinnest := min(size.X, size.Y)
	wholeChroma := size.X%(1<<d.ShiftX) == 0 && size.Y%(1<<d.ShiftY) == 0
	switch {
	case small && thinnest > 1:
		options["slices"] = "1"
	case thinnest < 64:
		options["level"] = "1"
	case !wholeChroma:
		if count, found := safeSliceCount(size, d); found {
			options["slices"] = strconv.Itoa(count)
		} else {
			options["level"] = "1"
		}
	}
	return options
}

// safeSliceCount looks for a number of slices whose grid leaves out no chroma.
func safeSliceCount(size image.Point, d av.Descriptor) (count int, found bool) {
	const mostSlices, mostPixels = 256, 1 << 20
	// The encoder takes the first grid, in this order, that has the number of slices.
	taken := map[int]bool{}
	for rows := 2; rows <= 16; rows++ {
		for columns := rows; columns < 2*rows; columns++ {
			count := rows * columns
			slicePixels := (size.X / columns) * (size.Y / rows)
			possible := !taken[count] && count <= mostSlices && slicePixels < mostPixels
			if possible && coversChroma(size.X, columns, d.ShiftX) && coversChroma(size.Y, rows, d.ShiftY) {
				return count, true
			}
			taken[count] = true
		}
	}
	return 0, false
}

// coversChroma reports whether so many slices of FFV1 version 3 leave out no
// chroma. One that starts between two chroma values can end a value short.
func coversChroma(length, count, shift int) bool {
	chromaOf := func(pixels int) int { return (pixels + 1<<shift - 1) >> shift }
	covered := 0
	for i := range count {
		from := length * i / count
		to := length * (i + 1) / count
		if from>>shift > covered || to == from {
			return false
		}
		covered = from>>shift + chromaOf(to-from)
	}
	return covered >= chromaOf(length)
}

// sliceChecksums checks the CRCs of FFV1 version 3, whose decoder hides a
// damaged slice behind that of the frame before.
type sliceChecksums struct {
	// possible means that the stream is of that version.
	possible bool
	// decided means that the first frame has been seen, and present that it has CRCs.
	decided, present bool
	buffer           []byte
}

func newSliceChecksums(p *astiav.CodecParameters) sliceChecksums {
	const crcSize = 4
	var s sliceChecksums
	if p.CodecID().Name() == codecFFV1 {
		// From version 3 on, the header ends with a CRC of its own.
		header := p.ExtraData()
		s.possible = len(header) > crcSize && s.divides(header)
	}
	return s
}

// hold reports whether a frame's CRCs match, or the stream has none.
func (s *sliceChecksums) hold(frame []byte) bool {
	if s.possible && !s.decided {
		s.decided = true
		s.present = hasSliceCRCs(frame)
	}
	// Each slice leaves no remainder, so neither do they all together.
	return !s.present || s.divides(frame)
}

// hasSliceCRCs reports whether a frame, walked from its end, is wholly slices with CRCs.
func hasSliceCRCs(frame []byte) bool {
	// Each slice ends with its size in three bytes, a status and the CRC.
	const trailerSize = 8
	rest := len(frame)
	for rest >= trailerSize {
		rest -= trailerSize
		rest -= int(binary.BigEndian.Uint32(frame[rest:]) >> 8)
	}
	return rest == 0
}

// divides reports whether the data's remainder is zero. The standard library's
// fast CRC has the same polynomial but the other bit order, and inverts its state on the way in and out.
func (s *sliceChecksums) divides(data []byte) bool {
	const zero = ^uint32(0)
	crc := zero
	for chunk := range slices.Chunk(data, 32<<10) {
		s.buffer = append(s.buffer[:0], chunk...)
		reverseBitsOfEach(s.buffer)
		crc = crc32.Update(crc, crc32.IEEETable, s.buffer)
	}
	return crc == zero
}

func reverseBitsOfEach(data []byte) {
	// Eight at a time: reversing a word also reverses its bytes, which the change of byte order undoes.
	for ; len(data) >= 8; data = data[8:] {
		binary.BigEndian.PutUint64(data, bits.Reverse64(binary.LittleEndian.Uint64(data)))
	}
	for i := range data {
		data[i] = bits.Reverse8(data[i])
	}
}
