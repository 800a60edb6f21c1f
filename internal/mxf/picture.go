package mxf

import (
	"encoding/binary"
	"fmt"
	"image"

	"github.com/uncv-go/uncv/media"
)

// The tags of a picture essence descriptor. The standard fixes them, so the primer is not needed.
const (
	linkedTrackTag   = 0x3006
	storedHeightTag  = 0x3202
	storedWidthTag   = 0x3203
	sampledHeightTag = 0x3204
	sampledWidthTag  = 0x3205
	sampledXTag      = 0x3206
	sampledYTag      = 0x3207
	displayHeightTag = 0x3208
	displayWidthTag  = 0x3209
	displayXTag      = 0x320A
	displayYTag      = 0x320B
	frameLayoutTag   = 0x320C
	aspectRatioTag   = 0x320E
)

// The frame layouts whose heights count the rows of one field.
const (
	separateFields = 1
	segmentedFrame = 4
)

// Bounds on what is read: no real descriptor or file comes near them.
const (
	largestDescriptor = 1 << 20
	mostPictures      = 1 << 12
)

// Picture is the geometry in a picture essence descriptor. Heights count the rows of a whole frame.
type Picture struct {
	// Track is the ID of the track that it describes, or zero if it does not say.
	Track uint32
	// Stored is the size of the frames, and Shown the display rectangle within them.
	Stored image.Point
	Shown  image.Rectangle
	// Aspect is the shape that the shown part is to have, or zero.
	Aspect media.Rational
}

// ReadPictures returns the picture descriptors of the header partition, in the file's order.
func ReadPictures(file media.Data) ([]Picture, error) {
	var pictures []Picture
	for p, err := range headerPackets(file) {
		if err != nil {
			return nil, err
		}
		if !p.is(localSetPrefix) || p.value.Size > largestDescriptor {
			continue
		}
		value, err := p.value.Bytes()
		if err != nil {
			return nil, err
		}
		// Every codec has its own kind of descriptor, but they all have this item.
		if set := readSet(value); set[storedWidthTag] != nil {
			pictures = append(pictures, set.picture())
		}
		if len(pictures) > mostPictures {
			return nil, fmt.Errorf("%w: more than %d picture descriptors", media.ErrUnsupported, mostPictures)
		}
	}
	return pictures, nil
}

// localSet is the items of a set, by their tags.
type localSet map[uint16][]byte

// readSet leaves out a last item that is cut off.
func readSet(value []byte) localSet {
	const headerSize = 4
	set := localSet{}
	for len(value) >= headerSize {
		tag := binary.BigEndian.Uint16(value)
		size := int(binary.BigEndian.Uint16(value[2:]))
		value = value[headerSize:]
		if size > len(value) {
			break
		}
		set[tag] = value[:size]
		value = value[size:]
	}
	return set
}

// number returns a 32-bit item, or zero if there is none.
func (s localSet) number(tag uint16) int {
	if len(s[tag]) != 4 {
		return 0
	}
	return int(int32(binary.BigEndian.Uint32(s[tag])))
}

// size returns two items, with those of another size in place of any that are missing or zero.
func (s localSet) size(widthTag, heightTag uint16, otherwise image.Point) image.Point {
	size := otherwise
	if width := s.number(widthTag); width > 0 {
		size.X = width
	}
	if height := s.number(heightTag); height > 0 {
		size.Y = height
	}
	return size
}

func (s localSet) picture() Picture {
	p := Picture{Track: uint32(s.number(linkedTrackTag))}
	p.Stored = s.size(storedWidthTag, storedHeightTag, image.Point{})
	// The display rectangle lies in the sampled one, and that in the stored one.
	sampled := s.size(sampledWidthTag, sampledHeightTag, p.Stored)
	p.Shown.Min.X = s.number(sampledXTag) + s.number(displayXTag)
	p.Shown.Min.Y = s.number(sampledYTag) + s.number(displayYTag)
	p.Shown.Max = p.Shown.Min.Add(s.size(displayWidthTag, displayHeightTag, sampled))
	if s.countsFieldRows() {
		p.Stored.Y *= 2
		p.Shown.Min.Y *= 2
		p.Shown.Max.Y *= 2
	}
	p.Aspect = s.aspect()
	return p
}

func (s localSet) countsFieldRows() bool {
	layout := s[frameLayoutTag]
	return len(layout) == 1 && (layout[0] == separateFields || layout[0] == segmentedFrame)
}

func (s localSet) aspect() media.Rational {
	ratio := s[aspectRatioTag]
	if len(ratio) != 8 {
		return media.Rational{}
	}
	num := int32(binary.BigEndian.Uint32(ratio))
	den := int32(binary.BigEndian.Uint32(ratio[4:]))
	if num <= 0 || den <= 0 {
		return media.Rational{}
	}
	return media.Rational{Num: int64(num), Den: int64(den)}
}
