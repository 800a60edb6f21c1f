//go:build cgo

package av

// #include "shim.h"
import "C"

import (
	"encoding/binary"
	"slices"

	"github.com/asticode/go-astiav"
)

// Trim tells a decoder how many instants to leave out at the start and the end of a packet's sound.
type Trim []byte

// trimSize is two little-endian 32-bit counts, and a byte for the reason of each.
const trimSize = 10

// TrimOf returns a copy of a packet's trim, or nil.
func TrimOf(p *astiav.Packet) Trim {
	var size C.size_t
	data := C.av_packet_get_side_data(inner[C.AVPacket](p), C.AV_PKT_DATA_SKIP_SAMPLES, &size)
	if data == nil || size < trimSize {
		return nil
	}
	return slices.Clone(bytesAt(data, trimSize))
}

// TrimEnd returns the trim that leaves out so many instants at the end.
func TrimEnd(instants int) Trim {
	t := make(Trim, trimSize)
	binary.LittleEndian.PutUint32(t[4:], uint32(instants))
	return t
}

// Start returns the instants that are left out at the start.
func (t Trim) Start() int {
	if len(t) < trimSize {
		return 0
	}
	return int(int32(binary.LittleEndian.Uint32(t)))
}

// End returns the instants to leave out at the end.
func (t Trim) End() int {
	if len(t) < trimSize {
		return 0
	}
	return int(int32(binary.LittleEndian.Uint32(t[4:])))
}

// AddTo gives a packet the trim.
func (t Trim) AddTo(p *astiav.Packet) error {
	data := C.av_packet_new_side_data(inner[C.AVPacket](p), C.AV_PKT_DATA_SKIP_SAMPLES, C.size_t(len(t)))
	if data == nil {
		return ErrMemory
	}
	copy(bytesAt(data, len(t)), t)
	return nil
}

// SoundDelay returns the instants that an open encoder puts before the sound.
func SoundDelay(c *astiav.CodecContext) int { return int(cContext(c).initial_padding) }

// SetSoundDelay says how many instants at the start of coded sound are not to be heard.
func SetSoundDelay(p *astiav.CodecParameters, instants int) {
	cParameters(p).initial_padding = C.int(instants)
}

// PacketSeconds returns how long a packet of sound lasts, or zero if that cannot be told without decoding it.
func PacketSeconds(parameters *astiav.CodecParameters, p *astiav.Packet) float64 {
	instants := C.av_get_audio_frame_duration2(cParameters(parameters), C.int(p.Size()))
	return float64(instants) / float64(max(parameters.SampleRate(), 1))
}

// Silence fills a frame of sound with silence.
func Silence(frame *astiav.Frame) {
	f := cFrame(frame)
	C.av_samples_set_silence(f.extended_data, 0, f.nb_samples, f.ch_layout.nb_channels, int32(f.format))
}
