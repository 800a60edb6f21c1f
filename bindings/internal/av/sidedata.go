//go:build cgo

package av

// #include "shim.h"
import "C"

import (
	"bytes"
	"cmp"
	"image"
	"math"
	"slices"
	"unsafe"

	"github.com/uncv-go/uncv/media"
)

// sideType is a kind of side data, by its numbers in frames and in streams.
type sideType struct{ frame, packet C.int }

var (
	masteringType = sideType{C.AV_FRAME_DATA_MASTERING_DISPLAY_METADATA, C.AV_PKT_DATA_MASTERING_DISPLAY_METADATA}
	lightType     = sideType{C.AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, C.AV_PKT_DATA_CONTENT_LIGHT_LEVEL}
	profileType   = sideType{C.AV_FRAME_DATA_ICC_PROFILE, C.AV_PKT_DATA_ICC_PROFILE}
	stereoType    = sideType{C.AV_FRAME_DATA_STEREO3D, C.AV_PKT_DATA_STEREO3D}
	matrixType    = sideType{C.AV_FRAME_DATA_DISPLAYMATRIX, C.AV_PKT_DATA_DISPLAYMATRIX}
)

func (l Labelled) bytesOf(t sideType) []byte {
	var size C.size_t
	if data := C.shim_get_side_data(l.side, t.frame, t.packet, &size); data != nil {
		return unsafe.Slice((*byte)(data), size)
	}
	return nil
}

// sideData returns side data as its C structure, or nil if there is none or it is too short.
func sideData[T any](l Labelled, t sideType) *T {
	var value T
	data := l.bytesOf(t)
	if uintptr(len(data)) < unsafe.Sizeof(value) {
		return nil
	}
	return (*T)(unsafe.Pointer(&data[0]))
}

func (l Labelled) add(t sideType, data []byte) {
	if to := C.shim_new_side_data(l.side, t.frame, t.packet, C.size_t(len(data))); to != nil {
		copy(unsafe.Slice((*byte)(to), len(data)), data)
	}
}

func addSideData[T any](l Labelled, t sideType, value T) {
	l.add(t, bytesAt(&value, int(unsafe.Sizeof(value))))
}

func (l Labelled) readSideData(to *media.Labels) {
	// PNG's chromaticities arrive as a mastering display without luminance.
	if m := sideData[C.AVMasteringDisplayMetadata](l, masteringType); m != nil && m.has_luminance != 0 {
		to.Mastering = masteringOf(m)
	}
	if c := sideData[C.AVContentLightMetadata](l, lightType); c != nil {
		to.ContentLight = &media.ContentLight{Max: uint16(c.MaxCLL), MaxAverage: uint16(c.MaxFALL)}
	}
	// Every frame may repeat the profile, which need not be copied again.
	if profile := l.bytesOf(profileType); len(profile) > 0 && !bytes.Equal(profile, to.ICCProfile) {
		to.ICCProfile = slices.Clone(profile)
	}
	if s := sideData[C.AVStereo3D](l, stereoType); s != nil {
		to.Stereo = cmp.Or(stereoOf(s), to.Stereo)
	}
	if o, exact := l.Transform().Orientation(); exact {
		to.Orientation = cmp.Or(o, to.Orientation)
	}
}

// Transform returns the display matrix, or zero.
func (l Labelled) Transform() media.Transform {
	if matrix := sideData[media.Transform](l, matrixType); matrix != nil {
		return *matrix
	}
	return media.Transform{}
}

func (l Labelled) writeSideData(from *media.Labels) {
	if from.Mastering != nil {
		addSideData(l, masteringType, cMastering(from.Mastering))
	}
	if c := from.ContentLight; c != nil {
		addSideData(l, lightType, C.AVContentLightMetadata{MaxCLL: C.uint(c.Max), MaxFALL: C.uint(c.MaxAverage)})
	}
	if len(from.ICCProfile) > 0 {
		l.add(profileType, from.ICCProfile)
	}
	if from.Stereo != nil {
		l.writeStereo(from.Stereo)
	}
	if from.Orientation != (media.Orientation{}) {
		addSideData(l, matrixType, from.Orientation.Transform(image.Point{}))
	}
}

