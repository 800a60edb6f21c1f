package mpegts

import (
	"bytes"
	"slices"
)

// Watcher is written a transport stream from its start, and finds the VVC streams whose descriptors change.
type Watcher struct {
	first   []Stream
	packets *splitter
	changes []Change
}

// Change is a later program map that says something else of a stream than the first one.
// What the bitstream states too, such as the profile and the level, does not count.
type Change struct {
	PID uint16
	// IsOfColour tells a change of the tagged colour from any other.
	IsOfColour bool
}

// NewWatcher returns one for the stream that has some head.
func NewWatcher(head []byte) *Watcher {
	w := &Watcher{first: FindVVC(head)}
	t := newTables(w.readMap)
	w.packets = newSplitter(head, func(packet []byte, _ int64) { t.readPacket(packet) })
	return w
}

// Write never fails.
func (w *Watcher) Write(data []byte) (int, error) { return w.packets.Write(data) }

// Position returns how many bytes have been written.
func (w *Watcher) Position() int64 { return w.packets.position }

// Changes returns each kind that has been found so far, once.
func (w *Watcher) Changes() []Change { return w.changes }

func (w *Watcher) readMap(_ uint16, section []byte) {
	for _, later := range vvcStreams(section) {
		i := slices.IndexFunc(w.first, func(s Stream) bool { return s.PID == later.PID })
		if i < 0 {
			continue
		}
		was := w.first[i].ownFacts()
		is := later.ownFacts()
		change := Change{PID: later.PID, IsOfColour: !hasSameTag(was.Descriptor, is.Descriptor)}
		if !bytes.Equal(was.Bytes(), is.Bytes()) && !slices.Contains(w.changes, change) {
			w.changes = append(w.changes, change)
		}
	}
}

func hasSameTag(a, b *Descriptor) bool {
	x, y := a.Colour(), b.Colour()
	if x == nil || y == nil {
		return x == y
	}
	return *x == *y
}

// ownFacts returns the descriptors with only the fields that a copy takes from them. It always has a video descriptor.
func (d Descriptors) ownFacts() Descriptors {
	own := &Descriptor{HDRWCG: noIndication}
	if all := d.Descriptor; all != nil {
		own.Interlaced = all.Interlaced
		own.StillPictures = all.StillPictures
		own.Pictures24h = all.Pictures24h
		own.HDRWCG = all.HDRWCG
		own.PropertiesTag = all.PropertiesTag
		own.TemporalIDs = all.TemporalIDs
	}
	return Descriptors{Descriptor: own, Timing: d.Timing}
}
