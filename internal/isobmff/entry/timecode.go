package entry

import (
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// timecodeSize is the bytes of a timecode entry before its boxes.
const timecodeSize = 26

// timecodeFlags lists the flags from the lowest bit up.
func timecodeFlags(t *media.Timecode) []*bool {
	return []*bool{&t.DropFrame, &t.WrapsAt24Hours, &t.AllowsNegative, &t.Counter}
}

func readTimecode(n box.Node) *media.Timecode {
	r := n.ReadHead(timecodeSize)
	r.Bytes(headerSize)
	r.U32() // reserved
	flags := r.U32()
	t := &media.Timecode{
		Timescale:       r.U32(),
		FrameDuration:   r.U32(),
		FramesPerSecond: r.U8(),
	}
	for i, flag := range timecodeFlags(t) {
		*flag = flags>>i&1 != 0
	}
	// Recorders leave all sorts of bytes after the fields.
	boxes := n.Isolated().Children(timecodeSize)
	if name := boxes.Take("name"); name.Exist() {
		r := name.Read()
		length := r.U16()
		r.U16() // language
		t.Reel = string(r.Bytes(min(int(length), r.Len())))
	}
	t.Boxes = boxes.Rest()
	return t
}

func writeTimecode(t *media.Timecode) media.Box {
	return box.Build("tmcd", func(w *box.Writer) {
		writeHeader(w)
		var flags uint32
		for i, flag := range timecodeFlags(t) {
			flags |= box.Flag(*flag, uint32(1)<<i)
		}
		w.U32(0) // reserved
		w.U32(flags, t.Timescale, t.FrameDuration)
		w.U8(t.FramesPerSecond)
		w.U8(0) // reserved
		if t.Reel != "" {
			w.Box("name", func() {
				w.U16(uint16(len(t.Reel)), 0) // length, language
				w.Bytes([]byte(t.Reel))
			})
		}
		w.Boxes(t.Boxes...)
		if t.Reel != "" {
			w.U32(0) // FFmpeg reads the name only if something follows it
		}
	})
}
