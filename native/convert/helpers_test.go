package convert_test

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// picture returns a picture whose planes hold values, each encoded as its component is.
func picture(layout string, width, height int, planes ...[]float64) (*media.Picture, native.Raster) {
	p := media.NewPicture(pixfmt.MustParse(layout), width, height)
	m := &native.Image{Kinds: p.Layout.Planes(), Bounds: p.Bounds()}
	m.Planes = new(native.Buffer).Planes(m.Kinds, m.Bounds)
	for i, kind := range m.Kinds {
		for j, v := range planes[i] {
			bits := uint64(int64(v))
			if kind.Format == pixfmt.Float || kind.Format == pixfmt.Complex {
				bits = uint64(math.Float32bits(float32(v)))
			}
			size := min(kind.ValueSize(), 4)
			copy(m.Planes[i].Data[j*size:][:size], binary.LittleEndian.AppendUint64(nil, bits))
		}
	}
	return p, m
}

// result returns the values of a chain's planes, which have up to 16 unsigned bits.
func result(t *testing.T, c *convert.Chain, source native.Raster) (values [][]float64) {
	t.Helper()
	kinds := c.Picture.Layout.Planes()
	planes := new(native.Buffer).Planes(kinds, c.Picture.Bounds())
	require.NoError(t, c.Bind(source).ReadRegion(planes, c.Picture.Bounds()))
	for i, p := range planes {
		values = append(values, nil)
		for value := range slices.Chunk(p.Data, kinds[i].ValueSize()) {
			values[i] = append(values[i], float64(binary.LittleEndian.Uint16(append(value, 0))))
		}
	}
	return values
}

func loses(c *convert.Chain) bool {
	return slices.ContainsFunc(c.Warnings, func(w media.Warning) bool { return w.Loss })
}

type values = []float64

func rgbKinds() []media.ComponentKind {
	return []media.ComponentKind{{Type: pixfmt.Red}, {Type: pixfmt.Green}, {Type: pixfmt.Blue}}
}
