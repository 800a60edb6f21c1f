package picturebox_test

import (
	"bytes"
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/internal/boxtest"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// extension returns a full box of version 0.
func extension(kind string, digits ...string) []byte {
	return kit.Full(kind, kit.Hex(strings.Join(digits, " ")))
}

func TestPaletteValuesBothWays(t *testing.T) {
	for _, c := range []struct {
		name string
		// format is a depth less one and a component format. stored is one value as
		// cpal has it, and plane the same as a plane has it.
		format, stored, plane string
	}{
		{"5 bits", "04 00", "a8", "15"},
		{"12 bits", "0b 00", "abc0", "bc0a"},
		{"negative 12 bits", "0b 03", "ffe0", "feff"},
		{"positive 12 bits", "0b 03", "7ff0", "ff07"},
		{"float", "1f 01", "3f800000", "0000803f"},
		{"complex", "1f 02", "3c00 4000", "003c 0040"},
	} {
		t.Run(c.name, func(t *testing.T) {
			cpal := extension("cpal", "0001 00000001", c.format, "00000001", c.stored)
			boxes := slices.Concat(kit.Cmpd(10, 0), kit.Planar(8), cpal)
			p, _, err := read(picturebox.InTrack, boxes)
			require.NoError(t, err)
			require.NotNil(t, p.Palette)
			assert.Equal(t, kit.Hex(c.plane), p.Palette.Columns[0].Values)
			assert.Equal(t, boxes, write(t, p))
		})
	}
}

// The planes of 2vuy are Y, Cb and Cr, whereas its cmpd is Cb, Y, Cr, Y.
func TestIndicesFollowThePlanes(t *testing.T) {
	levels := extension("clev", "00000002", "00000001 80 00000010 000000eb", "00000003 80 00000010 000000eb")
	badPixels := extension("sbpm", "00000001 00000000", "80 00000000 00000000 00000001", "00000001 00000003")
	p, _, err := read(picturebox.InTrack, kit.Cmpd(2, 1, 3, 1), version1("2vuy"), levels, badPixels)
	require.NoError(t, err)
	assert.Equal(t, media.Extensions{
		Levels: []media.Level{{Component: 0, Clip: true, Black: 16, White: 235}},
		BadPixels: []media.BadPixels{
			{Components: []media.ComponentIndex{1}, Repaired: true, Pixels: []image.Point{{X: 3, Y: 1}}},
		},
	}, p.Extensions)
	assert.True(t, bytes.HasSuffix(write(t, p), slices.Concat(levels, badPixels)))
}

func TestCountsOfEitherWidth(t *testing.T) {
	const parallax = "0001 0002 0003 0004"
	published := extension("disi", "00000001 00000000", parallax)
	for _, disi := range [][]byte{published, extension("disi", "0001 0000", parallax)} {
		p, _, err := read(picturebox.InTrack, kit.Cmpd(9), kit.Planar(8), disi)
		require.NoError(t, err)
		assert.Equal(t, &media.Disparity{
			Components:        []media.ComponentIndex{0},
			ParallaxZero:      1,
			ParallaxScale:     2,
			ReferenceDistance: 3,
			ReferenceWidth:    4,
		}, p.Disparity)
		assert.True(t, bytes.HasSuffix(write(t, p), published))
	}
}

func TestAPixelWithoutAPolarizer(t *testing.T) {
	splz := extension("splz", "00000000 0002 0001 42b40000 ffffffff")
	p, _, err := read(picturebox.InTrack, kit.Grey(), splz)
	require.NoError(t, err)
	angles := p.Polarizations[0].Angles
	assert.InDelta(t, 90, angles[0], 0)
	assert.True(t, math.IsNaN(float64(angles[1])))

	angles[1] = float32(math.NaN()) // any NaN is written as all ones
	assert.True(t, bytes.HasSuffix(write(t, p), splz))
}

func TestABadExtensionIsKeptButNotUsed(t *testing.T) {
	for want, bad := range map[string][]byte{
		"the palette is empty":     extension("cpal", "0000 00000000"),
		"the pattern is empty":     extension("cpat", "0000 0001"),
		"index 1 is not in cmpd":   extension("cpat", "0001 0001 00000001 3f800000"),
		"fits neither":             extension("depi", "00000001 00000000 20"),
		"it counts 4294836225":     extension("splz", "00000000 ffff ffff"),
		"it counts 8 entries":      extension("snuc", "00000000 00 00000004 00000002"),
		"2147483648 is out of":     extension("sbpm", "00000000 00 00000001 00000000 00000000 80000000"),
		"unsupported: version 255": hexBox("clev", "ff000000 00000000"),
	} {
		t.Run(want, func(t *testing.T) {
			p, report, err := read(picturebox.InTrack, kit.Grey(), bad)
			require.NoError(t, err)
			assert.Equal(t, bad, boxtest.Join(p.Boxes...))
			assert.Equal(t, media.Extensions{DefinitionOrder: []media.ComponentIndex{0}}, p.Extensions)
			require.Equal(t, []string{rule.Extension.Name}, boxtest.Broken(report))
			assert.Contains(t, report.Findings[0].Message, want)
		})
	}
}

func TestOnlyTheFirstOfARepeatedBoxIsUsed(t *testing.T) {
	second := extension("depi", "00000000 03 04")
	p, report, err := read(picturebox.InTrack, kit.Grey(), extension("depi", "00000000 01 02"), second)
	require.NoError(t, err)
	assert.Equal(t, &media.Depth{Near: 1, Far: 2}, p.Depth)
	assert.Equal(t, second, boxtest.Join(p.Boxes...))
	assert.Equal(t, []string{rule.BoxCount.Name, rule.Extension.Name}, boxtest.Broken(report))
}

func TestAnExtensionOverALimitIsAnError(t *testing.T) {
	list, report := boxtest.List(kit.Grey(), extension("depi", "00000002 00000000 00000000 01 02"))
	report.Limits = media.Limits{media.LimitComponents: 1}
	picturebox.Read(list, 4, 2, picturebox.InTrack)
	require.ErrorIs(t, list.Parent().Err(), media.ErrLimit)
}
