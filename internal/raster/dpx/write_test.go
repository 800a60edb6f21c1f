package dpx

import (
	"encoding/binary"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/raster"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
)

// rewrite reads a file and writes it again in its own layout.
func rewrite(t *testing.T, data []byte) []byte {
	t.Helper()
	file, frame := open(t, data)
	p := *frame.Picture
	planes, err := readPlanes(frame, p.Bounds())
	require.NoError(t, err)
	var isHeld bool
	p.Layout, isHeld = Layout(p.Layout)
	require.True(t, isHeld, p.Layout)
	plan, err := native.NewPlan(p.Layout, p.Width, p.Height)
	require.NoError(t, err)

	var out kit.Memory
	w := NewWriter(&out, file.Header)
	to, err := w.Add(&p)
	require.NoError(t, err)
	require.NoError(t, plan.WriteRegion(to, planes, p.Bounds()))
	require.NoError(t, w.Close())
	return out.Bytes
}

func TestEveryPackingIsWrittenAsItWasRead(t *testing.T) {
	for _, e := range everyStorage() {
		for _, order := range orders {
			for _, groups := range []int{1, 5, 6, 7} {
				what := fmt.Sprintf("%+v, %v, %d groups", e, order, groups)
				m := build(order, groups*e.pixels, 3, e)
				again := rewrite(t, m.bytes)
				_, frame := open(t, again)
				require.Equal(t, m.planes, valuesOf(t, frame, frame.Picture.Bounds()), what)
				// No layout says how 4:2:2 with alpha is packed.
				if e.descriptor != 101 {
					require.Equal(t, m.bytes[2048:], again[8192:], what)
					require.Equal(t, m.bytes[800], again[800], what)
				}
			}
		}
	}
}

func TestPlanesThatShareNoElementGetTheirOwn(t *testing.T) {
	m := build(binary.LittleEndian, 4, 3, rgbValue.in(10, 1), alone(4, "A").in(8, 0), alone(8, "D").in(32, 0))
	again := rewrite(t, m.bytes)
	assert.Equal(t, m.bytes[2048:], again[8192:])
	assert.Equal(t, []byte{3, 50, 4, 8}, []byte{again[770], again[800], again[872], again[944]})
	assert.EqualValues(t, len(again), binary.LittleEndian.Uint32(again[16:]))
}

func TestWhatALayoutAsksFor(t *testing.T) {
	type choice struct {
		descriptor   descriptor
		packing      packing
		littleEndian bool
	}
	for text, want := range map[string]choice{
		"gbrp10le":                {50, filledA, true},
		"gbrp12be":                {50, filledA, false},
		"R10,G10,B10":             {50, filledA, false},
		"R10,G10,B10:block=4":     {50, filledB, false},
		"R12,G12,B12:row-align=4": {50, packed, false},
		"gray12le":                {6, filledB, true},
		"M10:block=4:block-le":    {6, filledB, true},
		"R8@1,G8@1,B8@1:le":       {50, packed, true},
		"abgr":                    {52, packed, false},
		"bgra":                    {51, packed, false},
		"v210":                    {100, filledA, true},
		"yuva422p12be":            {101, filledA, false},
		"M16,M16,M16,M16,M16":     {153, packed, false},
	} {
		layout, isHeld := Layout(layoutOf(text))
		require.True(t, isHeld, text)
		a, _ := arrange(layout)
		require.Len(t, a, 1, text)
		assert.Equal(t, want, choice{a[0].descriptor, a[0].packing, a[0].littleEndian}, text)
	}
	for _, text := range []string{"yuv420p", "gbrp9", "M16f", "M32", "FA8", "C8,Mg8,Ye8,K8", "M8,M16"} {
		_, isHeld := Layout(layoutOf(text))
		assert.False(t, isHeld, text)
	}
}

func TestAScannersNameDoesNotMakeRowsRunOn(t *testing.T) {
	e := grey.in(10, 1)
	e.runOn = true
	again := rewrite(t, build(binary.BigEndian, 4, 6, e).text(1556, "Scanity").bytes)
	assert.Equal(t, " Scanity", string(again[1556:1564]))
	file, _ := open(t, again)
	assert.Equal(t, []media.Tag{{Key: "Input Device", Value: "Scanity"}}, file.Tags)
}

func TestTooLargeAFile(t *testing.T) {
	_, err := NewWriter(new(kit.Memory), raster.Header{}).Add(media.NewPicture(layoutOf("rgb48be"), 30000, 30000))
	require.ErrorContains(t, err, "4 GiB")
}
