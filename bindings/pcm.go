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

// interleave returns a frame's values as little-endian PCM of the sound's depth.
func interleave(to []byte, frame *astiav.Frame, sound *media.Sound) []byte {
	planes, from, size := av.SoundPlanes(frame), av.SoundOf(frame).SampleSize(), sound.Bits/8
	if len(planes) == 1 && from == size {
		return append(to[:0], planes[0]...)
	}
	to = slices.Grow(to[:0], frame.NbSamples()*sound.FrameSize())[:frame.NbSamples()*sound.FrameSize()]
	for i, plane := range planes {
		for at := i * size; len(plane) > 0; at, plane = at+len(planes)*size, plane[from:] {
			if from == 1 {
				to[at], to[at+1] = 0, plane[0]^0x80
			} else {
				copy(to[at:], plane[from-size:from])
			}
		}
	}
	return to
}

// pcmOf returns the PCM that holds a decoder's sound, of which so many bits count. ISO's has no 8 bits.
func pcmOf(form av.SoundFormat, bits int) *media.Sound {
	packed := form.Packed().Samples
	sound := &media.Sound{
		Rate: float64(form.Rate), Channels: form.Channels, Bits: 8 * max(form.SampleSize(), 2), LittleEndian: true,
		Float: packed == astiav.SampleFormatFlt || packed == astiav.SampleFormatDbl, Speakers: speakersOf(form.Mask),
	}
	if packed == astiav.SampleFormatS32 && bits > 0 && bits <= 24 {
		sound.Bits = 24
	}
	return sound
}

// sampleFormatOf returns the packed format that holds PCM exactly.
func sampleFormatOf(s *media.Sound) astiav.SampleFormat {
	if s.Float {
		return map[int]astiav.SampleFormat{32: astiav.SampleFormatFlt, 64: astiav.SampleFormatDbl}[s.Bits]
	}
	return map[int]astiav.SampleFormat{
		8: astiav.SampleFormatU8, 16: astiav.SampleFormatS16, 24: astiav.SampleFormatS32, 32: astiav.SampleFormatS32, 64: astiav.SampleFormatS64,
	}[s.Bits]
}

// spread fills a packed frame with PCM. Its channel i is the sound's channel order[i].
func spread(frame *astiav.Frame, pcm []byte, s *media.Sound, order []int) {
	to, size, width := av.SoundPlanes(frame)[0], s.Bits/8, av.SoundOf(frame).SampleSize()
	if size == width && s.LittleEndian && slices.IsSorted(order) {
		copy(to, pcm)
		return
	}
	clear(to)
	for instant := range slices.Chunk(pcm, s.FrameSize()) {
		for _, channel := range order {
			value := to[width-size : width]
			if copy(value, instant[channel*size:]); !s.LittleEndian {
				slices.Reverse(value)
			}
			if size == 1 && !s.Unsigned {
				value[0] ^= 0x80
			}
			to = to[width:]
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

// speakerBits are the places of ISO/IEC 23091-3 in FFmpeg's channel masks.
var speakerBits = map[media.Speaker]int{
	0: 0, 1: 1, 2: 2, 3: 3, 8: 4, 9: 5, 6: 6, 7: 7, 10: 8, 4: 9, 5: 10, 25: 11, 17: 12, 19: 13, 18: 14, 20: 15, 22: 16, 21: 17,
	15: 31, 16: 32, 11: 33, 12: 34, 26: 35, 23: 36, 24: 37, 29: 38, 27: 39, 28: 40,
}

func speakersOf(mask uint64) []media.Speaker {
	var list []media.Speaker
	for ; mask != 0; mask &= mask - 1 {
		list = append(list, media.SpeakerUnknown)
		for speaker, bit := range speakerBits {
			if bit == bits.TrailingZeros64(mask) {
				list[len(list)-1] = speaker
			}
		}
	}
	return list
}

// maskOf returns the speakers' mask, and the order of channels that it means. A
// mask of zero cannot say them.
func maskOf(s *media.Sound) (mask uint64, order []int) {
	for _, speaker := range s.Speakers {
		if bit, known := speakerBits[speaker]; known {
			mask |= 1 << bit
		}
	}
	for channel := range s.Channels {
		order = append(order, channel)
	}
	if bits.OnesCount64(mask) != s.Channels {
		return 0, order
	}
	slices.SortFunc(order, func(a, b int) int { return speakerBits[s.Speakers[a]] - speakerBits[s.Speakers[b]] })
	return mask, order
}
