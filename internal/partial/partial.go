// Package partial reads only some of the planes of a raster.
package partial

import (
	"image"
	"slices"
	"sync"

	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// Reader is a raster that can leave out the planes whose Data is nil, as the frames of a file can.
type Reader interface {
	ReadPlanes(planes []native.Plane, r image.Rectangle) error
}

var buffers = sync.Pool{New: func() any { return new(native.Buffer) }}

// Read fills the planes that have memory. A raster that is no [Reader] writes the others to spare memory.
func Read(from native.Raster, l pixfmt.Layout, planes []native.Plane, r image.Rectangle) error {
	if reader, ok := from.(Reader); ok {
		return reader.ReadPlanes(planes, r)
	}
	buffer, _ := buffers.Get().(*native.Buffer)
	defer buffers.Put(buffer)
	isLeftOut := func(i int) bool { return planes[i].Data == nil }
	all := slices.Clone(planes)
	for i, spare := range buffer.PlanesWhere(l.Planes(), r, isLeftOut) {
		if isLeftOut(i) {
			all[i] = spare
		}
	}
	return from.ReadRegion(all, r)
}
