package geo

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// These carry what GeoTIFF has and GeoHEIF lacks, so that it follows the picture from one TIFF to
// another. Their types are too long for a file, so they never come from one and must never reach one.
const (
	typeExactPoints media.FourCC = "exact tie points"
	typeKeys        media.FourCC = "GeoTIFF keys"
	typeNoData      media.FourCC = "no-data value"
)

// IsCarried reports whether a box is of a type that no file has.
func IsCarried(b media.Box) bool {
	return b.Type == typeExactPoints || b.Type == typeKeys || b.Type == typeNoData
}

// Keys are all the keys of a GeoTIFF, where some say more than an EPSG code.
type Keys struct {
	// Words name those keys, with their values.
	Words string
	// Data is for the TIFF writer.
	Data []byte
}

func (k *Keys) box() media.Box {
	return box.Build(typeKeys, func(w *box.Writer) {
		w.Text(k.Words)
		w.Bytes(k.Data)
	})
}

func readKeys(b media.Box) *Keys {
	words, data, _ := bytes.Cut(b.Payload, []byte{0})
	return &Keys{Words: string(words), Data: data}
}

func exactPointsBox(points []Point) media.Box {
	payload, _ := binary.Append(nil, binary.BigEndian, points) // it only fails for other types
	return media.Box{Type: typeExactPoints, Payload: payload}
}

func readExactPoints(b media.Box) []Point {
	points := make([]Point, len(b.Payload)/binary.Size(Point{}))
	_, _ = binary.Decode(b.Payload, binary.BigEndian, points) // there are bytes for them all
	return points
}

// ForFile returns a picture's boxes as a file of boxes can hold them, and tells of what it cannot.
func ForFile(p *media.Picture) ([]media.Box, []media.Warning) {
	return replace(p.Boxes, func(b media.Box) (*media.Box, []media.Warning) {
		var r Reference
		err := r.read(b)
		name := names[b.Type]
		switch {
		case err != nil:
			message := fmt.Sprintf("the %v box cannot be read, and is kept as it is: %v", b.Type, err)
			return &b, []media.Warning{{Subject: name, Message: message}}
		case b.Type == typeExactPoints:
			return fittedPointsBox(r.Points, Read(p.Boxes).Transform, p.Unpadded().Size())
		case IsCarried(b):
			value := Words(p.Boxes, name)
			return nil, []media.Warning{lossOf(name, "GeoHEIF has no place for the %s (%s)", name, value)}
		default:
			return &b, nil
		}
	})
}

// DropNoData returns the boxes without the no-data value, for a picture whose values change, and warns if it has one.
func DropNoData(boxes []media.Box) ([]media.Box, []media.Warning) {
	value := Words(boxes, NameNoData)
	if value == "" {
		return boxes, nil
	}
	rest := slices.DeleteFunc(slices.Clone(boxes), func(b media.Box) bool { return b.Type == typeNoData })
	return rest, []media.Warning{lossOf(NameNoData, "the values change, so the no-data value (%s) is dropped", value)}
}
