//go:build cgo

package bindings

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"math/big"
	"math/bits"
	"slices"
	"strings"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/internal/mpegts"
	"github.com/uncv-go/uncv/media"
)

// FFmpeg plays on past much that is cut off or damaged, and says so only in its log.

// whyNoMore tells the proper end of a file from a failure.
func (d *decoder) whyNoMore(err error) error {
	atEnd := errors.Is(err, astiav.ErrEof)
	err = explain(err, d.io)
	switch cut := d.checkLength(); {
	case d.io != nil && d.io.Err != nil || cut != nil:
		return cmp.Or(d.io.Err, cut)
	case strings.Contains(err.Error(), "ended prematurely") || d.demuxer == "yuv4mpegpipe" && d.packetsEnd < d.io.End:
		return fmt.Errorf("%w: the file ends inside a frame", media.ErrTruncated)
	case atEnd:
		return io.EOF
	default:
		return fmt.Errorf("%w: the %s container cannot be read on: %w", media.ErrMalformed, d.demuxer, err)
	}
}

func (d *decoder) whyDamaged(h *inHeader) error {
	kind, cause := media.ErrMalformed, errors.New("its packet is incomplete")
	if d.packet.Unref(); errors.Is(d.format.ReadFrame(d.packet), astiav.ErrEof) {
		kind = media.ErrTruncated
	}
	return cmp.Or(explain(nil, d.io), h.damaged(h.decoded, kind, cause))
}

// checkLength compares the length that a Matroska, AVI or transport stream file should have with the one it has.
func (d *decoder) checkLength() error {
	if d.io == nil {
		return nil
	}
	file, size := io.ReaderAt(bytes.NewReader(d.io.Head)), d.io.End
	if whole, ok := d.request.Reader.(*io.SectionReader); ok {
		file, size = whole, whole.Size()
	} else if !d.io.Ended {
		return nil
	}
	var stated int64
	switch head := d.io.Head; {
	case d.demuxer == "matroska":
		stated = matroskaLength(file)
	case d.demuxer == "mpegts":
		stated = mpegts.WholeLength(head, size)
	case d.demuxer == "avi" && len(head) >= 8 && binary.LittleEndian.Uint32(head[4:]) != math.MaxUint32:
		stated = int64(binary.LittleEndian.Uint32(head[4:])) + 8
	}
	if stated > size {
		return fmt.Errorf("%w: the file should have at least %d bytes, but has %d", media.ErrTruncated, stated, size)
	}
	return nil
}

// matroskaLength walks the elements, entering those of unknown length, and returns where the last one ends.
func matroskaLength(file io.ReaderAt) (end int64) {
	const segmentID = 0x18538067
	for {
		var header [12]byte
		n, _ := file.ReadAt(header[:], end) // any failure ends the walk
		idSize := bits.LeadingZeros8(header[0]) + 1
		if n == 0 || idSize > 4 || n > idSize && header[idSize] == 0 {
			return end
		}
		sizeSize := bits.LeadingZeros8(header[idSize]|1) + 1
		unknown := uint64(1)<<(7*sizeSize) - 1
		size := binary.BigEndian.Uint64(header[idSize:]) >> (64 - 8*sizeSize) & unknown
		if end += int64(idSize + sizeSize); size == unknown {
			continue
		}
		if end += int64(size); binary.BigEndian.Uint32(header[:]) == segmentID {
			return end
		}
	}
}

// sliceChecksums checks the CRCs of FFV1 version 3, whose decoder hides a
// damaged slice behind that of the frame before.
type sliceChecksums struct {
	// possible means that the stream is of that version, and present that its first frame has them.
	possible, decided, present bool
	buffer                     []byte
}

func newSliceChecksums(p *astiav.CodecParameters) sliceChecksums {
	var s sliceChecksums
	s.possible = p.CodecID().Name() == "ffv1" && len(p.ExtraData()) > 4 && s.divides(p.ExtraData())
	return s
}

func (s *sliceChecksums) hold(frame []byte) bool {
	if s.possible && !s.decided {
		// Each slice ends with its size, a status and the CRC.
		const trailerSize = 8
		rest := len(frame)
		for rest >= trailerSize {
			rest -= trailerSize + int(binary.BigEndian.Uint32(frame[rest-trailerSize:])>>8)
		}
		s.decided, s.present = true, rest == 0
	}
	return !s.present || s.divides(frame)
}

// divides reports whether the data's remainder is zero. The standard library's
// fast CRC has the same polynomial but the other bit order.
func (s *sliceChecksums) divides(data []byte) bool {
	crc := ^uint32(0)
	for chunk := range slices.Chunk(data, 32<<10) {
		s.buffer = append(s.buffer[:0], chunk...)
		rest := s.buffer
		for ; len(rest) >= 8; rest = rest[8:] {
			binary.BigEndian.PutUint64(rest, bits.Reverse64(binary.LittleEndian.Uint64(rest)))
		}
		for i := range rest {
			rest[i] = bits.Reverse8(rest[i])
		}
		crc = crc32.Update(crc, crc32.IEEETable, s.buffer)
	}
	return crc == ^uint32(0)
}

// hasIDR reports whether a packet of H.264 starts its stream afresh.
func hasIDR(packet, header []byte) bool {
	const typeMask, idr = 0x1F, 5
	if len(header) < 5 || header[0] != 1 {
		return slices.ContainsFunc(bytes.Split(packet, []byte{0, 0, 1})[1:], func(unit []byte) bool { return len(unit) > 0 && unit[0]&typeMask == idr })
	}
	for size := int(header[4]&3) + 1; len(packet) > size; {
		if packet[size]&typeMask == idr {
			return true
		}
		length := new(big.Int).SetBytes(packet[:size]).Int64()
		packet = packet[min(int64(size)+length, int64(len(packet))):]
	}
	return false
}

// hasMorePages reports whether a TIFF file's first directory points at another.
func hasMorePages(file io.ReaderAt) bool {
	read := func(offset int64) (b [4]byte) {
		_, _ = file.ReadAt(b[:], offset) // what is not there is zero
		return b
	}
	order := binary.ByteOrder(binary.LittleEndian)
	if read(0)[0] == 'M' {
		order = binary.BigEndian
	}
	const entrySize = 12
	start := read(4)
	directory := int64(order.Uint32(start[:]))
	count := read(directory)
	return read(directory+2+entrySize*int64(order.Uint16(count[:]))) != [4]byte{}
}
