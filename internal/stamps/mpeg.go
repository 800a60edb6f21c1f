package stamps

import (
	"bytes"
	"encoding/binary"
)

// MPEG is what the headers before one picture of MPEG-1 or MPEG-2 video say (ISO/IEC 13818-2, 6.2.2.6 and 6.2.3).
type MPEG struct {
	// Timecode is set if the picture starts a group. It is that of the first of the group to be shown.
	Timecode string
	// Place counts the pictures of the group that are shown before this one.
	Place int
}

// ReadMPEG reads a packet as far as its first picture header, and reports whether it has one.
func ReadMPEG(packet []byte) (m MPEG, hasPicture bool) {
	const (
		pictureCode = 0x00
		groupCode   = 0xB8
		// The code, and the bytes of either header that are read.
		headerSize = 1 + 4
	)
	for {
		_, packet, _ = bytes.Cut(packet, []byte{0, 0, 1})
		if len(packet) < headerSize {
			return m, false
		}
		fields := binary.BigEndian.Uint32(packet[1:])
		switch packet[0] {
		case groupCode:
			m.Timecode = groupTimecode(fields)
		case pictureCode:
			m.Place = bitsOf(fields, 0, 10)
			return m, true
		}
	}
}

// bitsOf returns count bits, after so many from the top.
func bitsOf(fields uint32, after, count int) int { return int(fields << after >> (32 - count)) }

func groupTimecode(fields uint32) string {
	dropFrame := bitsOf(fields, 0, 1) != 0
	hours := bitsOf(fields, 1, 5)
	minutes := bitsOf(fields, 6, 6)
	// A marker bit comes before the seconds.
	seconds := bitsOf(fields, 13, 6)
	frames := bitsOf(fields, 19, 6)
	if hours > 23 || max(minutes, seconds, frames) > 59 {
		return ""
	}
	return timecodeText(hours, minutes, seconds, frames, dropFrame)
}
