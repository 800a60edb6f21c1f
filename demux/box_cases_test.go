package demux_test

import (
	"image"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// boxCase is a box and what it says. types is the content of cmpd, by default monochrome.
type boxCase struct {
	box        []byte
	types      []int
	labels     media.Labels
	extensions media.Extensions
}

func extensionCases() []boxCase {
	rgb := []media.ComponentKind{{Type: pixfmt.Red}, {Type: pixfmt.Green}, {Type: pixfmt.Blue}}
	only := []media.ComponentIndex{0}
	return []boxCase{
		{
			box: kit.Full("cpal",
				kit.Hex("0003 00000001 0700 00000002 0700 00000003 0b00"),
				kit.Hex("00000002 0102abc0 03041230"),
			),
			types: []int{10, 4, 5, 6},
			extensions: media.Extensions{Unstored: rgb, Palette: &media.Palette{Columns: []media.PaletteColumn{
				{Component: 1, Bits: 8, Values: []byte{1, 3}},
				{Component: 2, Bits: 8, Values: []byte{2, 4}},
				{Component: 3, Bits: 12, Values: kit.Hex("bc0a 2301")},
			}}},
		},
		{
			box:   kit.Full("cpat", kit.Hex("0002 0001 00000003 3f800000 00000001 40000000")),
			types: []int{11, 4, 5, 6},
			extensions: media.Extensions{Unstored: rgb, Pattern: &media.Pattern{
				Width:  2,
				Height: 1,
				Cells:  []media.PatternCell{{Component: 3, Gain: 1}, {Component: 1, Gain: 2}},
			}},
		},
		{
			box:        kit.Full("clev", kit.Hex("00000001 00000000 80 fffffffe 000000eb")),
			extensions: media.Extensions{Levels: []media.Level{{Clip: true, Black: -2, White: 235}}},
		},
		{
			box: kit.Full("splz", kit.Hex("00000001 00000000 0002 0001 42340000 42b40000")),
			extensions: media.Extensions{Polarizations: []media.Polarization{
				{Components: only, Width: 2, Height: 1, Angles: []float32{45, 90}},
			}},
		},
		{
			box: kit.Full("snuc", kit.Hex("00000000 80 00000002 00000001 3f800000 40000000 00000000 bf800000")),
			extensions: media.Extensions{Corrections: []media.Correction{
				{Applied: true, Width: 2, Height: 1, Gains: []float32{1, 2}, Offsets: []float32{0, -1}},
			}},
		},
		{
			box: kit.Full("sbpm",
				kit.Hex("00000000 00 00000001 00000001 00000001"),
				kit.Hex("00000000 00000001 00000000 00000001"),
			),
			extensions: media.Extensions{BadPixels: []media.BadPixels{
				{Rows: []int{0}, Columns: []int{1}, Pixels: []image.Point{{X: 1}}},
			}},
		},
		{
			box:   kit.Full("disi", kit.Hex("00000001 00000000 0001 0002 0003 0004")),
			types: []int{9},
			extensions: media.Extensions{Disparity: &media.Disparity{
				Components:        only,
				ParallaxZero:      1,
				ParallaxScale:     2,
				ReferenceDistance: 3,
				ReferenceWidth:    4,
			}},
		},
		{
			box:        kit.Full("depi", kit.Hex("00000001 00000000 20 80")),
			types:      []int{8},
			extensions: media.Extensions{Depth: &media.Depth{Components: only, Near: 32, Far: 128}},
		},
	}
}

func labelCases() []boxCase {
	ratio := func(num, den int64) media.Rational { return media.Rational{Num: num, Den: den} }
	return []boxCase{
		{
			box: kit.Full("fpac", kit.Hex("32 80")),
			labels: media.Labels{
				Stereo: &media.Stereo{Packing: media.PackingSideBySide, Views: media.ViewsRightFirst, Quincunx: true},
			},
		},
		{
			box:    kit.Box("ilcp", kit.Hex("68")),
			labels: media.Labels{Fields: media.Fields{Scan: media.Interlaced, BottomFirst: true}},
		},
		{
			box:    kit.Box("ilcp", kit.Hex("c0")),
			labels: media.Labels{Fields: media.Fields{Scan: media.Segmented, Separate: true}},
		},
		{
			box:    kit.Box("colr", []byte("nclx"), kit.Hex("0009 0010 00c8 80")),
			labels: media.Labels{Colour: &media.Colour{Primaries: 9, Transfer: 16, Matrix: 200, FullRange: true}},
		},
		{
			box:    kit.Box("colr", []byte("rICCabc")),
			labels: media.Labels{ICCProfile: []byte("abc"), ICCRestricted: true},
		},
		{
			box:    kit.Box("pasp", kit.U32(118, 108)),
			labels: media.Labels{Aspect: ratio(118, 108)},
		},
		{
			box: kit.Box("clap", kit.U32(6, 4, 1, 1, -1, 4, 0, 1)),
			labels: media.Labels{Aperture: &media.Aperture{
				Width:   ratio(6, 4),
				Height:  ratio(1, 1),
				OffsetX: ratio(-1, 4),
				OffsetY: ratio(0, 1),
			}},
		},
		{
			box: kit.Box("mdcv", kit.U16(1, 2, 3, 4, 5, 6, 7, 8), kit.U32(9, 10)),
			labels: media.Labels{Mastering: &media.MasteringDisplay{
				Green:        media.Chromaticity{X: 1, Y: 2},
				Blue:         media.Chromaticity{X: 3, Y: 4},
				Red:          media.Chromaticity{X: 5, Y: 6},
				White:        media.Chromaticity{X: 7, Y: 8},
				MaxLuminance: 9,
				MinLuminance: 10,
			}},
		},
		{
			box:    kit.Box("clli", kit.U16(1000, 400)),
			labels: media.Labels{ContentLight: &media.ContentLight{Max: 1000, MaxAverage: 400}},
		},
		{
			box:    kit.Box("irot", kit.Hex("03")),
			labels: media.Labels{Orientation: media.Orientation{Turns: 3}},
		},
		{
			box:    kit.Box("imir", kit.Hex("01")),
			labels: media.Labels{Orientation: media.Orientation{Mirror: true}},
		},
	}
}
