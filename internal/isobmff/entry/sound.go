package entry

import (
	"fmt"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// The bytes before the boxes in QuickTime's three versions. ISO has only the first size.
const (
	soundSize   = 28
	soundSizeV1 = 44
	soundSizeV2 = 64
)

// The format flags of lpcm.
const (
	lpcmFloat          = 1
	lpcmBigEndian      = 2
	lpcmSigned         = 4
	lpcmPacked         = 8
	lpcmNonInterleaved = 32
)

// soundHeader holds the fixed fields of a sound entry.
type soundHeader struct {
	size           int64
	channels, bits int
	rate           float64
	flags          uint32
	packet         Packing
}

func readSoundHeader(n box.Node) soundHeader {
	r := n.ReadHead(soundSizeV2)
	r.Bytes(headerSize)
	version, _ := r.U16(), r.Bytes(6)
	h := soundHeader{size: soundSize, channels: int(r.U16()), bits: int(r.U16())}
	r.Bytes(4)
	h.rate = float64(r.U32()) / (1 << 16)
	switch {
	case version == 2:
		h.size, _, h.rate, h.channels = soundSizeV2, r.U32(), math.Float64frombits(r.Uint(8)), r.Int()
		_, h.bits, h.flags = r.U32(), r.Int(), r.U32()
		h.packet.Bytes, h.packet.Frames = int64(r.U32()), int64(r.U32())
	case version == 1 && r.Len() >= soundSizeV1-soundSize && !boxStartsAt(n, soundSize):
		h.size, h.packet.Frames, _, h.packet.Bytes = soundSizeV1, int64(r.U32()), r.U32(), int64(r.U32())
	}
	return h
}

// boxStartsAt tells ISO's version 1 from QuickTime's by content: in QuickTime's,
// a small number lies where a box's type would.
func boxStartsAt(n box.Node, offset int64) bool {
	child, ok := n.ChildAt(offset)
	return ok && child.End() <= n.End() && child.Type[0] >= ' '
}

// pcmTypes gives the format that each QuickTime type implies. Zero bits means
// that the header says.
var pcmTypes = map[media.FourCC]media.Sound{
	"twos": {}, "sowt": {LittleEndian: true}, "raw ": {Unsigned: true}, "NONE": {}, "lpcm": {}, "ipcm": {}, "fpcm": {Float: true},
	"in24": {Bits: 24}, "in32": {Bits: 32}, "fl32": {Bits: 32, Float: true}, "fl64": {Bits: 64, Float: true},
}

func (e *Entry) readSound(n box.Node) {
	// Other codings are carried whole, whether or not their headers make sense.
	s, isPCM := pcmTypes[n.Type]
	if !isPCM {
		n = n.Isolated()
	}
	h := readSoundHeader(n)
	if e.Packet = h.packet; !isPCM {
		e.Packet = codedPacking(n.Type, h)
		return
	}
	s.Rate, s.Channels = h.rate, h.channels
	if s.Bits == 0 {
		s.Bits = h.bits
	}
	if n.Type == "lpcm" {
		s.Float, s.LittleEndian, s.Unsigned = h.flags&lpcmFloat != 0, h.flags&lpcmBigEndian == 0, h.flags&(lpcmFloat|lpcmSigned) == 0
	}
	s.Unsigned = s.Unsigned && (s.Bits == 8 || n.Type == "lpcm") || n.Type == "NONE" && s.Bits == 8
	boxes := n.Children(h.size)
	readSoundBoxes(&boxes, &s)
	s.LittleEndian = s.LittleEndian && s.Bits > 8
	plain := n.Type != "lpcm" || h.flags&lpcmNonInterleaved == 0 && h.packet.Bytes == h.packet.Frames*int64(s.FrameSize())
	if plain && checkSound(&s) == nil {
		e.Sound, e.Packet = &s, Packing{1, int64(s.FrameSize())}
	}
}

func codedPacking(t media.FourCC, h soundHeader) Packing {
	switch {
	case t == "ulaw" || t == "alaw":
		return Packing{1, int64(h.channels)}
	case t == "ima4" && h.packet.Bytes == 0:
		return Packing{64, 34 * int64(h.channels)}
	default:
		return h.packet
	}
}

func readSoundBoxes(boxes *box.List, s *media.Sound) {
	wave := boxes.Take("wave").Children(0)
	for _, enda := range []box.Node{wave.Take("enda"), boxes.Take("enda")} {
		if enda.Exist() {
			s.LittleEndian = enda.Read().U16()&1 != 0
		}
	}
	if pcmC := boxes.Take("pcmC"); pcmC.Exist() {
		r := pcmC.ReadFull(0)
		s.LittleEndian, s.Bits = r.U8()&1 != 0, int(r.U8())
	}
	if srat := boxes.Take("srat"); srat.Exist() {
		s.Rate = float64(srat.ReadFull(0).U32())
	}
	boxes.TakeAll("btrt")
	readSpeakers(boxes, s)
	s.Boxes = boxes.Rest()
}

func checkSound(s *media.Sound) error {
	depths := map[bool][]int{false: {8, 16, 24, 32, 64}, true: {32, 64}}[s.Float]
	if !slices.Contains(depths, s.Bits) || s.Unsigned && s.Bits != 8 || s.Channels < 1 || s.Channels > math.MaxUint16 ||
		!(s.Rate >= 0 && s.Rate <= math.MaxUint32) || len(s.Speakers) != 0 && len(s.Speakers) != s.Channels {
		return fmt.Errorf("%w: %v", media.ErrUnsupported, s)
	}
	return nil
}

func writeSound(s *media.Sound, target Target) (Written, error) {
	if err := checkSound(s); err != nil {
		return Written{}, err
	}
	// ISO has no unsigned PCM, but readers know QuickTime's entry for it.
	if target.QuickTime || s.Unsigned {
		return Written{Box: writeQuickTimeSound(s)}, nil
	}
	t := map[bool]media.FourCC{false: "ipcm", true: "fpcm"}[s.Float]
	h := soundHeader{channels: s.Channels, bits: s.Bits, rate: s.Rate}
	boxes := []media.Box{box.BuildFull("pcmC", func(w *box.Writer) { w.U8(box.Flag[uint8](s.LittleEndian, 1), uint8(s.Bits)) })}
	var version uint8
	if s.Rate > math.MaxUint16 {
		// A reader that knows no srat takes a zero rate to mean the timescale.
		version, h.rate = 1, 0
		boxes = append(boxes, box.BuildFull("srat", func(w *box.Writer) { w.U32(uint32(s.Rate)) }))
	}
	return Written{Version: version, Box: box.Build(t, func(w *box.Writer) {
		h.write(w, uint16(version), 0)
		w.Boxes(append(boxes, speakerBoxes(s, "chnl")...)...)
	})}, nil
}

func (h soundHeader) write(w *box.Writer, version, compression uint16) {
	writeHeader(w)
	w.U16(version, 0, 0, 0, uint16(h.channels), uint16(h.bits), compression, 0)
	w.U32(uint32(math.Round(h.rate * (1 << 16))))
}

// variableCompression is the compression ID of QuickTime's newer sound entries.
const variableCompression = 0xFFFE

func writeQuickTimeSound(s *media.Sound) media.Box {
	h := soundHeader{channels: s.Channels, bits: min(s.Bits, 16), rate: s.Rate}
	t := quickTimeSoundType(s)
	return box.Build(t, func(w *box.Writer) {
		switch t {
		case "lpcm":
			soundHeader{channels: 3, bits: 16, rate: 1}.write(w, 2, variableCompression)
			w.U32(soundSizeV2 + box.HeaderSize)
			w.Uint(8, math.Float64bits(s.Rate))
			flags := lpcmPacked | box.Flag[uint32](s.Float, lpcmFloat) | box.Flag[uint32](!s.LittleEndian, lpcmBigEndian) |
				box.Flag[uint32](!s.Float && !s.Unsigned, lpcmSigned)
			w.U32(uint32(s.Channels), 0x7F000000, uint32(s.Bits), flags, uint32(s.FrameSize()), 1)
		case "twos", "sowt", "raw ":
			h.write(w, 0, 0)
		default:
			h.write(w, 1, 0)
			w.Int(1, s.Bits/8, s.FrameSize(), 2)
			writeWave(w, t, box.Build("enda", func(w *box.Writer) { w.U16(box.Flag[uint16](s.LittleEndian, 1)) }))
		}
		w.Boxes(speakerBoxes(s, "chan")...)
	})
}

func quickTimeSoundType(s *media.Sound) media.FourCC {
	switch {
	case s.Rate > math.MaxUint16 || s.Channels > 2 && !s.Unsigned || s.Bits == 64 && !s.Float:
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

func writeWave(w *box.Writer, t media.FourCC, boxes ...media.Box) {
	w.Box("wave", func() {
		w.Box("frma", func() { w.Code(t) })
		w.Boxes(boxes...)
		w.Box("", func() {})
	})
}

// rewrapCodedSound moves the decoder configuration of AAC between QuickTime's
// wave box and ISO's plain entry. Any other entry stays as it is.
func rewrapCodedSound(b media.Box, target Target) media.Box {
	n := box.Parse(b)
	h := readSoundHeader(n)
	boxes := n.Children(h.size)
	wave := boxes.Take("wave").Children(0)
	esds := map[bool]*box.List{false: &wave, true: &boxes}[target.QuickTime].Take("esds").Box()
	rest := boxes.Rest()
	if b.Type != "mp4a" || esds.Type == "" || n.Err() != nil || h.rate > math.MaxUint16 {
		return b
	}
	const framesPerPacket = 1024
	return box.Build(b.Type, func(w *box.Writer) {
		if h.bits = 16; target.QuickTime {
			h.write(w, 1, variableCompression)
			w.U32(framesPerPacket, 0, 0, 2)
			writeWave(w, b.Type, media.Box{Type: b.Type, Payload: make([]byte, 4)}, esds)
		} else {
			h.write(w, 0, 0)
			w.Boxes(esds)
		}
		w.Boxes(rest...)
	})
}
