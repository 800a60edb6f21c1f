package mpegts

import "io"

// StartsAnew reports whether the packet at an offset is the first of its stream
// in a recording that was appended to another: its counter is zero, and so is
// that of the program table just before it. After lost packets that is most unlikely.
func StartsAnew(file io.ReaderAt, offset int64) bool {
	const lookBack, longestPacket = 16, 204
	from := max(offset-lookBack*longestPacket, 0)
	around := make([]byte, max(offset-from, 0)+longestPacket)
	n, _ := file.ReadAt(around, from) // what cannot be read shows no new start
	around = around[:n]
	start, step, ok := framing(around)
	hasNewTable := false
	for at := start; ok && at+headerSize <= n; at += step {
		header := around[at:]
		isFirst := header[1]&payloadUnitStart != 0 && header[3]&counterMask == 0
		if from+int64(at) >= offset {
			return hasNewTable && isFirst
		}
		isProgramTable := header[1]&highPIDMask == 0 && header[2] == 0
		hasNewTable = hasNewTable || isProgramTable && isFirst
	}
	return false
}

// These are of a packet's header.
const (
	headerSize  = 4
	highPIDMask = 0x1F
	counterMask = 0x0F
)
