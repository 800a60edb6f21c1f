package fits

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/media"
)

// A file is blocks, and a header fills its blocks with cards.
const (
	blockSize = 2880
	cardSize  = 80
)

// card is one line of a header. The value of a string has no quotes, and that of a commentary is its text.
type card struct{ keyword, value string }

type header []card

// readHeader returns the cards before END, and the size of their blocks. checkSize hears how that grows.
func readHeader(data media.Data, checkSize func(size int64) error) (h header, size int64, err error) {
	block := make([]byte, blockSize)
	for {
		if size+blockSize > data.Size {
			return nil, 0, fmt.Errorf("%w: a FITS header has no end", media.ErrTruncated)
		}
		if err := checkSize(size + blockSize); err != nil {
			return nil, 0, err
		}
		if _, err := data.ReadAt(block, size); err != nil {
			return nil, 0, err
		}
		size += blockSize
		for at := 0; at < blockSize; at += cardSize {
			c := parseCard(string(block[at:][:cardSize]))
			if c.keyword == "END" {
				return h, size, nil
			}
			if c != (card{}) {
				h = append(h, c)
			}
		}
	}
}

func parseCard(line string) card {
	const keywordSize = 8
	keyword := strings.TrimSpace(line[:keywordSize])
	rest := line[keywordSize:]
	isCommentary := keyword == "" || keyword == "COMMENT" || keyword == "HISTORY"
	switch {
	case keyword == "CONTINUE":
		return card{keyword, parseValue(rest)}
	case keyword == "HIERARCH" && strings.Contains(rest, "="):
		name, value, _ := strings.Cut(rest, "=")
		return card{keyword + " " + strings.TrimSpace(name), parseValue(value)}
	case !isCommentary && strings.HasPrefix(rest, "="):
		return card{keyword, parseValue(rest[1:])}
	default:
		return card{keyword, strings.TrimSpace(rest)}
	}
}

// parseValue leaves out the comment that may follow a value.
func parseValue(field string) string {
	rest, isString := strings.CutPrefix(strings.TrimSpace(field), "'")
	if !isString {
		value, _, _ := strings.Cut(rest, "/")
		return strings.TrimSpace(value)
	}
	var value strings.Builder
	for {
		part, after, _ := strings.Cut(rest, "'")
		value.WriteString(part)
		// Two quotes stand for one.
		if !strings.HasPrefix(after, "'") {
			return strings.TrimRight(value.String(), " ")
		}
		value.WriteByte('\'')
		rest = after[1:]
	}
}

// text returns a keyword's value, or nothing.
func (h header) text(keyword string) string {
	for _, c := range h {
		if c.keyword == keyword {
			return c.value
		}
	}
	return ""
}

// count returns a keyword's value, which must be a whole number and not negative.
func (h header) count(keyword string) (int64, error) {
	n, err := strconv.ParseInt(h.text(keyword), 10, 64)
	if err != nil || n < 0 {
		return 0, fmt.Errorf("%w: the FITS keyword %s is %q", media.ErrMalformed, keyword, h.text(keyword))
	}
	return n, nil
}

// equals reports whether a value is exactly a number. 2^63 and its neighbours must be told apart.
func equals(value string, number float64) bool {
	value = strings.NewReplacer("D", "E", "d", "E").Replace(value)
	rounded, err := strconv.ParseFloat(value, 64)
	if err != nil || rounded != number {
		return false
	}
	// Zero may have any exponent, which would be costly to work out.
	if number == 0 {
		return true
	}
	exact, isNumber := new(big.Rat).SetString(value)
	return isNumber && exact.Cmp(new(big.Rat).SetFloat64(number)) == 0
}
