package media

import (
	"fmt"
	"strings"
)

// FourCC is a four-byte code such as a box type.
type FourCC string

// String returns the code with unprintable bytes escaped.
func (c FourCC) String() string {
	var text strings.Builder
	for _, b := range []byte(c) {
		switch {
		case b == 0xA9:
			// QuickTime's text tags start with it.
			text.WriteRune('©')
		case b < ' ' || b > '~':
			fmt.Fprintf(&text, `\x%02x`, b)
		default:
			text.WriteByte(b)
		}
	}
	return text.String()
}

// Box is a box that is carried byte for byte.
type Box struct {
	Type FourCC
	// Payload is all that follows the size and the type.
	Payload []byte
	// Essential marks an item property that readers must understand.
	Essential bool
}
