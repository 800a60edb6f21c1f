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
	// size is the bytes before the entry's boxes.
	size           int64
	channels, bits int
	rate           float64
	// flags are the format flags of lpcm.
	flags  uint32
	packet Packing
}

func readSoundHeader(n box.Node) soundHeader {
	r := n.ReadHead(soundSizeV2)
	r.Bytes(headerSize)
	h := soundHeader{size: soundSize}
	version := r.U16()
	r.Bytes(6) // revision, vendor
	h.channels = int(r.U16())
	h.bits = int(r.U16())
	r.Bytes(4) // compression ID, packet size
	h.rate = float64(r.U32()) / (1 << 16)

	switch {
	case version == 2:
		// The fields above are constants, and the true values follow.
		h.size = soundSizeV2
		r.U32() // the size of the fields
		h.rate = math.Float64frombits(r.Uint(8))
		h.channels = r.Int()
		r.U32() // always 0x7F000000
		h.bits = r.Int()
		h.flags = r.U32()
		h.packet.Bytes = int64(r.U32())
		h.packet.Frames = int64(r.U32())
	case version == 1 && r.Len() >= soundSizeV1-soundSize && !boxStartsAt(n, soundSize):
		h.size = soundSizeV1
		h.packet.Frames = int64(r.U32())
		r.U32()                         // the bytes of one channel in a packet
		h.packet.Bytes = int64(r.U32()) // and of all channels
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
	"twos": {},
	"sowt": {LittleEndian: true},
	"raw ": {},
	"NONE": {},
	"lpcm": {},
	"ipcm": {},
	"fpcm": {Float: true},
	"in24": {Bits: 24},
	"in32": {Bits: 32},
	"fl32": {Bits: 32, Float: true},
	"fl64": {Bits: 64, Float: true},
}

// readSound sets the entry's packing, and its sound if that is PCM that a [media.Sound] can describe.
func (e *Entry) readSound(n box.Node) {
	if _, isPCM := pcmTypes[n.Type]; !isPCM {
		// Other codings are carried whole, whether or not their headers make sense.
		e.Packet = codedPacking(n.Type, readSoundHeader(n.Isolated()))
		return
	}
	h := readSoundHeader(n)
	e.Packet = h.packet
	s := pcmFormat(n.Type, h)
	boxes := n.Children(h.size)
	readSoundBoxes(&boxes, &s)
	// A single byte has no order.
	s.LittleEndian = s.LittleEndian && s.Bits > 8

	frameSize := int64(s.FrameSize())
	if n.Type == "lpcm" && !h.interleavedAndPacked(frameSize) {
		return
	}
	if checkSound(&s) == nil {
		e.Sound = &s
		e.Packet = Packing{Frames: 1, Bytes: frameSize}
	}
}

// interleavedAndPacked reports whether lpcm is one frame after another, with no bytes between the values.
func (h soundHeader) interleavedAndPacked(frameSize int64) bool {
	return h.flags&lpcmNonInterleaved == 0 && h.packet.Bytes == h.packet.Frames*frameSize
}

// pcmFormat returns what the type and the fixed fields of an entry say. Its boxes may overrule them.
func pcmFormat(t media.FourCC, h soundHeader) media.Sound {
	s := pcmTypes[t]
	s.Rate = h.rate
	s.Channels = h.channels
	if s.Bits == 0 {
		s.Bits = h.bits
	}
	switch t {
	case "lpcm":
		s.Float = h.flags&lpcmFloat != 0
		s.LittleEndian = h.flags&lpcmBigEndian == 0
		s.Unsigned = h.flags&(lpcmFloat|lpcmSigned) == 0
	case "raw ", "NONE":
		// These are offset binary at 8 bits, and two's complement above.
		s.Unsigned = s.Bits == 8
	}
	return s
}

// codedPacking returns the packing of a coding. Old entries leave it to be known from the type.
func codedPacking(t media.FourCC, h soundHeader) Packing {
	switch {
	case t == "ulaw" || t == "alaw":
		return Packing{Frames: 1, Bytes: int64(h.channels)}
	case t == "ima4" && h.packet.Bytes == 0:
		return Packing{Frames: 64, Bytes: 34 * int64(h.channels)}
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
		s.LittleEndian = r.U8()&1 != 0
		s.Bits = int(r.U8())
	}
	if srat := boxes.Take("srat"); srat.Exist() {
		s.Rate = float64(srat.ReadFull(0).U32())
	}
	boxes.TakeAll("btrt")
	readSpeakers(boxes, s)
	s.Boxes = boxes.Rest()
}

// checkSound returns why a kind of PCM can be neither read nor written, if so.
func checkSound(s *media.Sound) error {
	validChannels := s.Channels >= 1 && s.Channels <= math.MaxUint16
	validRate := s.Rate >= 0 && s.Rate <= math.MaxUint32 // and so not NaN
	validSpeakers := len(s.Speakers) == 0 || len(s.Speakers) == s.Channels
	if validDepth(s) && validChannels && validRate && validSpeakers {
		return nil
	}
	return fmt.Errorf("%w: %v", media.ErrUnsupported, s)
}

func validDepth(s *media.Sound) bool {
	switch {
	case s.Unsigned:
		return s.Bits == 8 && !s.Float
	case s.Float:
		return s.Bits == 32 || s.Bits == 64
	default:
		return slices.Contains([]int{8, 16, 24, 32, 64}, s.Bits)
	}
}
