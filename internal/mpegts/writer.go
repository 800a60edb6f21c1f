package mpegts

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/uncv-go/uncv/media"
)

// Writer passes on a transport stream of one program, and gives its VVC streams their type and their
// descriptors in every program map. Each map must start a packet, as FFmpeg's do. Packets may have timestamps.
type Writer struct {
	to     io.Writer
	tables *tables
	// described are the descriptors of the VVC streams, by their places in the map.
	described map[int][]byte
	// changes counts how often those have changed after a map was written. isSent means that one has them.
	changes uint8
	isSent  bool
	// counter is the continuity counter of the map's next packet.
	counter uint8

	// stampSize is the bytes of the timestamp before each packet, and stamp is that of the one at hand.
	stampSize int
	stamp     []byte
	// partial is the start of a packet, and out is what has yet to be passed on.
	partial, out []byte
	started      bool
	failure      error
}

// NewWriter returns one that knows of no VVC stream yet.
func NewWriter(to io.Writer) *Writer {
	w := &Writer{to: to, described: map[int][]byte{}}
	w.tables = newTables(w.writeMap)
	return w
}

// Describe makes the stream at a place in the program map one of VVC, in all maps that are still to be written.
func (w *Writer) Describe(place int, d Descriptors) {
	descriptors := d.Bytes()
	if w.isSent && !bytes.Equal(descriptors, w.described[place]) {
		w.changes++
		w.isSent = false
	}
	w.described[place] = descriptors
}

func (w *Writer) Write(data []byte) (int, error) {
	const timestampSize = 4
	if !w.started && len(data) > 0 {
		w.started = true
		// A timestamp starts with two clear bits, so it is never taken for the sync byte.
		if data[0] != syncByte {
			w.stampSize = timestampSize
		}
	}
	w.out = w.out[:0]
	w.partial = append(w.partial, data...)
	whole := len(w.partial) - len(w.partial)%(w.stampSize+packetSize)
	for packet := range slices.Chunk(w.partial[:whole], w.stampSize+packetSize) {
		w.pass(packet)
	}
	w.partial = slices.Delete(w.partial, 0, whole)
	if w.failure != nil {
		return 0, w.failure
	}
	_, err := w.to.Write(w.out)
	return len(data), err
}

func (w *Writer) pass(stamped []byte) {
	packet := stamped[w.stampSize:]
	id := pid(packet[1:])
	_, carriesTables := w.tables.sections[id]
	// The association table may name the PID of the network's table as if it were a map's.
	if !carriesTables || id == associationPID || id == networkPID {
		w.out = append(w.out, stamped...)
	}
	w.stamp = stamped[:w.stampSize]
	w.tables.readPacket(packet)
}

// networkPID carries the network information table.
const networkPID = 0x10

// writeMap stands in for the packets of a program map.
func (w *Writer) writeMap(id uint16, section []byte) {
	const longestSection = 1024
	section = w.amended(section)
	if len(section) > longestSection {
		w.failure = fmt.Errorf("%w: a program map of %d bytes", media.ErrUnsupported, len(section))
	}
	w.isSent = true
	start := uint16(payloadUnitStart << 8)
	// The first byte is pointer_field.
	for payload := range slices.Chunk(slices.Concat([]byte{0}, section), packetSize-headerSize) {
		w.out = append(w.out, w.stamp...)
		w.out = append(w.out, syncByte)
		w.out = binary.BigEndian.AppendUint16(w.out, start|id)
		w.out = append(w.out, hasPayload|w.counter&counterMask)
		w.out = append(w.out, payload...)
		w.out = append(w.out, bytes.Repeat([]byte{stuffing}, packetSize-headerSize-len(payload))...)
		w.counter++
		start = 0
	}
}

func (w *Writer) amended(section []byte) []byte {
	const versionAt, versionBits = 5, 0x3E
	start, entries := splitProgramMap(bodyOf(section))
	b := slices.Concat(section[:sectionHeaderSize], start)
	b[versionAt] = b[versionAt]&^versionBits | (b[versionAt]+w.changes<<1)&versionBits
	for place, e := range entries {
		if descriptors, isVVC := w.described[place]; isVVC {
			e.streamType = videoType
			e.descriptors = slices.Concat(withoutVideoDescriptor(e.descriptors), descriptors)
		}
		// Reserved bits are set.
		b = append(b, e.streamType)
		b = binary.BigEndian.AppendUint16(b, 0xE000|e.pid)
		b = binary.BigEndian.AppendUint16(b, 0xF000|uint16(len(e.descriptors)))
		b = append(b, e.descriptors...)
	}
	binary.BigEndian.PutUint16(b[1:], 0xB000|uint16(len(b)+crcSize-prefixSize))
	return binary.BigEndian.AppendUint32(b, checksum(b))
}

// withoutVideoDescriptor leaves out any that a later muxer may make itself.
func withoutVideoDescriptor(descriptors []byte) (others []byte) {
	for len(descriptors) >= 2 {
		var one []byte
		one, descriptors = cut(descriptors, 2+int(descriptors[1]))
		if one[0] != videoTag {
			others = append(others, one...)
		}
	}
	return others
}
