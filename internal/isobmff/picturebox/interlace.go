package picturebox

import (
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
)

// The flags of an ilce entry or ilcp property, below its two bits of type.
const (
	interleavedFlag       = 0x20
	bottomStoredFirstFlag = 0x10
	bottomFirstFlag       = 0x08
)

// InterlaceByte returns the ilce or ilcp form of fields whose scan is stated.
func InterlaceByte(f media.Fields) byte {
	b := byte(f.Scan-media.Progressive) << 6
	b |= box.Flag[uint8](hasTwoFields(f.Scan) && !f.Separate, interleavedFlag)
	b |= box.Flag[uint8](f.Scan != media.Progressive && f.BottomStoredFirst, bottomStoredFirstFlag)
	b |= box.Flag[uint8](f.Scan == media.Interlaced && f.BottomFirst, bottomFirstFlag)
	return b
}

func hasTwoFields(scan media.Scan) bool { return scan == media.Interlaced || scan == media.Segmented }

// ReadInterlaceByte reads an ilce entry or ilcp property found in n.
func ReadInterlaceByte(n box.Node, b byte) media.Fields {
	f := media.Fields{Scan: media.Progressive + media.Scan(b>>6)}
	f.Separate = hasTwoFields(f.Scan) && b&interleavedFlag == 0
	f.BottomStoredFirst = f.Scan != media.Progressive && b&bottomStoredFirstFlag != 0
	f.BottomFirst = f.Scan == media.Interlaced && b&bottomFirstFlag != 0
	if InterlaceByte(f) != b {
		n.Breaks(rule.Interlace, "the interlace description %#02x sets flags that its type forbids", b)
	}
	return f
}

// SetFields labels a picture whose height is still that of its sample entry or
// ispe, which is twice that of a single field.
func SetFields(n box.Node, p *media.Picture, f media.Fields) {
	p.Fields = f
	if f.Scan == media.SingleField {
		p.Height /= 2
		p.Padding.Y /= 2
		CheckSize(n, p)
	}
}

// FrameHeight returns the height for a picture's sample entry or ispe.
func FrameHeight(p *media.Picture) int {
	if p.Fields.Scan == media.SingleField {
		return 2 * p.Height
	}
	return p.Height
}

// fielDetails gives the meaning of fiel's detail for two fields.
var fielDetails = map[byte]media.Fields{
	1:  {Scan: media.Interlaced, Separate: true},
	6:  {Scan: media.Interlaced, Separate: true, BottomStoredFirst: true, BottomFirst: true},
	9:  {Scan: media.Interlaced},
	14: {Scan: media.Interlaced, BottomFirst: true},
}

// FitsFiel reports whether QuickTime can describe the fields.
func FitsFiel(f media.Fields) bool {
	return f.Scan <= media.Progressive || WriteFiel(f).Payload[1] != 0
}

// WriteFiel returns a count of fields and their detail. What fiel cannot say is written as progressive.
func WriteFiel(f media.Fields) media.Box {
	for detail, meaning := range fielDetails {
		if meaning == f {
			return media.Box{Type: "fiel", Payload: []byte{2, detail}}
		}
	}
	return media.Box{Type: "fiel", Payload: []byte{1, 0}}
}

// readInterlace takes ilcp and fiel.
func readInterlace(boxes *box.List, p *media.Picture) {
	if n := boxes.Take("ilcp"); n.Exist() {
		p.Fields = ReadInterlaceByte(n, n.Read().U8())
	}
	n := boxes.Take("fiel")
	if !n.Exist() {
		return
	}
	r := n.Read()
	count := r.U8()
	detail := r.U8()
	f, known := fielDetails[detail]
	switch {
	case count == 1:
		p.Fields = media.Fields{Scan: media.Progressive}
		if detail != 0 {
			n.Breaks(rule.FieldDetail, "a progressive picture has detail %d, not 0", detail)
		}
	case count == 2 && known:
		p.Fields = f
	default:
		n.Repairs(rule.FieldDetail, "fiel %d/%d has no meaning, so the field order is unknown", count, detail)
	}
}
