// Package entry reads and writes sample entries: uncv, the QuickTime Y'CbCr
// types, PCM sound and timecode. Any other is carried as it is.
package entry

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/compression"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/media"
)

// Entry is a sample entry as read.
type Entry struct {
	media.Description
	Node box.Node
	// DataReference counts from 1 into the track's data references.
	DataReference int
	// Err is why a picture cannot be read. It waits until someone wants the picture.
	Err error

	// QuickTime is the type of a TN2162 entry, else empty.
	QuickTime media.FourCC
	// Unlabelled marks a QuickTime entry from before TN2162.
	Unlabelled bool
	Compressed *compression.Boxes
	// Short is set if the frames lack their picture's padding.
	Short *picturebox.ShortPlanes
	// Packet is the true size of samples that QuickTime sound lists as one byte each.
	Packet Packing
}

// Packing says that so many sound frames take so many bytes.
type Packing struct{ Frames, Bytes int64 }

// headerSize is the bytes that every entry starts with: six reserved, and the data reference.
const headerSize = 8

// referenceOffset is where data_reference_index lies in an entry.
const referenceOffset = 6

// Read decodes a sample entry of a track with the given handler.
func Read(n box.Node, handler media.FourCC) *Entry {
	r := n.ReadHead(headerSize)
	r.Bytes(referenceOffset)
	e := &Entry{Node: n, DataReference: int(r.U16())}
	_, quickTime := quickTimeTypes[n.Type]
	switch {
	case n.Type == "uncv" || quickTime:
		e.readPicture(n.Isolated())
	case n.Type == "tmcd":
		e.Timecode = readTimecode(n)
	case handler == media.HandlerSound:
		e.readSound(n)
	}
	if e.Picture == nil && e.Sound == nil && e.Timecode == nil {
		e.Entry = new(n.Box())
	}
	return e
}

// Target is the track that an entry is written for.
type Target struct {
	Handler   media.FourCC
	QuickTime bool
	// Progressive makes an uncv entry say so. The standard only assumes it of frames without an ilce group.
	Progressive bool
}

// Written is a sample entry ready for stsd.
type Written struct {
	media.Box
	// Version is the least version of stsd that may hold it.
	Version uint8
	// SignedChroma means that bit 7 of every second byte of a sample is to be flipped.
	SignedChroma bool
}

// Write encodes a description. Its data reference is the first.
func Write(d *media.Description, target Target) (Written, error) {
	switch {
	case d.Picture != nil && target.QuickTime:
		return writeQuickTime(d)
	case d.Picture != nil:
		return writeUncompressed(d, target)
	case d.Sound != nil:
		return writeSound(d.Sound, target)
	case d.Timecode != nil:
		return Written{Box: writeTimecode(d.Timecode)}, nil
	case d.Entry != nil && len(d.Entry.Payload) >= headerSize:
		b := *d.Entry
		if target.Handler == media.HandlerSound {
			b = rewrapCodedSound(b, target)
		}
		return Written{Box: b}.Referring(1), nil
	default:
		return Written{}, fmt.Errorf("%w: the description is empty", media.ErrMalformed)
	}
}

// Referring returns the entry with another data reference.
func (w Written) Referring(index int) Written {
	w.Payload = slices.Clone(w.Payload)
	binary.BigEndian.PutUint16(w.Payload[referenceOffset:], uint16(index))
	return w
}

// writeHeader starts an entry whose data reference is the first.
func writeHeader(w *box.Writer) {
	w.Zeros(referenceOffset)
	w.U16(1)
}
