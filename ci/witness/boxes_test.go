//go:build cgo

package witness

import (
	"encoding/binary"
	"image"
	"slices"
)

// This is a box reader of the test's own, so that a fault in the product's cannot hide itself.

var bigEndian = binary.BigEndian

// box is one box of an MP4 or QuickTime file. Its children follow its data.
type box struct {
	kind     string
	data     []byte
	children []*box
}

func readBoxes(file []byte) *box {
	parent := &box{}
	for len(file) >= 8 {
		header := 8
		size := int(bigEndian.Uint32(file))
		switch size {
		case 0:
			size = len(file)
		case 1:
			header = 16
			size = int(bigEndian.Uint64(file[8:]))
		}
		b := &box{kind: string(file[4:8]), data: slices.Clip(file[header:size])}
		if isOneOf(b.kind, "moov trak edts mdia minf stbl") {
			b.children = readBoxes(b.data).children
			b.data = nil
		}
		parent.children = append(parent.children, b)
		file = file[size:]
	}
	return parent
}

// content returns the box without its header.
func (b *box) content() []byte {
	content := slices.Clone(b.data)
	for _, child := range b.children {
		inner := child.content()
		content = bigEndian.AppendUint32(content, uint32(8+len(inner)))
		content = append(append(content, child.kind...), inner...)
	}
	return content
}

func (b *box) all(kind string) []*box {
	return slices.DeleteFunc(slices.Clone(b.children), func(child *box) bool { return child.kind != kind })
}

// find returns the first box at a path, or nil.
func (b *box) find(path ...string) *box {
	for _, kind := range path {
		found := b.all(kind)
		if len(found) == 0 {
			return nil
		}
		b = found[0]
	}
	return b
}

// timescale reads an mvhd or an mdhd.
func (b *box) timescale() float64 {
	if b.data[0] == 1 {
		return float64(bigEndian.Uint32(b.data[20:]))
	}
	return float64(bigEndian.Uint32(b.data[12:]))
}

// openPictureEntry makes boxes of a video track's first sample entry and of what is in it, and returns the entry.
func openPictureEntry(track *box) *box {
	const entryOffset, entryFields = 8, 78
	descriptions := track.find("mdia", "minf", "stbl", "stsd")
	descriptions.children = readBoxes(descriptions.data[entryOffset:]).children
	descriptions.data = descriptions.data[:entryOffset]
	entry := descriptions.children[0]
	entry.children = readBoxes(entry.data[entryFields:]).children
	entry.data = entry.data[:entryFields]
	return entry
}

// readAperture returns the size of a video track's clean aperture, or zero.
func readAperture(track *box) image.Point {
	aperture := openPictureEntry(track).find("clap")
	if aperture == nil {
		return image.Point{}
	}
	number := func(i int) int { return int(bigEndian.Uint32(aperture.data[4*i:])) }
	return image.Pt(number(0)/number(1), number(2)/number(3))
}

// readLength returns the sum of the durations of a track's samples, in seconds.
func readLength(track *box) float64 {
	ticks := 0.0
	for entry := range slices.Chunk(track.find("mdia", "minf", "stbl", "stts").data[8:], 8) {
		ticks += float64(bigEndian.Uint32(entry)) * float64(bigEndian.Uint32(entry[4:]))
	}
	return ticks / track.find("mdia", "mdhd").timescale()
}

// edit shows a stretch of a track's media at a time of the movie. All are in seconds.
type edit struct{ at, from, length float64 }

// readEdits returns the edits of each track, without the empty ones. A track without a list has none.
func readEdits(movie *box) [][]edit {
	var lists [][]edit
	for _, track := range movie.all("trak") {
		lists = append(lists, trackEdits(track, movie.find("mvhd").timescale()))
	}
	return lists
}

func trackEdits(track *box, movieTimescale float64) []edit {
	list := track.find("edts", "elst")
	if list == nil {
		return nil
	}
	size := 4
	number := func(b []byte) float64 { return float64(int32(bigEndian.Uint32(b))) }
	if list.data[0] == 1 {
		size = 8
		number = func(b []byte) float64 { return float64(int64(bigEndian.Uint64(b))) }
	}
	var edits []edit
	at := 0.0
	for entry := range slices.Chunk(list.data[8:], 2*size+4) {
		length := number(entry) / movieTimescale
		if from := number(entry[size:]); from >= 0 {
			edits = append(edits, edit{at: at, from: from / track.find("mdia", "mdhd").timescale(), length: length})
		}
		at += length
	}
	return edits
}
