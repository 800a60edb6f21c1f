// Package stamps reads what a camera, a scanner or an encoder has stamped into
// the headers of single frames, and FFmpeg passes over: timecodes, dates and rates.
package stamps

import (
	"bytes"
	"fmt"
	"slices"
	"time"
)

// DV is what the packs of one DV frame say (IEC 61834-4, SMPTE 314M).
type DV struct {
	// Timecode is empty if the frame has none.
	Timecode string
	// Recorded is the camera's clock, whose zone is unknown, or zero. It has a time of day if HasTime.
	Recorded time.Time
	HasTime  bool
	// Captions are the bytes of line 21, and Camera those of the exposure and the lens. Each may be nil.
	Captions, Camera []byte
}

// The types of pack.
const (
	packTimecode = 0x13
	packDate     = 0x62
	packTime     = 0x63
	packCaptions = 0x65
	packCamera   = 0x70
	packLens     = 0x71
)

// A frame is sequences of blocks. Each starts with a header block, two of subcode and three of video packs.
const (
	blockSize    = 80
	blockIDSize  = 3
	sequenceSize = 150 * blockSize
	// A pack is its type and four bytes.
	packSize = 5
)

// pack is the bytes after a pack's type.
type pack [packSize - 1]byte

// ReadDV reads a frame's packs. They are repeated all over it, and the first valid one of a type counts.
func ReadDV(frame []byte) DV {
	var dv DV
	if len(frame) < sequenceSize {
		return dv
	}
	const fiftyHertzBit = 0x80
	fiftyHertz := frame[blockIDSize]&fiftyHertzBit != 0
	packs := packsOf(frame)
	dv.Timecode, _ = firstValid(packs[packTimecode], func(p pack) (string, bool) { return p.timecode(fiftyHertz) })
	if date, hasDate := firstValid(packs[packDate], pack.date); hasDate {
		var sinceMidnight time.Duration
		sinceMidnight, dv.HasTime = firstValid(packs[packTime], pack.timeOfDay)
		dv.Recorded = date.Add(sinceMidnight)
	}
	dv.Captions, _ = firstValid(packs[packCaptions], pack.captions)
	camera, _ := firstValid(packs[packCamera], pack.content)
	lens, _ := firstValid(packs[packLens], pack.content)
	dv.Camera = slices.Concat(camera, lens)
	return dv
}

// packsOf sorts the packs of the subcode and the video by their types.
func packsOf(frame []byte) map[byte][]pack {
	const (
		mostSequences = 10
		// In the subcode, each pack follows an ID of its own.
		subcodePacks, syncIDSize = 6, 3
		videoPacks               = 15
		noPack                   = 0xFF
	)
	packs := map[byte][]pack{}
	add := func(b []byte) {
		if b[0] != noPack {
			packs[b[0]] = append(packs[b[0]], pack(b[1:packSize]))
		}
	}
	for n := range min(len(frame)/sequenceSize, mostSequences) {
		content := func(block int) []byte { return frame[n*sequenceSize+block*blockSize+blockIDSize:] }
		for _, block := range []int{1, 2} {
			for i := range subcodePacks {
				add(content(block)[i*(syncIDSize+packSize)+syncIDSize:])
			}
		}
		for _, block := range []int{3, 4, 5} {
			for i := range videoPacks {
				add(content(block)[i*packSize:])
			}
		}
	}
	return packs
}

func firstValid[T any](packs []pack, read func(pack) (T, bool)) (none T, found bool) {
	for _, p := range packs {
		if value, valid := read(p); valid {
			return value, true
		}
	}
	return none, false
}

// decimal reads two decimal digits from the bits of a mask. Anything else gives a number that no field allows.
func decimal(b, mask byte) int {
	const invalid = 1000
	tens := int(b&mask) >> 4
	units := int(b & mask & 0x0F)
	if units > 9 {
		return invalid
	}
	return 10*tens + units
}

// clock reads the fields that a timecode and a time of day share.
func (p pack) clock() (hours, minutes, seconds int, valid bool) {
	hours = decimal(p[3], 0x3F)
	minutes = decimal(p[2], 0x7F)
	seconds = decimal(p[1], 0x7F)
	return hours, minutes, seconds, hours < 24 && minutes < 60 && seconds < 60
}

func (p pack) timecode(fiftyHertz bool) (string, bool) {
	const dropFrameBit, mostFrames = 0x40, 30
	hours, minutes, seconds, valid := p.clock()
	frames := decimal(p[0], 0x3F)
	// At 50 Hz the bit may be anything.
	dropFrame := p[0]&dropFrameBit != 0 && !fiftyHertz
	return timecodeText(hours, minutes, seconds, frames, dropFrame), valid && frames < mostFrames
}

func timecodeText(hours, minutes, seconds, frames int, dropFrame bool) string {
	separator := ':'
	if dropFrame {
		separator = ';'
	}
	return fmt.Sprintf("%02d:%02d:%02d%c%02d", hours, minutes, seconds, separator, frames)
}

func (p pack) timeOfDay() (time.Duration, bool) {
	hours, minutes, seconds, valid := p.clock()
	return time.Duration((hours*60+minutes)*60+seconds) * time.Second, valid
}

func (p pack) date() (time.Time, bool) {
	day := decimal(p[1], 0x3F)
	month := decimal(p[2], 0x1F)
	year := decimal(p[3], 0xFF)
	valid := day >= 1 && day <= 31 && month >= 1 && month <= 12 && year < 100
	// A program that was given no date writes the start of Unix time.
	isUnset := year == 70 && month == 1 && day == 1
	const firstYear = 70
	century := 1900
	if year < firstYear {
		century = 2000
	}
	return time.Date(century+year, time.Month(month), day, 0, 0, 0, 0, time.UTC), valid && !isUnset
}

func (p pack) content() ([]byte, bool) { return p[:], p != pack{0xFF, 0xFF, 0xFF, 0xFF} }

func (p pack) captions() ([]byte, bool) {
	// A field without captions has nulls, with or without parity, or no data at all.
	isBlank := func(b byte) bool { return bytes.IndexByte([]byte{0x00, 0x80, 0xFF}, b) >= 0 }
	return p[:], !isBlank(p[0]) || !isBlank(p[1]) || !isBlank(p[2]) || !isBlank(p[3])
}
