package demux_test

import (
	"bytes"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// brokenFiles has a file that breaks each rule.
func brokenFiles() map[string][]byte {
	clean := kit.Movie(greyTrack())
	pixel := []byte{1, 0, 0, 0}
	image := func(boxes ...[]byte) []byte { return kit.Image(2, 2, twoFrames[0], boxes...) }
	grey := func(boxes ...[]byte) []byte { return image(kit.Grey(), slices.Concat(boxes...)) }
	with := func(tables []byte) []byte {
		track := greyTrack()
		track.Tables = tables
		return kit.Movie(track)
	}
	pair := func(group string, samples [][]byte) []byte {
		a, b := greyTrack(), greyTrack()
		a.Boxes = trackGroup(group)
		b.Boxes = trackGroup(group)
		b.Samples = samples
		return kit.Movie(a, b)
	}
	legal := bytes.Repeat([]byte{128}, 8)
	quickTime := func(boxes ...[]byte) []byte { return kit.Clip(kit.Visual("2vuy", 2, 2, boxes...), legal) }
	good := quickTime(tn2162("0100"))
	rgb := func(profile, flags string) []byte {
		fields := kit.Hex("00000003 0000070000 0001070000 0002070000 000100" + flags)
		uncC := kit.Full("uncC", []byte(profile), fields, make([]byte, 20))
		return kit.Image(1, 1, pixel, kit.Cmpd(4, 5, 6), uncC)
	}
	noBadPixels := kit.Full("sbpm", make([]byte, 17))
	matrixBT709 := kit.Box("colr", []byte("nclx"), kit.U16(1, 1, 1), []byte{0})
	twoEntryPalette := kit.Full("cpal", kit.Hex("0001 00000001 0700 00000002 0102"))
	optional := kit.Item{Width: 2, Height: 2, Data: twoFrames[0], Optional: kit.Grey()}
	drifting := kit.Track{
		Entry:     kit.Visual("2vuy", 2, 2, tn2162("0100")),
		Samples:   [][]byte{legal},
		Timescale: 2997,
		Duration:  100,
	}
	return map[string][]byte{
		"readable":                  grey(kit.Full("cmpC", []byte("zlib\x00"))),
		"required-boxes":            image(kit.Planar(8)),
		"cmpd-before-uncC":          kit.Clip(kit.Visual("uncv", 2, 2, kit.Planar(8), kit.Cmpd(0)), twoFrames...),
		"box-count":                 kit.Movie(greyTrack(kit.Cmpd(0))),
		"entry-fields":              kit.Patch(clean, "uncv", 74, kit.U16(24)),
		"sample-size":               kit.Image(2, 3, twoFrames[0], kit.Grey()),
		"sync-samples":              with(kit.Full("stss", kit.U32(1, 1))),
		"non-visual-hidden":         kit.Clip(kit.Visual("uncv", 2, 2, kit.Cmpd(8), kit.Planar(8)), twoFrames...),
		"essential-property":        kit.HEIF(nil, optional),
		"auxiliary-component":       grey(kit.Full("auxC", []byte(media.AuxiliaryAlpha+"\x00"))),
		"component-index":           image(kit.Cmpd(0), kit.Planar(4, 4)),
		"reserved-component-type":   image(kit.Cmpd(99), kit.Planar(8)),
		"colour-components":         kit.Image(1, 1, pixel, kit.Cmpd(4, 5, 6), kit.Planar(8, 8, 8), matrixBT709),
		"layout":                    kit.Patch(clean, "uncC", 17, []byte{1}),
		"padding-bits":              image(kit.Cmpd(0), kit.Planar(7)),
		"profile-fields":            rgb("v308", "00"),
		"profile-pad-unknown":       rgb("rgb3", "08"),
		"extension-syntax":          grey(kit.Full("splz", kit.U32(1, 5))),
		"palette-box":               image(kit.Cmpd(10), kit.Planar(8)),
		"palette-index":             image(kit.Cmpd(10, 0), kit.Planar(8), twoEntryPalette),
		"pattern-box":               image(kit.Cmpd(11), kit.Planar(8)),
		"pattern-divides-tiles":     grey(kit.Full("splz", kit.U32(0), kit.U16(3, 1), kit.U32(0, 0, 0))),
		"levels":                    grey(kit.Full("clev", kit.U32(1, 0), []byte{0}, kit.U32(9, 9))),
		"polarization-angle":        grey(kit.Full("splz", kit.U32(0), kit.U16(1, 1), kit.Hex("43b40000"))),
		"one-box-per-component":     grey(noBadPixels, noBadPixels),
		"correction-size":           grey(kit.Full("snuc", kit.U32(0), []byte{0}, kit.U32(1, 1, 0, 0))),
		"bad-pixel-position":        grey(kit.Full("sbpm", kit.U32(0), []byte{0}, kit.U32(1, 0, 0, 2))),
		"chroma-location":           grey(kit.Full("cloc", []byte{1})),
		"interlace-description":     with(interlaceGroup(0x08)),
		"component-group":           pair("scvg", twoFrames[:1]),
		"tile-group":                pair("stvg", twoFrames),
		"positive-fractions":        kit.Movie(greyTrack(kit.Box("pasp", kit.U32(1, 0)))),
		"sample-times":              kit.Patch(clean, "stts", 12, kit.U32(0)),
		"quicktime-version":         kit.Patch(good, "2vuy", 8, kit.U16(0)),
		"quicktime-entry-fields":    kit.Patch(good, "2vuy", 74, kit.U16(16)),
		"quicktime-width":           kit.Patch(good, "2vuy", 24, kit.U16(1)),
		"quicktime-frame-size":      kit.Clip(kit.Visual("2vuy", 2, 2, tn2162("0100")), append(legal, 0)),
		"quicktime-extensions":      quickTime(kit.Box("fiel", kit.Hex("0100"))),
		"quicktime-sgbt":            kit.Clip(kit.Visual("v216", 2, 1, tn2162("0100")), legal),
		"quicktime-fiel":            quickTime(tn2162("0205")),
		"quicktime-gama":            quickTime(tn2162("0100"), kit.Box("gama", kit.U32(2<<16))),
		"quicktime-reserved-values": kit.Clip(kit.Visual("2vuy", 2, 2, tn2162("0100")), make([]byte, 8)),
		"quicktime-frame-rate":      kit.Movie(drifting),
	}
}

func rulesBroken(t *testing.T, file []byte) (names []string) {
	t.Helper()
	findings, err := open(t, file).Check(t.Context())
	require.NoError(t, err)
	for _, f := range findings {
		assert.NotEmpty(t, f.Source)
		assert.NotEmpty(t, f.Path)
		names = append(names, f.Rule)
	}
	return names
}

func TestEveryRuleHasAFileThatBreaksIt(t *testing.T) {
	files := brokenFiles()
	source := kit.Load(t, kit.Checkout(t, "internal/isobmff/rule/rule.go"))
	declared := regexp.MustCompile(`Rule\{"([^"]+)"`).FindAllSubmatch(source, -1)
	require.Len(t, declared, len(files))
	for _, match := range declared {
		name := string(match[1])
		t.Run(name, func(t *testing.T) { assert.Contains(t, rulesBroken(t, files[name]), name) })
	}
}

func TestCleanFilesBreakNoRule(t *testing.T) {
	assert.Empty(t, rulesBroken(t, kit.Movie(greyTrack())))
	assert.Empty(t, rulesBroken(t, kit.Image(2, 2, twoFrames[0], kit.Grey())))
	assert.Empty(t, rulesBroken(t, kit.Clip(kit.Visual("2vuy", 2, 2, tn2162("020e")), bytes.Repeat([]byte{128}, 8))))
}
