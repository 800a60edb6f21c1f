package moviebox

import (
	"bytes"
	"math"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// readHandler returns the handler type and the name in an hdlr.
func readHandler(hdlr box.Node) (handler media.FourCC, name string) {
	r := hdlr.ReadFull(0)
	r.Code() // QuickTime's component type
	handler = r.Code()
	r.Bytes(min(12, r.Len())) // reserved, and not always there
	text := r.Bytes(r.Len())
	// QuickTime's name starts with its length; ISO's ends with a zero.
	if len(text) > 0 && int(text[0]) == len(bytes.TrimRight(text[1:], "\x00")) {
		text = text[1:]
	}
	text, _, _ = bytes.Cut(text, []byte{0})
	return handler, DecodeText(text)
}

// WriteHandler writes hdlr. QuickTime gives it a component type, and ISO none.
func WriteHandler(w *box.Writer, component, handler media.FourCC, name string) {
	w.Full("hdlr", 0, 0, func() {
		w.Code(component)
		w.Code(handler)
		w.Zeros(12) // reserved
		if component == "" {
			w.Text(name)
			return
		}
		name = name[:min(len(name), math.MaxUint8)]
		w.U8(uint8(len(name)))
		w.Bytes([]byte(name))
	})
}
