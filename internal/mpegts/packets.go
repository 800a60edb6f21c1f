package mpegts

// HeadSize is how much of a stream is worth searching: tables repeat several times a second.
const HeadSize = 8 << 20

const (
	packetSize = 188
	syncByte   = 0x47
)

// The flags of a packet's header, in its second byte and in its fourth.
const (
	transportError   = 0x80
	payloadUnitStart = 0x40

	hasAdaptationField = 0x20
	hasPayload         = 0x10
)

// framing returns the offset of the first packet and the distance between
// packets, which may carry a timestamp or error correction.
func framing(head []byte) (start, step int, ok bool) {
	for _, step := range []int{packetSize, 192, 204} {
		for start := 0; start < step && start+step < len(head); start++ {
			if synchronised(head[start:], step) {
				return start, step, true
			}
		}
	}
	return 0, 0, false
}

// synchronised reports whether the first five packets, or as many as there are, start with the sync byte.
func synchronised(b []byte, step int) bool {
	for at := 0; at < min(len(b), 5*step); at += step {
		if b[at] != syncByte {
			return false
		}
	}
	return true
}

// Sniff reports whether some bytes look like the start of a transport stream.
func Sniff(head []byte) bool {
	_, _, ok := framing(head)
	return ok
}

// WholeLength returns the length of a stream of some size, with its last packet complete.
func WholeLength(head []byte, size int64) int64 {
	start, step, ok := framing(head)
	if !ok {
		return size
	}
	partial := (size - int64(start)) % int64(step)
	if partial > 0 && partial < packetSize {
		return size + packetSize - partial
	}
	return size
}

// payloadOf returns what a packet carries. That is nothing if the packet is damaged.
func payloadOf(packet []byte) []byte {
	damaged := packet[0] != syncByte || packet[1]&transportError != 0
	if damaged || packet[3]&hasPayload == 0 {
		return nil
	}
	payload := packet[4:]
	if packet[3]&hasAdaptationField != 0 {
		_, payload = cut(payload[1:], int(payload[0]))
	}
	return payload
}
