package stamps

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/uncv-go/uncv/media"
)

// ImageHeadSize is how much of an image file [ImageRate] looks at.
const ImageHeadSize = 4096

// ImageRate returns the frame rate in the header of a DPX or OpenEXR file, or zero.
func ImageRate(head []byte) media.Rational {
	head = head[:min(len(head), ImageHeadSize)]
	if bytes.HasPrefix(head, []byte("\x76\x2f\x31\x01")) {
		return exrRate(head)
	}
	return dpxRate(head)
}

func exrRate(head []byte) media.Rational {
	// An attribute is its name, its type, its size and its value.
	_, value, _ := bytes.Cut(head, []byte("framesPerSecond\x00rational\x00\x08\x00\x00\x00"))
	if len(value) < 8 {
		return media.Rational{}
	}
	num := int32(binary.LittleEndian.Uint32(value))
	den := int32(binary.LittleEndian.Uint32(value[4:]))
	if num <= 0 || den <= 0 {
		return media.Rational{}
	}
	return media.Rational{Num: int64(num), Den: int64(den)}.Reduced()
}

// Where the header of a DPX file has its fields (SMPTE 268M).
const (
	dpxImageOffset    = 4
	dpxTransfer       = 801
	dpxColorimetry    = 802
	dpxFilmRate       = 1724
	dpxTelevisionRate = 1940
)

// dpxOrder returns the byte order of a DPX file that has at least its generic header's labels, or nil.
func dpxOrder(head []byte) binary.ByteOrder {
	switch {
	case len(head) <= dpxColorimetry:
		return nil
	case bytes.HasPrefix(head, []byte("SDPX")):
		return binary.BigEndian
	case bytes.HasPrefix(head, []byte("XPDS")):
		return binary.LittleEndian
	default:
		return nil
	}
}

func dpxRate(head []byte) media.Rational {
	order := dpxOrder(head)
	if order == nil {
		return media.Rational{}
	}
	// The pixels may start where the industry's headers would.
	headerSize := min(int64(order.Uint32(head[dpxImageOffset:])), int64(len(head)))
	for _, offset := range []int64{dpxFilmRate, dpxTelevisionRate} {
		if offset+4 > headerSize {
			continue
		}
		// An undefined field has all bits set, which is no number.
		rate := float64(math.Float32frombits(order.Uint32(head[offset:])))
		if rate >= 1 && rate <= 1000 {
			return exactRate(rate)
		}
	}
	return media.Rational{}
}

// exactRate returns what a rate such as 23.976 or 23.98 stands for.
func exactRate(rate float64) media.Rational {
	const closeEnough = 0.005
	whole := math.Round(rate * 1.001)
	isWhole := math.Abs(rate-math.Round(rate)) < closeEnough/10
	if !isWhole && math.Abs(rate-whole/1.001) < closeEnough {
		return media.Rational{Num: int64(whole) * 1000, Den: 1001}
	}
	return media.Rational{Num: int64(math.Round(rate * 1000)), Den: 1000}.Reduced()
}

// dpxCharacteristics are the codes for a transfer or a colorimetry that no colour label stands for.
var dpxCharacteristics = map[byte]string{
	1:  "printing density",
	3:  "logarithmic",
	11: "linear depth",
	12: "homogeneous depth",
	13: "ADX",
}

// DPXCharacteristics names the transfer and the colorimetry of a DPX file, where no colour label stands for them.
func DPXCharacteristics(file []byte) (transfer, colorimetry string) {
	if dpxOrder(file) == nil {
		return "", ""
	}
	return dpxCharacteristics[file[dpxTransfer]], dpxCharacteristics[file[dpxColorimetry]]
}

// The codes for the transfers and primaries that DPX has, as FFmpeg reads them. Zero is "user defined".
var (
	dpxTransfers = map[media.Transfer]byte{
		media.TransferLinear:    2,
		media.TransferBT709:     6,
		media.TransferSMPTE170M: 8,
	}
	dpxPrimaries = map[media.Primaries]byte{
		media.PrimariesBT709:     6,
		media.PrimariesBT470BG:   7,
		media.PrimariesSMPTE170M: 8,
	}
)

// LabelDPX makes a DPX file's header state a colour, or else nothing.
func LabelDPX(file []byte, c media.Colour) {
	if dpxOrder(file) != nil {
		file[dpxTransfer] = dpxTransfers[c.Transfer]
		file[dpxColorimetry] = dpxPrimaries[c.Primaries]
	}
}
