package mpegts

import (
	"encoding/binary"
	"slices"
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
	t := tables{sections: map[uint16][]byte{associationPID: nil}}
	for at := start; at+packetSize <= len(head); at += step {
		t.readPacket(head[at:][:packetSize])
	}
	return t.streams
}

type tables struct {
	// sections has the unfinished section of each PID that carries tables.
	sections map[uint16][]byte
	streams  []Stream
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
			t.readSections(append(unfinished, ending...))
		}
		unfinished = []byte{}
		payload = next
	}
	// Nil means that the start of this section was not seen.
	if unfinished != nil {
		t.sections[id] = t.readSections(append(unfinished, payload...))
	}
}

// readSections returns the start of a section that is not yet whole, or nil.
func (t *tables) readSections(b []byte) []byte {
	for len(b) > 0 && b[0] != stuffing {
		if len(b) < prefixSize {
			return b
		}
		size := prefixSize + length(b[1:])
		if len(b) < size {
			return b
		}
		t.readSection(b[:size])
		b = b[size:]
	}
	return nil
}

func (t *tables) readSection(section []byte) {
	// The checksum of a sound section, taken with its own CRC, is zero.
	if len(section) < sectionHeaderSize+crcSize || checksum(section) != 0 {
		return
	}
	body := section[sectionHeaderSize : len(section)-crcSize]
	switch section[0] {
	case associationTable:
		t.readAssociations(body)
	case programMapTable:
		t.readProgramMap(body)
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

// checksum is the CRC-32 of MPEG-2. Package crc32 takes bits in the other order.
func checksum(b []byte) uint32 {
	const polynomial = 0x04C11DB7
	crc := ^uint32(0)
	for _, v := range b {
		crc ^= uint32(v) << 24
		for range 8 {
			carry := crc >> 31
			crc = (crc << 1) ^ (carry * polynomial)
		}
	}
	return crc
}

// cut splits off as many bytes as there are, up to size.
func cut(b []byte, size int) (head, rest []byte) {
	size = min(size, len(b))
	return b[:size], b[size:]
}

func (t *tables) readProgramMap(body []byte) {
	if len(body) < 4 {
		return
	}
	// PCR_PID and program_info_length come first, then the program's own descriptors.
	_, streams := cut(body[4:], length(body[2:]))
	for len(streams) >= 5 {
		// Each has stream_type, elementary_PID, ES_info_length and its descriptors.
		streamType := streams[0]
		id := pid(streams[1:])
		descriptors, rest := cut(streams[5:], length(streams[3:]))
		streams = rest

		isVVC := streamType == videoType || streamType == subsetType
		listed := slices.ContainsFunc(t.streams, func(s Stream) bool { return s.PID == id })
		if isVVC && !listed {
			t.streams = append(t.streams, Stream{
				PID:            id,
				TemporalSubset: streamType == subsetType,
				Descriptor:     findDescriptor(descriptors),
			})
		}
	}
}

// findDescriptor returns the last VVC video descriptor among a stream's descriptors, or nil.
func findDescriptor(descriptors []byte) *Descriptor {
	var found *Descriptor
	for len(descriptors) >= 2 {
		tag := descriptors[0]
		payload, rest := cut(descriptors[2:], int(descriptors[1]))
		if tag == descriptorTag {
			found = readDescriptor(payload)
		}
		descriptors = rest
	}
	return found
}
