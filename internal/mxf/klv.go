// Package mxf reads the parts of an MXF file's header metadata (SMPTE ST 377-1)
// that FFmpeg's demuxer does not pass on. It never reads a frame.
package mxf

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/uncv-go/uncv/media"
)

const keySize = 16

// How the keys of some kinds of packet start.
var (
	partitionPrefix = []byte{0x06, 0x0E, 0x2B, 0x34, 0x02, 0x05, 0x01, 0x01, 0x0D, 0x01, 0x02, 0x01, 0x01}
	localSetPrefix  = []byte{0x06, 0x0E, 0x2B, 0x34, 0x02, 0x53}
	essencePrefix   = []byte{0x06, 0x0E, 0x2B, 0x34, 0x01, 0x02}
)

// packet is a key, and a value that has not been read.
type packet struct {
	key   [keySize]byte
	value media.Data
}

func (p packet) is(prefix []byte) bool { return bytes.HasPrefix(p.key[:], prefix) }

// endsHeader reports whether the packet is essence, or starts a body or footer partition.
func (p packet) endsHeader() bool {
	const body, footer = 3, 4
	kind := p.key[len(partitionPrefix)]
	return p.is(essencePrefix) || p.is(partitionPrefix) && (kind == body || kind == footer)
}

// readPacket reads the key and the length at an offset. A value that overruns the file is cut to fit.
func readPacket(file media.Data, offset int64) (packet, error) {
	const longForm, longestLength = 0x80, 8
	var header [keySize + 1 + longestLength]byte
	n, err := file.ReadAt(header[:], offset)
	if err != nil && !errors.Is(err, io.EOF) {
		return packet{}, err
	}
	// A first byte from 128 up counts the bytes of the length, which follow it.
	length := uint64(header[keySize])
	headerSize := keySize + 1
	if length >= longForm {
		headerSize += int(length - longForm)
		length = 0
	}
	if headerSize > n {
		return packet{}, fmt.Errorf("%w: no MXF packet starts at byte %d", media.ErrMalformed, offset)
	}
	for _, b := range header[keySize+1 : headerSize] {
		length = length<<8 | uint64(b)
	}
	start := offset + int64(headerSize)
	size := min(length, uint64(file.Size-start))
	return packet{key: [keySize]byte(header[:]), value: file.Slice(start, int64(size))}, nil
}

// findHeader returns where the header partition starts, which is after any run-in.
func findHeader(file media.Data) (int64, error) {
	const longestRunIn = 1 << 16
	head, err := file.Slice(0, min(file.Size, longestRunIn+keySize)).Bytes()
	if err != nil {
		return 0, err
	}
	start := bytes.Index(head, partitionPrefix)
	if start < 0 {
		return 0, fmt.Errorf("%w: there is no MXF header partition", media.ErrMalformed)
	}
	return int64(start), nil
}

// headerPackets yields the packets of the header partition, up to its essence. It ends after an error.
func headerPackets(file media.Data) iter.Seq2[packet, error] {
	return func(yield func(packet, error) bool) {
		offset, err := findHeader(file)
		for err == nil && offset < file.Size {
			var p packet
			if p, err = readPacket(file, offset); err != nil {
				break
			}
			if p.endsHeader() || !yield(p, nil) {
				return
			}
			offset = p.value.Offset + p.value.Size - file.Offset
		}
		if err != nil {
			yield(packet{}, err)
		}
	}
}
