package mpegts

import (
	"encoding/binary"
	"slices"
)

// HeadSize is how much of a stream is worth searching: tables repeat several times a second.
const HeadSize = 8 << 20

const (
	packetSize = 188
	syncByte   = 0x47
	crcSize    = 4
)

// framing returns the offset of the first packet and the distance between
// packets, which may carry a timestamp or error correction.
func framing(head []byte) (start, step int, ok bool) {
	for _, step = range []int{packetSize, 192, 204} {
		for start = 0; start < step && start+step < len(head); start++ {
			ok = true
			for at := start; at < min(len(head), start+5*step); at += step {
				ok = ok && head[at] == syncByte
			}
			if ok {
				return start, step, true
			}
		}
	}
	return 0, 0, false
}

// Sniff reports whether some bytes look like the start of a transport stream.
func Sniff(head []byte) bool {
	_, _, ok := framing(head)
	return ok
}

// WholeLength returns the length of a stream of some size, with its last packet complete.
func WholeLength(head []byte, size int64) int64 {
	start, step, ok := framing(head)
	if part := (size - int64(start)) % int64(max(step, 1)); ok && part > 0 && part < packetSize {
		return size + packetSize - part
	}
	return size
}

// FindVVC lists the VVC streams in the program maps at the start of a stream.
func FindVVC(head []byte) []Stream {
	start, step, ok := framing(head)
	t := tables{sections: map[uint16][]byte{0: nil}}
	for at := start; ok && at+packetSize <= len(head); at += step {
		t.readPacket(head[at:][:packetSize])
	}
	return t.streams
}

type tables struct {
	// sections has the unfinished section of each PID that carries tables.
	sections map[uint16][]byte
	streams  []Stream
}

func pid(b []byte) uint16 { return binary.BigEndian.Uint16(b) & 0x1FFF }

func length(b []byte) int { return int(binary.BigEndian.Uint16(b) & 0xFFF) }

func (t *tables) readPacket(p []byte) {
	const damaged, starts, hasAdaptation, hasPayload = 0x80, 0x40, 0x20, 0x10
	id, payload := pid(p[1:]), p[4:]
	open, wanted := t.sections[id]
	if p[3]&hasAdaptation != 0 {
		payload = payload[min(1+int(payload[0]), len(payload)):]
	}
	if !wanted || p[0] != syncByte || p[1]&damaged != 0 || p[3]&hasPayload == 0 || len(payload) == 0 {
		return
	}
	if p[1]&starts != 0 {
		// A pointer skips the end of the section before.
		next := min(1+int(payload[0]), len(payload))
		if open != nil {
			t.readSections(append(open, payload[1:next]...))
		}
		open, payload = []byte{}, payload[next:]
	}
	if open != nil {
		t.sections[id] = t.readSections(append(open, payload...))
	}
}

// readSections returns the start of a section that is not yet whole, or nil.
func (t *tables) readSections(b []byte) []byte {
	const stuffing, association, programMap, headerSize = 0xFF, 0, 2, 8
	for len(b) > 0 && b[0] != stuffing {
		if len(b) < 3 || len(b) < 3+length(b[1:]) {
			return b
		}
		section := b[:3+length(b[1:])]
		if b = b[len(section):]; len(section) < headerSize+crcSize || checksum(section) != 0 {
			continue
		}
		switch body := section[headerSize : len(section)-crcSize]; section[0] {
		case association:
			for ; len(body) >= 4; body = body[4:] {
				if _, known := t.sections[pid(body[2:])]; !known {
					t.sections[pid(body[2:])] = nil
				}
			}
		case programMap:
			t.readProgramMap(body)
		}
	}
	return nil
}

func checksum(b []byte) uint32 {
	crc := ^uint32(0)
	for _, v := range b {
		crc ^= uint32(v) << 24
		for range 8 {
			crc = crc<<1 ^ crc>>31*0x04C11DB7
		}
	}
	return crc
}

// cut splits off as many bytes as there are, up to size.
func cut(b []byte, size int) (head, rest []byte) { return b[:min(size, len(b))], b[min(size, len(b)):] }

func (t *tables) readProgramMap(body []byte) {
	if len(body) < 4 {
		return
	}
	for _, body = cut(body[4:], length(body[2:])); len(body) >= 5; {
		kind, s := body[0], Stream{PID: pid(body[1:]), TemporalSubset: body[0] == subsetType}
		var descriptors, payload []byte
		for descriptors, body = cut(body[5:], length(body[3:])); len(descriptors) >= 2; {
			tag := descriptors[0]
			if payload, descriptors = cut(descriptors[2:], int(descriptors[1])); tag == descriptorTag {
				s.Descriptor = readDescriptor(payload)
			}
		}
		if (kind == videoType || kind == subsetType) && !slices.ContainsFunc(t.streams, func(o Stream) bool { return o.PID == s.PID }) {
			t.streams = append(t.streams, s)
		}
	}
}
