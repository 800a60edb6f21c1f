package matroska

import (
	"encoding/binary"
	"slices"
	"time"

	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/media"
)

// The elements of a sound track.
const (
	audioID    = 0xE1
	rateID     = 0xB5
	channelsID = 0x9F
	bitDepthID = 0x6264
)

// SoundTrack is a track of PCM or of coded sound.
type SoundTrack struct {
	Rate, Channels int
	// Delay is how much decoded sound comes before what is heard. The blocks' times are that much late.
	Delay time.Duration

	codec string
	// private configures the decoder.
	private []byte
	// bits is zero for coded sound.
	bits int
}

// PCM returns the track of sound that is little-endian, and unsigned if it has 8 bits.
// WAVE's header states the speakers, if they are in its order.
func PCM(format *media.Sound, rate int) (t *SoundTrack, hasSpeakers bool) {
	t = &SoundTrack{Rate: rate, Channels: format.Channels, bits: format.Bits, codec: "A_PCM/INT/LIT"}
	if format.Float {
		t.codec = "A_PCM/FLOAT/IEEE"
	}
	mask, hasSpeakers := entry.WaveMask(format.Speakers)
	// Only WAVE's header can name integers of 64 bits.
	if hasSpeakers || format.Bits == 64 {
		t.codec = "A_MS/ACM"
		t.private = waveHeader(format, rate, mask)
	}
	return t, hasSpeakers
}

// waveHeader returns Windows's WAVEFORMATEXTENSIBLE.
func waveHeader(format *media.Sound, rate int, mask uint32) []byte {
	const (
		extensible, integers, floats = 0xFFFE, 1, 3
		extensionSize                = 22
		restOfGUID                   = "\x00\x00\x10\x00\x80\x00\x00\xAA\x00\x38\x9B\x71"
	)
	kind := uint32(integers)
	if format.Float {
		kind = floats
	}
	order := binary.LittleEndian
	h := order.AppendUint16(nil, extensible)
	h = order.AppendUint16(h, uint16(format.Channels))
	h = order.AppendUint32(h, uint32(rate))
	h = order.AppendUint32(h, uint32(rate*format.FrameSize()))
	h = order.AppendUint16(h, uint16(format.FrameSize()))
	h = order.AppendUint16(h, uint16(format.Bits))
	h = order.AppendUint16(h, extensionSize)
	h = order.AppendUint16(h, uint16(format.Bits)) // all of them count
	h = order.AppendUint32(h, mask)
	h = order.AppendUint32(h, kind)
	return append(h, restOfGUID...)
}

// CodedSound returns the track for the packets of a sample entry, or nil if Matroska has none that we know.
func CodedSound(sampleEntry media.Box) *SoundTrack {
	coded := entry.ReadCodedSound(sampleEntry)
	t := &SoundTrack{Rate: coded.Rate, Channels: coded.Channels, private: coded.Configuration}
	switch coded.Codec {
	case entry.AAC:
		t.codec = "A_AAC"
	case entry.MP3:
		t.codec = "A_MPEG/L3"
	case entry.AC3:
		t.codec = "A_AC3"
	case entry.EAC3:
		t.codec = "A_EAC3"
	case entry.ALAC:
		t.codec = "A_ALAC"
	case entry.FLAC:
		t.codec = "A_FLAC"
		t.private = slices.Concat([]byte("fLaC"), coded.Configuration)
	case entry.Opus:
		t.codec = "A_OPUS"
		t.private = opusHead(coded.Configuration)
	default:
		return nil
	}
	return t
}

// opusHead turns the configuration that MP4 has into that of Ogg: the same fields, in the other byte order.
func opusHead(configuration []byte) []byte {
	fields := slices.Clone(configuration)
	fields[0] = 1                // the version
	slices.Reverse(fields[2:4])  // the samples to skip
	slices.Reverse(fields[4:8])  // the original rate
	slices.Reverse(fields[8:10]) // the gain
	return append([]byte("OpusHead"), fields...)
}

func (t *SoundTrack) write(w *writer) {
	w.text(codecID, t.codec)
	w.text(codecPrivateID, string(t.private))
	if t.Delay > 0 {
		w.number(codecDelayID, t.Delay.Nanoseconds())
	}
	w.parent(audioID, func(w *writer) {
		w.float(rateID, float64(t.Rate))
		w.number(channelsID, int64(t.Channels))
		if t.bits != 0 {
			w.number(bitDepthID, int64(t.bits))
		}
	})
}
