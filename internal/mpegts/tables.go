package mpegts

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/crc"
)

// associationPID carries the program association table, which names the PIDs of the program maps.
const associationPID = 0

// The values of table_id.
const (
	associationTable = 0
	programMapTable  = 2
	stuffing         = 0xFF
)

// The bytes of a section's parts.
const (
	// prefixSize is table_id and section_length, which counts what follows it.
	prefixSize        = 3
	sectionHeaderSize = 8
	crcSize           = 4
)

// FindVVC lists the VVC streams in the program maps at the start of a stream.
func FindVVC(head []byte) []Stream {
	start, step, ok := framing(head)
	if !ok {
		return nil
	}
	var streams []Stream
	t := newTables(func(_ uint16, programMap []byte) {
		for _, found := range vvcStreams(programMap) {
			if !slices.ContainsFunc(streams, func(s Stream) bool { return s.PID == found.PID }) {
				streams = append(streams, found)
			}
		}
	})
	for at := start; at+packetSize <= len(head); at += step {
		t.readPacket(head[at:][:packetSize])
	}
	return streams
}

// vvcStreams returns those in the section of a program map.
func vvcStreams(section []byte) (streams []Stream) {
	_, entries := splitProgramMap(bodyOf(section))
	for _, e := range entries {
		if e.streamType == videoType || e.streamType == subsetType {
			streams = append(streams, Stream{
				PID:            e.pid,
				TemporalSubset: e.streamType == subsetType,
				Descriptors:    ReadDescriptors(e.descriptors),
			})
		}
	}
	return streams
}

func bodyOf(section []byte) []byte { return section[sectionHeaderSize : len(section)-crcSize] }

// tables puts sections together from packets.
type tables struct {
	// sections has the unfinished section of each PID that carries tables.
	sections map[uint16][]byte
	// found gets each whole section of a program map, and the PID that has carried it.
	found func(id uint16, section []byte)
}

func newTables(found func(id uint16, section []byte)) *tables {
	return &tables{sections: map[uint16][]byte{associationPID: nil}, found: found}
}

// pid reads the low 13 bits of two bytes.
func pid(b []byte) uint16 { return binary.BigEndian.Uint16(b) & 0x1FFF }

// length reads the low 12 bits of two bytes.
func length(b []byte) int { return int(binary.BigEndian.Uint16(b) & 0xFFF) }

func (t *tables) readPacket(packet []byte) {
	id := pid(packet[1:])
	payload := payloadOf(packet)
	unfinished, carriesTables := t.sections[id]
	if !carriesTables || len(payload) == 0 {
		return
	}
	if packet[1]&payloadUnitStart != 0 {
		// pointer_field counts the bytes that end the section before.
		ending, next := cut(payload[1:], int(payload[0]))
		if unfinished != nil {
			t.readSections(id, append(unfinished, ending...))
		}
		unfinished = []byte{}
		payload = next
	}
	// Nil means that the start of this section was not seen.
	if unfinished != nil {
		t.sections[id] = t.readSections(id, append(unfinished, payload...))
	}
}

// readSections returns the start of a section that is not yet whole, or nil.
func (t *tables) readSections(id uint16, b []byte) []byte {
	for len(b) > 0 && b[0] != stuffing {
		if len(b) < prefixSize {
			return b
		}
		size := prefixSize + length(b[1:])
		if len(b) < size {
			return b
		}
		t.readSection(id, b[:size])
		b = b[size:]
	}
	return nil
}

func (t *tables) readSection(id uint16, section []byte) {
	// The checksum of a sound section, taken with its own CRC, is zero.
	if len(section) < sectionHeaderSize+crcSize || checksum(section) != 0 {
		return
	}
	switch section[0] {
	case associationTable:
		t.readAssociations(bodyOf(section))
	case programMapTable:
		t.found(id, section)
	}
}

// readAssociations starts to collect the sections of each program's map.
func (t *tables) readAssociations(body []byte) {
	for ; len(body) >= 4; body = body[4:] {
		id := pid(body[2:]) // after program_number
		if _, known := t.sections[id]; !known {
			t.sections[id] = nil
		}
	}
}

// checksum is the CRC-32 of a section.
func checksum(b []byte) uint32 { return crc.Sum(math.MaxUint32, b) }

// cut splits off as many bytes as there are, up to size.
func cut(b []byte, size int) (head, rest []byte) {
	size = min(size, len(b))
	return b[:size], b[size:]
}

// mapEntry is one stream of a program map.
type mapEntry struct {
	streamType  byte
	pid         uint16
	descriptors []byte
}

// splitProgramMap returns what comes before the streams in the body of a program map, and those.
func splitProgramMap(body []byte) (start []byte, entries []mapEntry) {
	if len(body) < 4 {
		return body, nil
	}
	// PCR_PID and program_info_length come first, then the program's own descriptors.
	start, streams := cut(body, 4+length(body[2:]))
	for len(streams) >= 5 {
		// Each has stream_type, elementary_PID, ES_info_length and its descriptors.
		entry := mapEntry{streamType: streams[0], pid: pid(streams[1:])}
		entry.descriptors, streams = cut(streams[5:], length(streams[3:]))
		entries = append(entries, entry)
	}
	return start, entries
}
