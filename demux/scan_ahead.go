package demux

import (
	"slices"

	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

const (
	// firstRead is how much is read where only the header of a box is known to be needed.
	// Mostly that takes in all of a small index, or of a fragment's.
	firstRead = 2 << 10
	// afterLargeBox is how much is read beyond a box that is larger, since the next may be large too.
	afterLargeBox = 256 << 10
	// longestTail is the most that is taken to be index, unseen, when it follows the samples.
	longestTail = 8 << 20
)

// unreadBoxes lists the top-level boxes of which opening needs only the header.
var unreadBoxes = []media.FourCC{"mdat", "free", "skip", "wide", "junk", "mfra", "sidx", "emsg", "PICT"}

// lookAhead holds the parts of a file that opening needs, so that a file in
// object storage opens in a few reads. It does nothing for a local file.
type lookAhead struct {
	root box.Node
	// held is the range that release lets go of.
	held    fetch.Span
	release func()
	// kept are the releases of ranges that are needed until the end.
	kept []func()
	// indexIsLast means that the samples have gone by, and no index yet.
	indexIsLast bool
}

// header readies the header of the box at an offset.
func (a *lookAhead) header(offset int64) { a.need(offset, offset+2*box.HeaderSize, firstRead) }

// content readies a box, if it is one that is going to be read.
func (a *lookAhead) content(n box.Node) {
	switch {
	case slices.Contains(unreadBoxes, n.Type) || n.Payload.Size > mostKeptBytes:
	case n.Type == "moov" || n.Type == "meta" || n.Type == "moof":
		// Samples are likely to follow.
		a.need(n.Start, n.End(), firstRead)
	default:
		a.need(n.Start, n.End(), afterLargeBox)
	}
}

// need holds a range, unless it is held already, and so many bytes more.
func (a *lookAhead) need(start, end, more int64) {
	file := a.root.Payload
	isHeld := start >= a.held.Offset && min(end, file.Size) <= a.held.End()
	if isHeld || fetch.IsNear(file.Source) {
		return
	}
	if a.indexIsLast && file.Size-end <= longestTail {
		end = file.Size
	}
	a.letGo()
	a.held = fetch.Span{Offset: start, Size: min(end+more, file.Size) - start}
	var err error
	a.release, err = fetch.Hold(file.Slice(a.held.Offset, a.held.Size))
	a.root.Fail(err)
}

// keep holds on to the latest range until close, for a box that is read later.
func (a *lookAhead) keep() {
	if a.release != nil {
		a.kept = append(a.kept, a.release)
		a.release = nil
	}
}

func (a *lookAhead) letGo() {
	if a.release != nil {
		a.release()
		a.release = nil
	}
}

func (a *lookAhead) close() {
	a.letGo()
	for _, release := range a.kept {
		release()
	}
}
