//go:build cgo

package bindings

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/internal/bitstream"
	"github.com/uncv-go/uncv/internal/mpegts"
	"github.com/uncv-go/uncv/media"
)

// FFmpeg plays on past much that is cut off or damaged, and says so only in its log.

// whyNoMore tells the proper end of a file from a failure.
func (d *decoder) whyNoMore(err error) error {
	atEnd := errors.Is(err, astiav.ErrEof)
	if atEnd {
		d.examineEnd()
	}
	err = explain(err, d.io)
	if d.readerFailed() {
		return d.io.Err
	}
	if d.sequence != nil {
		return d.sequence.whyNoMore(err)
	}
	if cut := d.checkLength(); cut != nil {
		return cut
	}
	// Matroska's demuxer logs a frame that is cut off. Y4M's only leaves its bytes over.
	logged := strings.Contains(err.Error(), "ended prematurely")
	leftOver := d.demuxer == formatY4M && d.packetsEnd < d.io.End
	switch {
	case logged || leftOver:
		return fmt.Errorf("%w: the file ends inside a frame", media.ErrTruncated)
	case atEnd:
		return io.EOF
	case d.needsImageSize():
		return fmt.Errorf("%w: FFmpeg cannot read this kind of image (%s) from a pipe", media.ErrUnsupported, d.demuxer)
	default:
		kind, cause := blame(err, false)
		return fmt.Errorf("%w: the %s container cannot be read on: %w", kind, d.demuxer, cause)
	}
}

// needsImageSize reports whether an image on a pipe has failed before its first packet. Where FFmpeg
// cannot parse a format to find an image's end, it takes the size of the file.
func (d *decoder) needsImageSize() bool {
	_, seeks := d.request.Reader.(io.Seeker)
	return d.isImage() && !seeks && len(d.inventory.followed) == 0
}

// whyDamaged explains a packet that is marked as corrupt. If it is the last, the file is cut off.
func (d *decoder) whyDamaged(track inTrack) error {
	h := track.header()
	frame := h.decoded
	if copied, isCopied := track.(*codedVideoIn); isCopied {
		// Its first frames wait before they are counted.
		frame = copied.packets
	}
	kind := media.ErrMalformed
	if d.isAtEnd() {
		kind = media.ErrTruncated
	}
	return cmp.Or(explain(nil, d.io), h.damaged(frame, kind, errors.New("its packet is incomplete")))
}

// checkLength compares the length that a Matroska, AVI or transport stream file should have with the one it has.
func (d *decoder) checkLength() error {
	file, size, known := d.content()
	if !known {
		return nil
	}
	var stated int64
	switch d.demuxer {
	case formatMatroska:
		stated = matroskaLength(file)
	case formatMPEGTS:
		stated = mpegts.WholeLength(d.io.Head, size)
	case formatAVI:
		stated = riffLength(d.io.Head)
	}
	if stated > size {
		return fmt.Errorf("%w: the file should have at least %d bytes, but has %d", media.ErrTruncated, stated, size)
	}
	return nil
}

// content returns as much of the input as can be read again, and the size of all of it.
// Of a pipe that is its head, and the size is known only once it has ended.
func (d *decoder) content() (file io.ReaderAt, size int64, known bool) {
	if d.io == nil {
		return nil, 0, false
	}
	if whole, ok := d.request.Reader.(*io.SectionReader); ok {
		return whole, whole.Size(), true
	}
	return bytes.NewReader(d.io.Head), d.io.End, d.io.Ended
}

// riffLength returns where the first chunk of an AVI file ends, or zero if it does not say.
func riffLength(head []byte) int64 {
	const headerSize = 8
	if len(head) < headerSize {
		return 0
	}
	size := binary.LittleEndian.Uint32(head[4:])
	// A writer that cannot seek leaves all bits set.
	if size == math.MaxUint32 {
		return 0
	}
	return headerSize + int64(size)
}

// matroskaLength walks the elements, entering those of unknown length, and returns where the last one ends.
func matroskaLength(file io.ReaderAt) (end int64) {
	const (
		segmentID   = 0x18538067
		longestID   = 4
		longestSize = 8
	)
	for {
		var header [longestID + longestSize]byte
		n, _ := file.ReadAt(header[:], end) // any failure ends the walk
		// An ID and a size each have one byte more than they have leading zero bits.
		idLength := bits.LeadingZeros8(header[0]) + 1
		if n == 0 || idLength > longestID {
			return end
		}
		if n > idLength && header[idLength] == 0 {
			return end
		}
		// A size that is cut off altogether counts as the longest.
		sizeLength := bits.LeadingZeros8(header[idLength]|1) + 1
		allOnes := uint64(1)<<(7*sizeLength) - 1
		size := binary.BigEndian.Uint64(header[idLength:]) >> (64 - 8*sizeLength) & allOnes
		end += int64(idLength + sizeLength)
		if size == allOnes {
			continue // its length is unknown
		}
		end += int64(size)
		if binary.BigEndian.Uint32(header[:]) == segmentID {
			return end
		}
	}
}

// hasIDR reports whether a packet of H.264 starts its stream afresh. The header is the stream's extradata.
func hasIDR(packet, header []byte) bool {
	// The decoder meets any damage again.
	framing, _, _ := bitstream.SyntaxOf(codecH264).ReadHeader(header)
	if framing == bitstream.AnnexB {
		// What comes before the first start code is no unit.
		_, packet, _ = bytes.Cut(packet, []byte{0, 0, 1})
	}
	units, _ := framing.Split(packet)
	return slices.ContainsFunc(units, isIDR)
}

func isIDR(nalUnit []byte) bool {
	const typeMask, idr = 0x1F, 5
	return len(nalUnit) > 0 && nalUnit[0]&typeMask == idr
}

// hasMorePages reports whether a TIFF file's first directory points at another.
func hasMorePages(file io.ReaderAt) bool {
	read := func(offset int64, size int) []byte {
		b := make([]byte, size)
		_, _ = file.ReadAt(b, offset) // what is not there is zero
		return b
	}
	order := binary.ByteOrder(binary.LittleEndian)
	if read(0, 1)[0] == 'M' {
		order = binary.BigEndian
	}
	// A directory is a count, so many entries, and the offset of the next.
	const countSize, entrySize = 2, 12
	directory := int64(order.Uint32(read(4, 4)))
	count := int64(order.Uint16(read(directory, countSize)))
	next := order.Uint32(read(directory+countSize+count*entrySize, 4))
	return next != 0
}
