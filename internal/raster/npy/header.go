package npy

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/media"
)

const magic = "\x93NUMPY"

// header is what precedes an array's values.
type header struct {
	// descr is the type of the values, such as "<u2".
	descr string
	// fortranOrder means that the first index changes fastest, and not the last.
	fortranOrder bool
	shape        []int64
	// size is the bytes up to the first value.
	size int64
}

// readHeader reads the magic, a version, the length of a text, and that text.
func readHeader(data media.Data, limits media.Limits) (header, error) {
	const longestStart = int64(len(magic)) + 2 + 4
	if data.Size < longestStart {
		return header{}, fmt.Errorf("%w: the NumPy header ends early", media.ErrTruncated)
	}
	start, err := data.Slice(0, longestStart).Bytes()
	if err != nil {
		return header{}, err
	}
	version := start[len(magic):][:2]
	rest := start[len(magic)+2:]
	textStart := longestStart
	textSize := int64(binary.LittleEndian.Uint32(rest))
	switch version[0] {
	case 1:
		textStart -= 2
		textSize = int64(binary.LittleEndian.Uint16(rest))
	case 2, 3:
	default:
		return header{}, fmt.Errorf("%w: version %d.%d of NumPy's format", media.ErrUnsupported, version[0], version[1])
	}
	if textStart+textSize > data.Size {
		return header{}, fmt.Errorf("%w: the NumPy header ends early", media.ErrTruncated)
	}
	if err := limits.Check(media.LimitMetadataBytes, textSize); err != nil {
		return header{}, err
	}
	text, err := data.Slice(textStart, textSize).Bytes()
	if err != nil {
		return header{}, err
	}
	h, err := parseDictionary(text)
	h.size = textStart + textSize
	return h, err
}

// The text is a Python dictionary with these three keys, in any order.
var (
	descrEntry      = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([^'"]{0,32})['"]`)
	structuredEntry = regexp.MustCompile(`['"]descr['"]\s*:\s*[\[(]`)
	orderEntry      = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeEntry      = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
)

func parseDictionary(text []byte) (header, error) {
	if structuredEntry.Match(text) {
		return header{}, fmt.Errorf("%w: a NumPy array of a structured type", media.ErrUnsupported)
	}
	descr := descrEntry.FindSubmatch(text)
	order := orderEntry.FindSubmatch(text)
	shape := shapeEntry.FindSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return header{}, fmt.Errorf("%w: the NumPy header lacks its type, its order or its shape", media.ErrMalformed)
	}
	const longestShape = 1000
	if len(shape[1]) > longestShape {
		return header{}, fmt.Errorf("%w: the NumPy shape has %d characters", media.ErrMalformed, len(shape[1]))
	}
	h := header{descr: string(descr[1]), fortranOrder: string(order[1]) == "True"}
	for length := range strings.FieldsSeq(strings.ReplaceAll(string(shape[1]), ",", " ")) {
		// Python 2 marks long integers.
		n, err := strconv.ParseInt(strings.TrimSuffix(length, "L"), 10, 64)
		if err != nil || n < 0 {
			return header{}, fmt.Errorf("%w: the NumPy shape has the length %q", media.ErrMalformed, length)
		}
		h.shape = append(h.shape, n)
	}
	return h, nil
}

// writtenHeaderSize is a multiple of 64, as NumPy wants, and has room for any shape that can be addressed.
const writtenHeaderSize = 128

// bytes returns a header of version 1, for an array in C order.
func (h header) bytes() []byte {
	const textSize = writtenHeaderSize - len(magic) - 4
	out := binary.LittleEndian.AppendUint16([]byte(magic+"\x01\x00"), uint16(textSize))
	out = fmt.Appendf(out, "{'descr': '%s', 'fortran_order': False, 'shape': %s, }", h.descr, h.shapeInWords())
	out = append(out, bytes.Repeat([]byte(" "), writtenHeaderSize-1-len(out))...)
	return append(out, '\n')
}

func (h header) shapeInWords() string {
	var lengths []string
	for _, n := range h.shape {
		lengths = append(lengths, strconv.FormatInt(n, 10))
	}
	return "(" + strings.Join(lengths, ", ") + ")"
}
