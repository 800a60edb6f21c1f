//go:build cgo

package bindings

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// FFmpeg's samples are taken to be little-endian, as on every processor that it is built for here.

// signBit turns an 8-bit value from signed to unsigned, and back.
const signBit = 0x80

// interleave returns a frame's values as little-endian PCM of the sound's depth.
func interleave(to []byte, frame *astiav.Frame, sound *media.Sound) []byte {
	planes := av.SoundPlanes(frame)
	fromSize := av.SoundOf(frame).SampleSize()
	toSize := sound.Bits / 8
	if len(planes) == 1 && fromSize == toSize {
		return append(to[:0], planes[0]...)
	}
	to = resized(to, frame.NbSamples()*sound.FrameSize())
	for i, plane := range planes {
		at := i * toSize
		for ; len(plane) > 0; plane = plane[fromSize:] {
			if fromSize == 1 {
				// Eight unsigned bits become the top of 16 signed ones.
				to[at] = 0
				to[at+1] = plane[0] ^ signBit
			} else {
				// FFmpeg keeps 24 bits in the top of 32.
				copy(to[at:], plane[fromSize-toSize:fromSize])
			}
			at += len(planes) * toSize
		}
	}
	return to
}

func isFloat(format av.SoundFormat) bool {
	packed := format.Packed().Samples
	return packed == astiav.SampleFormatFlt || packed == astiav.SampleFormatDbl
}

// pcmOf returns the PCM that holds a decoder's sound, of which so many bits count. ISO's has no 8 bits.
func pcmOf(format av.SoundFormat, bits int) *media.Sound {
	sound := &media.Sound{
		Rate:         float64(format.Rate),
		Channels:     format.Channels,
		Bits:         8 * max(format.SampleSize(), 2),
		Float:        isFloat(format),
		LittleEndian: true,
		Speakers:     speakersOf(format.Mask),
	}
	if format.Packed().Samples == astiav.SampleFormatS32 && bits > 0 && bits <= 24 {
		sound.Bits = 24
	}
	return sound
}

// The packed sample formats, by the bits of the PCM that they hold exactly.
var (
	integerFormats = map[int]astiav.SampleFormat{
		8:  astiav.SampleFormatU8,
		16: astiav.SampleFormatS16,
		24: astiav.SampleFormatS32,
		32: astiav.SampleFormatS32,
		64: astiav.SampleFormatS64,
	}
	floatFormats = map[int]astiav.SampleFormat{
		32: astiav.SampleFormatFlt,
		64: astiav.SampleFormatDbl,
	}
)

// sampleFormatOf returns the packed format that holds PCM exactly.
func sampleFormatOf(s *media.Sound) astiav.SampleFormat {
	if s.Float {
		return floatFormats[s.Bits]
	}
	return integerFormats[s.Bits]
}

// spread fills a packed frame with PCM. Its channel i is the sound's channel order[i].
func spread(frame *astiav.Frame, pcm []byte, s *media.Sound, order []int) {
	to := av.SoundPlanes(frame)[0]
	fromSize := s.Bits / 8
	toSize := av.SoundOf(frame).SampleSize()
	if fromSize == toSize && s.LittleEndian && slices.IsSorted(order) {
		copy(to, pcm)
		return
	}
	clear(to)
	for instant := range slices.Chunk(pcm, s.FrameSize()) {
		for _, channel := range order {
			// FFmpeg keeps 24 bits in the top of 32.
			value := to[toSize-fromSize : toSize]
			copy(value, instant[channel*fromSize:])
			if !s.LittleEndian {
				slices.Reverse(value)
			}
			// FFmpeg's 8 bits are always unsigned.
			if fromSize == 1 && !s.Unsigned {
				value[0] ^= signBit
			}
			to = to[toSize:]
		}
	}
}

// pcmNames lists the codecs that hold PCM exactly, the one with the same bytes first.
func pcmNames(s *media.Sound) []string {
	kind := fmt.Sprint("pcm_s", s.Bits)
	switch {
	case s.Unsigned:
		return []string{"pcm_u8", "pcm_s8", "pcm_s16le"}
	case s.Bits == 8:
		return []string{"pcm_s8", "pcm_u8", "pcm_s16le"}
	case s.Float:
		kind = fmt.Sprint("pcm_f", s.Bits)
	}
	if s.LittleEndian {
		return []string{kind + "le", kind + "be"}
	}
	return []string{kind + "be", kind + "le"}
}

// speakerOfBit has the position of ISO/IEC 23091-3 for the bits of FFmpeg's channel masks, which are named beside.
var speakerOfBit = map[int]media.Speaker{
	0:  0,  // front left
	1:  1,  // front right
	2:  2,  // front centre
	3:  3,  // low frequency
	4:  8,  // back left
	5:  9,  // back right
	6:  6,  // front left of centre
	7:  7,  // front right of centre
	8:  10, // back centre
	9:  4,  // side left
	10: 5,  // side right
	11: 25, // top centre
	12: 17, // top front left
	13: 19, // top front centre
	14: 18, // top front right
	15: 20, // top back left
	16: 22, // top back centre
	17: 21, // top back right
	31: 15, // wide left
	32: 16, // wide right
	33: 11, // surround direct left
	34: 12, // surround direct right
	35: 26, // low frequency 2
	36: 23, // top side left
	37: 24, // top side right
	38: 29, // bottom front centre
	39: 27, // bottom front left
	40: 28, // bottom front right
}

// bitOfSpeaker is the inverse of speakerOfBit.
var bitOfSpeaker = func() map[media.Speaker]int {
	inverse := map[media.Speaker]int{}
	for bit, speaker := range speakerOfBit {
		inverse[speaker] = bit
	}
	return inverse
}()

// speakersOf lists a mask's speakers in FFmpeg's order, which is that of their bits.
func speakersOf(mask uint64) []media.Speaker {
	var list []media.Speaker
	for bit := range 64 {
		if mask&(1<<bit) == 0 {
			continue
		}
		speaker, known := speakerOfBit[bit]
		if !known {
			speaker = media.SpeakerUnknown
		}
		list = append(list, speaker)
	}
	return list
}

// maskOf returns the speakers' mask, and the order of channels that it means. A
// mask of zero cannot say them.
func maskOf(s *media.Sound) (mask uint64, order []int) {
	for _, speaker := range s.Speakers {
		if bit, known := bitOfSpeaker[speaker]; known {
			mask |= 1 << bit
		}
	}
	for channel := range s.Channels {
		order = append(order, channel)
	}
	if bits.OnesCount64(mask) != s.Channels {
		return 0, order
	}
	slices.SortFunc(order, func(a, b int) int { return bitOfSpeaker[s.Speakers[a]] - bitOfSpeaker[s.Speakers[b]] })
	return mask, order
}
