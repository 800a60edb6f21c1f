package media

import (
	"fmt"
	"strconv"
)

// Sound describes PCM with interleaved channels.
type Sound struct {
	// Rate is in Hz. Only old QuickTime files have a fraction.
	Rate     float64
	Channels int
	// Bits is 8, 16, 24, 32 or 64.
	Bits         int
	Float        bool
	LittleEndian bool
	// Unsigned is offset binary, which only 8-bit sound uses.
	Unsigned bool
	// Speakers has a position per channel, or is empty if they are unknown.
	Speakers []Speaker
	// Boxes are the sample entry's boxes that have no field here.
	Boxes []Box
}

// FrameSize returns the bytes of one instant, all channels together.
func (s *Sound) FrameSize() int { return s.Channels * s.Bits / 8 }

func (s *Sound) String() string {
	var kind, order string
	switch {
	case s.Float:
		kind = " float"
	case s.Unsigned:
		kind = " unsigned"
	}
	switch {
	case s.Bits == 8:
	// A single byte has no order.
	case s.LittleEndian:
		order = " little-endian"
	default:
		order = " big-endian"
	}
	channels := fmt.Sprintf("%d channels", s.Channels)
	if s.Channels == 1 {
		channels = "1 channel"
	}
	rate := strconv.FormatFloat(s.Rate, 'f', -1, 64)
	return fmt.Sprintf("%d-bit%s%s PCM, %s Hz, %s", s.Bits, kind, order, rate, channels)
}

// Speaker is an OutputChannelPosition of ISO/IEC 23091-3. Beyond those, 128 and
// 129 are the left and right channel of a matrix-encoded downmix, Lt and Rt.
type Speaker uint8

// The commonest speaker positions.
const (
	SpeakerLeft Speaker = iota
	SpeakerRight
	SpeakerCentre
	SpeakerLFE
	SpeakerLeftSurround
	SpeakerRightSurround

	SpeakerUnknown Speaker = 127
)

var speakerNames = []string{
	"L", "R", "C", "LFE", "Ls", "Rs", "Lc", "Rc", "Lsr", "Rsr", "Cs", "Lsd", "Rsd", "Lss", "Rss", "Lw", "Rw",
	"Lv", "Rv", "Cv", "Lvr", "Rvr", "Cvr", "Lvss", "Rvss", "Ts", "LFE2", "Lb", "Rb", "Cb", "Lvs", "Rvs",
}

func (s Speaker) String() string {
	switch {
	case int(s) < len(speakerNames):
		return speakerNames[s]
	case s == SpeakerUnknown:
		return "unknown"
	case s == 128:
		return "Lt"
	case s == 129:
		return "Rt"
	default:
		return strconv.Itoa(int(s))
	}
}
