package mpegts

import (
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// Descriptors are those of one VVC stream. Any may be nil.
type Descriptors struct {
	Descriptor *Descriptor
	Timing     *Timing
	Hierarchy  *Hierarchy
	// IsCutOff means that one of them is there, but too short to be read.
	IsCutOff bool
}

// Timing is the VVC timing and HRD descriptor.
type Timing struct {
	// HRDManagementValid means that the bitstream's own timing messages govern the decoder's buffers.
	HRDManagementValid bool   `json:"hrd_management_valid"`
	Clock              *Clock `json:"clock,omitempty"`
}

// Clock is the time base of a bitstream: 90 kHz, or else the system's 27 MHz times N over K.
type Clock struct {
	Is90kHz     bool   `json:"is_90khz"`
	N           uint32 `json:"n,omitempty"`
	K           uint32 `json:"k,omitempty"`
	UnitsInTick uint32 `json:"num_units_in_tick"`
}

// Hierarchy is the hierarchy descriptor, which ties a temporal subset to the stream that it adds frames to.
type Hierarchy struct {
	Type          uint8 `json:"type"`
	Layer         uint8 `json:"layer_index"`
	EmbeddedLayer uint8 `json:"embedded_layer_index"`
}

// IsBase reports whether the stream needs no other.
func (h *Hierarchy) IsBase() bool {
	const baseLayer = 15
	return h.Type == baseLayer
}

// The values of descriptor_tag.
const (
	hierarchyTag = 4
	videoTag     = 57
	extensionTag = 63
)

// The extension_descriptor_tag of the timing and HRD descriptor. The draft's went to JPEG XS, which VVC never has.
const (
	timingTag      = 0x15
	draftTimingTag = 0x14
)

// ReadDescriptors reads those of a stream in a program map. Of two of a kind, it takes the last.
func ReadDescriptors(b []byte) (d Descriptors) {
	for len(b) >= 2 {
		tag := b[0]
		var payload []byte
		payload, b = cut(b[2:], int(b[1]))
		isTiming := tag == extensionTag && len(payload) > 0 && (payload[0] == timingTag || payload[0] == draftTimingTag)
		switch {
		case tag == videoTag:
			d.Descriptor = readDescriptor(payload)
			d.IsCutOff = d.IsCutOff || d.Descriptor == nil
		case isTiming:
			d.Timing = readTiming(payload[1:])
			d.IsCutOff = d.IsCutOff || d.Timing == nil
		case tag == hierarchyTag && len(payload) >= 3:
			d.Hierarchy = &Hierarchy{Type: payload[0] & 0xF, Layer: payload[1] & 0x3F, EmbeddedLayer: payload[2] & 0x3F}
		}
	}
	return d
}

// Bytes is the inverse of [ReadDescriptors]. It leaves out the hierarchy, since temporal subsets are never written.
func (d Descriptors) Bytes() (b []byte) {
	add := func(tag byte, payload []byte) {
		b = append(b, tag, byte(len(payload)))
		b = append(b, payload...)
	}
	if d.Descriptor != nil {
		add(videoTag, d.Descriptor.payload())
	}
	if d.Timing != nil {
		add(extensionTag, d.Timing.payload())
	}
	return b
}

func newReader(payload []byte) *box.Reader {
	return box.Parse(media.Box{Type: "desc", Payload: payload}).Read()
}

// flag is [box.Flag] for the bits of one byte.
var flag = box.Flag[uint8]

// readTiming returns nil if the payload is too short.
func readTiming(payload []byte) *Timing {
	r := newReader(payload)
	flags := r.U8()
	t := &Timing{HRDManagementValid: flags&0x80 != 0}
	if hasClock := flags&1 != 0; hasClock {
		t.Clock = &Clock{Is90kHz: r.U8()&0x80 != 0}
		if !t.Clock.Is90kHz {
			t.Clock.N = r.U32()
			t.Clock.K = r.U32()
		}
		t.Clock.UnitsInTick = r.U32()
	}
	if r.Err() != nil {
		return nil
	}
	return t
}

func (t *Timing) payload() []byte {
	var w box.Writer
	w.U8(timingTag)
	w.U8(flag(t.HRDManagementValid, 0x80) | 0x7E | flag(t.Clock != nil, 1))
	if t.Clock == nil {
		return w.Data
	}
	w.U8(flag(t.Clock.Is90kHz, 0x80) | 0x7F)
	if !t.Clock.Is90kHz {
		w.U32(t.Clock.N)
		w.U32(t.Clock.K)
	}
	w.U32(t.Clock.UnitsInTick)
	return w.Data
}
