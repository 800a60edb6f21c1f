package picturebox_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/internal/boxtest"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

var hexBox = boxtest.Hex

// untiled is the five sizes that end a uncC, all zero.
const untiled = "00000000 00000000 00000000 00000000 00000000"

// uncC returns a box of version 0. fields is all that follows the profile.
func uncC(profile string, fields ...string) []byte {
	code := make([]byte, 4)
	copy(code, profile)
	return kit.Full("uncC", code, kit.Hex(strings.Join(fields, " ")))
}

// version1 returns a uncC that has only a profile.
func version1(profile string) []byte { return kit.Box("uncC", kit.U32(1<<24), []byte(profile)) }

// read decodes a picture of 4x2. Its boxes count as essential.
func read(place picturebox.Place, boxes ...[]byte) (*media.Picture, *box.Report, error) {
	list, report := boxtest.List(boxes...)
	for i := range list.Nodes {
		list.Nodes[i].Essential = true
	}
	p := picturebox.Read(list, 4, 2, place)
	return p, report, list.Parent().Err()
}

func write(t *testing.T, p *media.Picture) []byte {
	t.Helper()
	boxes, err := picturebox.Write(p, picturebox.InTrack)
	require.NoError(t, err)
	return boxtest.Join(boxes...)
}

func picture(layout string) *media.Picture { return media.NewPicture(pixfmt.MustParse(layout), 4, 2) }

const threeBytes = "00000003 0000070000 0001070000 0002070000"

func TestLayoutsBothWays(t *testing.T) {
	for layout, boxes := range map[string][][]byte{
		"M8":   {kit.Cmpd(0), uncC("", "00000001 0000070000", "00 00 00 00", untiled)},
		"rgb3": {kit.Cmpd(4, 5, 6), uncC("rgb3", threeBytes, "00 01 00 00", untiled)},
		"nv21": {kit.Cmpd(1, 3, 2), uncC("nv21", threeBytes, "02 02 00 00", untiled)},
		"2vuy": {
			kit.Cmpd(2, 1, 3, 1),
			uncC("2vuy", "00000004 0000070000 0001070000 0002070000 0003070000", "01 05 00 00", untiled),
		},
		"M10:block=4:block-pad-lsb:block-le:block-reversed": {
			kit.Cmpd(0),
			uncC("", "00000001 0000090000", "00 00 04 70", untiled),
		},
		"D32f@4:row-align=32:tile-align=64:tiles=4x2": {
			kit.Cmpd(8),
			uncC("", "00000001 00001f0104", "00 00 00 00", "00000000 00000020 00000040 00000003 00000001"),
		},
	} {
		t.Run(layout, func(t *testing.T) {
			p, report, err := read(picturebox.InTrack, boxes...)
			require.NoError(t, err)
			assert.Empty(t, report.Findings)
			assert.True(t, pixfmt.MustParse(layout).Equal(p.Layout), p.Layout)
			assert.Equal(t, slices.Concat(boxes...), write(t, picture(layout)))
		})
	}
}

func TestOddLayoutsAreSettled(t *testing.T) {
	rgb := kit.Cmpd(4, 5, 6)
	for _, c := range []struct {
		name       string
		cmpd, uncC []byte
		want       string
		breaks     rule.Rule
	}{
		{name: "only a profile", uncC: version1("i420"), want: "i420"},
		{name: "a profile and cmpd in another order", cmpd: kit.Cmpd(6, 5, 4), uncC: version1("rgb3"), want: "rgb3"},
		{"valid fields win", rgb, uncC("v308", threeBytes, "00 01 00 00", untiled), "rgb3", rule.ProfileFields},
		{"invalid fields lose", rgb, uncC("rgb3", threeBytes, "01 01 00 00", untiled), "rgb3", rule.ProfileFields},
		{"one tile", kit.Cmpd(0), uncC("", "00000001 0000070000 00040000", untiled), "M8", rule.Layout},
	} {
		t.Run(c.name, func(t *testing.T) {
			p, report, err := read(picturebox.InTrack, c.cmpd, c.uncC)
			require.NoError(t, err)
			assert.True(t, pixfmt.MustParse(c.want).SameBytes(p.Layout), p.Layout)
			assert.Empty(t, p.Unstored)
			assert.Equal(t, c.breaks.Name, strings.Join(boxtest.Broken(report), " "))
		})
	}
}

func TestBadLayouts(t *testing.T) {
	grey := kit.Cmpd(0)
	const oneByte = "00000001 0000070000"
	for _, c := range []struct {
		name       string
		cmpd, uncC []byte
		err        error
	}{
		{"no uncC", grey, nil, media.ErrMalformed},
		{"no cmpd", nil, kit.Planar(8), media.ErrMalformed},
		{"unknown profile", nil, version1("what"), media.ErrUnsupported},
		{"version 2", grey, hexBox("uncC", "02000000 72676233"), media.ErrUnsupported},
		{"index beyond cmpd", grey, kit.Planar(8, 8), media.ErrMalformed},
		{"no components", grey, kit.Planar(), media.ErrMalformed},
		{"the draft's counts", hexBox("cmpd", "0001 0000"), kit.Planar(8), media.ErrMalformed},
		{"cut off", grey, uncC("", oneByte, "00000000"), media.ErrMalformed},
		{"tiles that do not divide", grey, kit.Patch(kit.Planar(8), "uncC", 33, kit.U32(2)), media.ErrMalformed},
		{"too many tiles", grey, kit.Patch(kit.Planar(8), "uncC", 33, kit.U32(-1)), media.ErrLimit},
	} {
		_, _, err := read(picturebox.InTrack, c.cmpd, c.uncC)
		require.ErrorIs(t, err, c.err, c.name)
	}
}

func TestAnUnknownBoxKeepsTheOrderOfCmpd(t *testing.T) {
	boxes := slices.Concat(
		kit.Cmpd(12, 7, 0),
		uncC("", "00000002 0002070000 0001070000", "00 00 00 00", untiled),
		kit.Box("what", kit.U32(2)),
	)
	p, _, err := read(picturebox.InTrack, boxes)
	require.NoError(t, err)
	assert.Equal(t, boxes, write(t, p))

	p.DefinitionOrder = p.DefinitionOrder[:2]
	assert.True(t, bytes.HasPrefix(write(t, p), kit.Cmpd(0, 7)), "a stale order is not used")
}

func TestNonVisual(t *testing.T) {
	for layout, want := range map[string]bool{"M8": false, "P8": false, "M8,A8": false, "A8": true, "D16,A8": true} {
		assert.Equal(t, want, picturebox.NonVisual(picture(layout)), layout)
	}
}
