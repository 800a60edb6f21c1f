//go:build cgo

package bindings

import (
	"fmt"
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

// spread fills a packed frame with PCM.
func spread(frame *astiav.Frame, pcm []byte, s *media.Sound) {
	to := av.SoundPlanes(frame)[0]
	fromSize := s.Bits / 8
	toSize := av.SoundOf(frame).SampleSize()
	if fromSize == toSize && fromSize > 1 && s.LittleEndian {
		copy(to, pcm)
		return
	}
	clear(to)
	for stored := range slices.Chunk(pcm, fromSize) {
		// FFmpeg keeps 24 bits in the top of 32.
		value := to[toSize-fromSize : toSize]
		copy(value, stored)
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
