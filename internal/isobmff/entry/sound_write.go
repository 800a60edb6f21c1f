package entry

import (
	"fmt"
	"math"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

func writeSound(s *media.Sound, target Target) (Written, error) {
	if err := checkSound(s); err != nil {
		return Written{}, err
	}
	// ISO's integers have 16, 24 or 32 bits, but readers know QuickTime's entries for the others.
	inISO := s.Float || s.Bits >= 16 && s.Bits <= 32
	if target.QuickTime || !inISO {
		return Written{Box: writeQuickTimeSound(s)}, nil
	}
	return writeISOSound(s), nil
}

func writeISOSound(s *media.Sound) Written {
	t := media.FourCC("ipcm")
	if s.Float {
		t = "fpcm"
	}
	h := soundHeader{channels: s.Channels, bits: s.Bits, rate: s.Rate}
	pcmC := box.BuildFull("pcmC", func(w *box.Writer) {
		w.U8(box.Flag[uint8](s.LittleEndian, 1))
		w.U8(uint8(s.Bits))
	})
	boxes := []media.Box{pcmC}
	var version uint8
	if s.Rate > math.MaxUint16 {
		version = 1
		// A reader that knows no srat takes a zero rate to mean the timescale.
		h.rate = 0
		boxes = append(boxes, box.BuildFull("srat", func(w *box.Writer) { w.U32(uint32(s.Rate)) }))
	}
	boxes = append(boxes, speakerBoxes(s, "chnl")...)
	b := box.Build(t, func(w *box.Writer) {
		h.write(w, uint16(version), 0)
		w.Boxes(boxes...)
	})
	return Written{Box: b, Version: version}
}

// write writes the fields that every version starts with.
func (h soundHeader) write(w *box.Writer, version, compressionID uint16) {
	writeHeader(w)
	w.U16(version)
	w.Zeros(6) // revision, vendor
	w.U16(uint16(h.channels), uint16(h.bits), compressionID)
	w.U16(0) // packet size
	w.U32(uint32(math.Round(h.rate * (1 << 16))))
}

// variableCompression is the compression ID of QuickTime's newer sound entries.
const variableCompression = 0xFFFE

func writeQuickTimeSound(s *media.Sound) media.Box {
	// Above 16 bits the field stays 16, and the type tells the depth.
	h := soundHeader{channels: s.Channels, bits: min(s.Bits, 16), rate: s.Rate}
	t := quickTimeSoundType(s)
	return box.Build(t, func(w *box.Writer) {
		switch t {
		case "lpcm":
			writeLPCMHeader(w, s)
		case "twos", "sowt", "raw ":
			h.write(w, 0, 0)
		default:
			h.write(w, 1, 0)
			w.Int(1)             // frames in a packet
			w.Int(s.Bits / 8)    // the bytes of one channel in a packet
			w.Int(s.FrameSize()) // and of all channels
			w.Int(2)             // bytes per sample, which is 2 for all but 8 bits
			enda := box.Build("enda", func(w *box.Writer) { w.U16(box.Flag[uint16](s.LittleEndian, 1)) })
			writeWave(w, t, enda)
		}
		w.Boxes(speakerBoxes(s, "chan")...)
	})
}

// writeLPCMHeader writes the fields of version 2, which puts constants where the other versions have values.
func writeLPCMHeader(w *box.Writer, s *media.Sound) {
	flags := uint32(lpcmPacked)
	flags |= box.Flag[uint32](s.Float, lpcmFloat)
	flags |= box.Flag[uint32](!s.LittleEndian, lpcmBigEndian)
	flags |= box.Flag[uint32](!s.Float && !s.Unsigned, lpcmSigned)

	soundHeader{channels: 3, bits: 16, rate: 1}.write(w, 2, variableCompression)
	w.U32(soundSizeV2 + box.HeaderSize)
	w.Uint(8, math.Float64bits(s.Rate))
	w.Int(s.Channels)
	w.U32(0x7F000000) // a constant too
	w.Int(s.Bits)
	w.U32(flags)
	w.Int(s.FrameSize(), 1) // the bytes and the frames in a packet
}

// quickTimeSoundType returns the oldest type that holds a kind of PCM.
func quickTimeSoundType(s *media.Sound) media.FourCC {
	highRate := s.Rate > math.MaxUint16
	manyChannels := s.Channels > 2 && !s.Unsigned
	longIntegers := s.Bits == 64 && !s.Float
	switch {
	case highRate || manyChannels || longIntegers:
		return "lpcm"
	case s.Float:
		return media.FourCC(fmt.Sprint("fl", s.Bits))
	case s.Bits > 16:
		return media.FourCC(fmt.Sprint("in", s.Bits))
	case s.Unsigned:
		return "raw "
	case s.LittleEndian && s.Bits > 8:
		return "sowt"
	default:
		return "twos"
	}
}

// writeWave writes QuickTime's wrapper around the boxes that configure a decoder.
func writeWave(w *box.Writer, t media.FourCC, boxes ...media.Box) {
	w.Box("wave", func() {
		w.Box("frma", func() { w.Code(t) })
		w.Boxes(boxes...)
		w.Box("", func() {}) // the terminator
	})
}

// rewrapCodedSound moves the decoder configuration of AAC between QuickTime's
// wave box and ISO's plain entry. Any other entry stays as it is.
func rewrapCodedSound(b media.Box, target Target) media.Box {
	n := box.Parse(b)
	h := readSoundHeader(n)
	boxes := n.Children(h.size)
	wave := boxes.Take("wave").Children(0)
	// esds is looked for where the other format keeps it. If it is not there, nothing has to move.
	var esds media.Box
	if target.QuickTime {
		esds = boxes.Take("esds").Box()
	} else {
		esds = wave.Take("esds").Box()
	}
	rest := boxes.Rest()
	if b.Type != "mp4a" || esds.Type == "" || n.Err() != nil || h.rate > math.MaxUint16 {
		return b
	}
	h.bits = 16
	const framesPerPacket = 1024
	return box.Build(b.Type, func(w *box.Writer) {
		if target.QuickTime {
			h.write(w, 1, variableCompression)
			w.U32(framesPerPacket)
			w.U32(0, 0) // the bytes of a packet vary
			w.U32(2)    // bytes per sample
			writeWave(w, b.Type, media.Box{Type: b.Type, Payload: make([]byte, 4)}, esds)
		} else {
			h.write(w, 0, 0)
			w.Boxes(esds)
		}
		w.Boxes(rest...)
	})
}
