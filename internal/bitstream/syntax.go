package bitstream

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/Eyevinn/mp4ff/bits"
	"github.com/Eyevinn/mp4ff/vvc"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// Syntax is what H.264, HEVC and VVC each have in a way of their own.
type Syntax struct {
	headerSize int
	// header returns a unit's nal_unit_type and its layer.
	header func(unit []byte) (kind, layer int)
	// setKinds are the types of parameter sets, with those first that the others refer to.
	setKinds               []int
	sequenceSet, delimiter int
	// setID reads the number of a parameter set from its start.
	setID func(kind int, r *bits.EBSPReader) uint
	// record reads the configuration that MP4 and Matroska have.
	record func(header []byte) (Framing, [][]byte, error)
}

// The values of nal_unit_type for parameter sets.
const (
	h264SPS, h264PPS, h264SPSExtension, h264SubsetSPS = 7, 8, 13, 15
	hevcVPS, hevcSPS, hevcPPS                         = 32, 33, 34
	vvcOPI, vvcDCI, vvcVPS, vvcSPS, vvcPPS            = 12, 13, 14, 15, 16
)

var syntaxes = map[string]*Syntax{
	"h264": {
		headerSize:  1,
		header:      func(unit []byte) (int, int) { return int(unit[0] & 0x1F), 0 },
		setKinds:    []int{h264SPS, h264SPSExtension, h264SubsetSPS, h264PPS},
		sequenceSet: h264SPS,
		delimiter:   9,
		setID:       h264SetID,
		record:      readAVCRecord,
	},
	"hevc": {
		headerSize:  2,
		header:      func(unit []byte) (int, int) { return int(unit[0] >> 1 & 0x3F), int(unit[0]&1<<5 | unit[1]>>3) },
		setKinds:    []int{hevcVPS, hevcSPS, hevcPPS},
		sequenceSet: hevcSPS,
		delimiter:   35,
		setID:       hevcSetID,
		record:      readHEVCRecord,
	},
	"vvc": {
		headerSize:  2,
		header:      func(unit []byte) (int, int) { return int(unit[1] >> 3), int(unit[0] & 0x3F) },
		setKinds:    []int{vvcOPI, vvcDCI, vvcVPS, vvcSPS, vvcPPS},
		sequenceSet: vvcSPS,
		delimiter:   int(vvc.NALU_AUD),
		setID:       vvcSetID,
		record:      readVVCRecord,
	},
}

// SyntaxOf returns nil for a codec that has no NAL units.
func SyntaxOf(coding string) *Syntax { return syntaxes[coding] }

// kind returns a unit's type, or -1 if it is too short to have one.
func (s *Syntax) kind(unit []byte) int {
	if len(unit) < s.headerSize {
		return -1
	}
	kind, _ := s.header(unit)
	return kind
}

// IsDelimiter reports whether a unit only marks the start of a frame.
func (s *Syntax) IsDelimiter(unit []byte) bool { return s.kind(unit) == s.delimiter }

// IsSet reports whether a unit is a parameter set that holds until another of its number comes.
func (s *Syntax) IsSet(unit []byte) bool { return slices.Contains(s.setKinds, s.kind(unit)) }

func (s *Syntax) isSequenceSet(unit []byte) bool { return s.kind(unit) == s.sequenceSet }

func h264SetID(kind int, r *bits.EBSPReader) uint {
	if kind == h264SPS || kind == h264SubsetSPS {
		r.Read(24) // the profile, its constraints and the level
	}
	return r.ReadExpGolomb()
}

func hevcSetID(kind int, r *bits.EBSPReader) uint {
	const profileBytes, mostSublayers = 11, 8
	switch kind {
	case hevcVPS:
		return r.Read(4)
	case hevcPPS:
		return r.ReadExpGolomb()
	}
	r.Read(4)
	sublayers := int(r.Read(3))
	r.Read(1)
	// profile_tier_level has a profile and a level, and then those that two flags for each sublayer announce.
	r.ReadBytes(profileBytes + 1)
	announced := 0
	for i := 0; sublayers > 0 && i < mostSublayers; i++ {
		size := int(r.Read(1))*profileBytes + int(r.Read(1))
		if i < sublayers {
			announced += size
		}
	}
	r.ReadBytes(announced)
	return r.ReadExpGolomb()
}

func vvcSetID(kind int, r *bits.EBSPReader) uint {
	switch kind {
	case vvcVPS, vvcSPS:
		return r.Read(4)
	case vvcPPS:
		return r.Read(6)
	default:
		return 0
	}
}

// ReadHeader returns how the frames that go with a codec's header are framed, and the units in it.
func (s *Syntax) ReadHeader(header []byte) (Framing, [][]byte, error) {
	isAnnexB := bytes.HasPrefix(header, startCode) || bytes.HasPrefix(header, []byte{0, 0, 0, 1})
	if len(header) == 0 || isAnnexB {
		units, err := AnnexB.Split(header)
		return AnnexB, units, err
	}
	framing, units, err := s.record(header)
	if err != nil {
		return framing, nil, fmt.Errorf("%w: the codec's configuration is cut off or damaged", media.ErrMalformed)
	}
	for i, unit := range units {
		units[i] = bytes.TrimRight(unit, "\x00")
	}
	return framing, slices.DeleteFunc(units, func(unit []byte) bool { return len(unit) == 0 }), nil
}

func recordReader(header []byte) *box.Reader {
	return box.Parse(media.Box{Type: "conf", Payload: header}).Read()
}

// appendUnits reads so many units, each after a size of 16 bits.
func appendUnits(units [][]byte, r *box.Reader, count int) [][]byte {
	for i := 0; i < count && r.Err() == nil; i++ {
		units = append(units, r.Bytes(r.Count(2, 1)))
	}
	return units
}

func readAVCRecord(header []byte) (Framing, [][]byte, error) {
	r := recordReader(header)
	r.Bytes(4) // the version, the profile and the level
	framing := Framing(r.U8()&3 + 1)
	units := appendUnits(nil, r, int(r.U8()&0x1F))
	units = appendUnits(units, r, int(r.U8()))
	return framing, units, r.Err()
}

func readHEVCRecord(header []byte) (framing Framing, units [][]byte, err error) {
	r := recordReader(header)
	r.Bytes(21) // what the parameter sets say again
	framing = Framing(r.U8()&3 + 1)
	for range r.U8() {
		r.U8() // the type, which each unit repeats
		units = appendUnits(units, r, int(r.U16()))
	}
	return framing, units, r.Err()
}

func readVVCRecord(header []byte) (framing Framing, units [][]byte, err error) {
	record, err := vvc.DecodeVVCDecConfRec(header)
	for _, array := range record.NaluArrays {
		units = append(units, array.Nalus...)
	}
	return Framing(record.LengthSizeMinusOne + 1), units, err
}