// The units of a mastering display, as parts of one.
const (
	chromaticityUnits = 50000
	luminanceUnits    = 10000
)

func masteringOf(m *C.AVMasteringDisplayMetadata) *media.MasteringDisplay {
	count := func(r C.AVRational, units float64) float64 {
		return math.Round(fraction(r).Float() * units)
	}
	point := func(xy [2]C.AVRational) media.Chromaticity {
		return media.Chromaticity{
			X: uint16(count(xy[0], chromaticityUnits)),
			Y: uint16(count(xy[1], chromaticityUnits)),
		}
	}
	return &media.MasteringDisplay{
		Red:          point(m.display_primaries[0]),
		Green:        point(m.display_primaries[1]),
		Blue:         point(m.display_primaries[2]),
		White:        point(m.white_point),
		MaxLuminance: uint32(count(m.max_luminance, luminanceUnits)),
		MinLuminance: uint32(count(m.min_luminance, luminanceUnits)),
	}
}

func cMastering(m *media.MasteringDisplay) C.AVMasteringDisplayMetadata {
	point := func(c media.Chromaticity) [2]C.AVRational {
		return [2]C.AVRational{{C.int(c.X), chromaticityUnits}, {C.int(c.Y), chromaticityUnits}}
	}
	luminance := func(n uint32) C.AVRational {
		return C.AVRational{C.int(min(n, math.MaxInt32)), luminanceUnits}
	}
	return C.AVMasteringDisplayMetadata{
		display_primaries: [3][2]C.AVRational{point(m.Red), point(m.Green), point(m.Blue)},
		white_point:       point(m.White),
		min_luminance:     luminance(m.MinLuminance),
		max_luminance:     luminance(m.MaxLuminance),
		has_primaries:     1,
		has_luminance:     1,
	}
}

// stereoTypes are FFmpeg's names for the frame packings.
var stereoTypes = [...]uint32{
	media.PackingCheckerboard:    C.AV_STEREO3D_CHECKERBOARD,
	media.PackingColumns:         C.AV_STEREO3D_COLUMNS,
	media.PackingRows:            C.AV_STEREO3D_LINES,
	media.PackingSideBySide:      C.AV_STEREO3D_SIDEBYSIDE,
	media.PackingTopBottom:       C.AV_STEREO3D_TOPBOTTOM,
	media.PackingAlternateFrames: C.AV_STEREO3D_FRAMESEQUENCE,
}

// stereoOf returns nil for a type that is no frame packing, such as plain 2D.
func stereoOf(s *C.AVStereo3D) *media.Stereo {
	views := media.ViewsLeftFirst
	if s.flags&C.AV_STEREO3D_FLAG_INVERT != 0 {
		views = media.ViewsRightFirst
	}
	if s._type == C.AV_STEREO3D_SIDEBYSIDE_QUINCUNX {
		return &media.Stereo{Packing: media.PackingSideBySide, Views: views, Quincunx: true}
	}
	packing := slices.Index(stereoTypes[:], s._type)
	if packing < 0 {
		return nil
	}
	return &media.Stereo{Packing: media.FramePacking(packing), Views: views}
}

// writeStereo gives only frames the types for quincunx and for alternate frames: Matroska refuses a header with them.
func (l Labelled) writeStereo(s *media.Stereo) {
	if int(s.Packing) >= len(stereoTypes) {
		return
	}
	if s.Packing == media.PackingAlternateFrames && !l.isFrame() {
		return
	}
	stereo := C.AVStereo3D{_type: stereoTypes[s.Packing]}
	if s.Views == media.ViewsRightFirst {
		stereo.flags = C.AV_STEREO3D_FLAG_INVERT
	}
	if s.Quincunx && s.Packing == media.PackingSideBySide && l.isFrame() {
		stereo._type = C.AV_STEREO3D_SIDEBYSIDE_QUINCUNX
	}
	addSideData(l, stereoType, stereo)
}
