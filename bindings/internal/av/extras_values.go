//go:build cgo

package av

// #include "contents.h"
import "C"

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"github.com/uncv-go/uncv/media"
)

// Each function of a [side] here puts one type of side data into words, member
// by member, and reports whether it says anything that would be lost.

// Digest returns the value of an extra that is only bytes to us.
func Digest(data []byte) string {
	sum := sha256.Sum256(data)
	return DigestWords(int64(len(data)), sum[:])
}

// DigestWords is [Digest] for bytes of which the caller has the number and the SHA-256.
func DigestWords(size int64, sum []byte) string {
	const shown = 16
	return fmt.Sprintf("%d bytes, SHA-256 %x", size, sum[:shown])
}

// structOf copies side data into its C structure, and reports whether there was enough of it.
func structOf[T any](data []byte) (value T, whole bool) {
	size := int(unsafe.Sizeof(value))
	return value, copy(bytesAt(&value, size), data) == size
}

func presence(side) (string, bool) { return "", true }

func digested(s side) (string, bool) { return Digest(s.data), len(s.data) > 0 }

// nonzero is for one number whose zero is the usual: the main service, no matrix encoding, the base view.
func nonzero(s side) (string, bool) {
	n, _ := structOf[C.int](s.data)
	return strconv.Itoa(int(n)), n != 0
}

// fractions is for a structure of nothing else.
func fractions(s side) (string, bool) {
	var words []string
	for data := range slices.Chunk(s.data, C.sizeof_AVRational) {
		r, _ := structOf[C.AVRational](data)
		words = append(words, fmt.Sprintf("%.5f", fraction(r).Float()))
	}
	return strings.Join(words, " "), true
}

func projection(s side) (string, bool) {
	m, _ := structOf[C.AVSphericalMapping](s.data)
	name := C.GoString(C.av_spherical_projection_name(m.projection))
	// Matroska keeps the angles as floats, which have fewer digits than these 16.16 numbers.
	degrees := func(angle C.int32_t) float64 { return math.Round(float64(angle)/(1<<16)*1000) / 1000 }
	words := fmt.Sprintf("%s, yaw %g, pitch %g, roll %g", name, degrees(m.yaw), degrees(m.pitch), degrees(m.roll))
	bounds := [4]C.uint32_t{m.bound_left, m.bound_top, m.bound_right, m.bound_bottom}
	if bounds != [4]C.uint32_t{} || m.padding != 0 {
		words += fmt.Sprintf(", bounds %d, padding %d", bounds, m.padding)
	}
	// A rectilinear picture is an ordinary one.
	return words, words != "rectilinear, yaw 0, pitch 0, roll 0"
}

// unlabelledStereo tells what a [media.Stereo] has no place for.
func unlabelledStereo(s side) (string, bool) {
	stereo, _ := structOf[C.AVStereo3D](s.data)
	var words []string
	isPacked := stereoOf(&stereo) != nil
	isPlain := stereo._type == C.AV_STEREO3D_2D || C.int(stereo._type) == C.CONTENTS_STEREO_UNSPECIFIED
	if !isPacked && !isPlain {
		words = append(words, C.GoString(C.av_stereo3d_type_name(C.uint(stereo._type))))
	}
	// A packing says itself which view is where.
	if !isPacked && stereo.view == C.AV_STEREO3D_VIEW_LEFT {
		words = append(words, "the left view")
	}
	if !isPacked && stereo.view == C.AV_STEREO3D_VIEW_RIGHT {
		words = append(words, "the right view")
	}
	if rig := C.contents_rig(&stereo); rig != (C.contents_stereo_rig{}) {
		words = append(words, fmt.Sprintf("primary eye %d, baseline %d, disparity %g, field of view %g",
			rig.primary_eye, rig.baseline, rig.disparity, rig.field_of_view))
	}
	return strings.Join(words, ", "), len(words) > 0
}

// bareChromaticities is for a mastering display without luminance, which is no label. A PNG's cHRM arrives so.
func bareChromaticities(s side) (string, bool) {
	m, _ := structOf[C.AVMasteringDisplayMetadata](s.data)
	if m.has_luminance != 0 || m.has_primaries == 0 {
		return "", false
	}
	point := func(xy [2]C.AVRational) C.AVCIExy { return C.AVCIExy{x: xy[0], y: xy[1]} }
	stated := C.AVColorPrimariesDesc{
		wp: point(m.white_point),
		prim: C.AVPrimaryCoefficients{
			r: point(m.display_primaries[0]),
			g: point(m.display_primaries[1]),
			b: point(m.display_primaries[2]),
		},
	}
	var words []string
	for _, p := range []C.AVCIExy{stated.prim.r, stated.prim.g, stated.prim.b, stated.wp} {
		words = append(words, fmt.Sprintf("%.4f,%.4f", fraction(p.x).Float(), fraction(p.y).Float()))
	}
	return strings.Join(words, " "), !areImplied(&stated, s.frame)
}

// areImplied reports whether a frame has some primaries anyway: by its label or, without one, as sRGB's.
func areImplied(primaries *C.AVColorPrimariesDesc, frame *C.AVFrame) bool {
	if frame == nil {
		return false
	}
	code := C.av_csp_primaries_id_from_desc(primaries)
	if frame.color_primaries == C.AVCOL_PRI_UNSPECIFIED {
		return code == C.AVCOL_PRI_BT709
	}
	return code == frame.color_primaries
}

// slant is for a display matrix that does more than an orientation can.
func slant(s side) (string, bool) {
	matrix, _ := structOf[media.Transform](s.data)
	_, exact := matrix.Orientation()
	return fmt.Sprint(matrix), !exact
}

func dolbyVisionConfiguration(s side) (string, bool) {
	// Later versions add members to these bytes.
	record, _ := structOf[[8]byte](s.data)
	return fmt.Sprintf("profile %d, level %d (%x)", record[2], record[3], record), true
}

// parsedDolbyVision says nothing more where the frame also has the bytes that it was parsed from.
func parsedDolbyVision(s side) (string, bool) {
	return "", C.av_frame_get_side_data(s.frame, C.AV_FRAME_DATA_DOVI_RPU_BUFFER) == nil
}

func replayGain(s side) (string, bool) {
	g, _ := structOf[C.AVReplayGain](s.data)
	return fmt.Sprintf("track %d, peak %d; album %d, peak %d",
		g.track_gain, g.track_peak, g.album_gain, g.album_peak), true
}

// downmix passes over the levels that encoders put into every AC-3 header unasked.
func downmix(s side) (string, bool) {
	d, _ := structOf[C.AVDownmixInfo](s.data)
	decibels := func(level C.double) float64 { return math.Round(2*20*math.Log10(float64(level))) / 2 }
	isUsual := func(level C.double) bool {
		return slices.Contains([]float64{-3, -4.5, -6}, decibels(level))
	}
	// The levels for a matrixed downmix are zero where the header has none.
	isUsualOrAbsent := func(level C.double) bool { return level == 0 || isUsual(level) }
	isDefault := d.preferred_downmix_type == C.AV_DOWNMIX_TYPE_UNKNOWN && d.lfe_mix_level == 0 &&
		isUsual(d.center_mix_level) && isUsual(d.surround_mix_level) &&
		isUsualOrAbsent(d.center_mix_level_ltrt) && isUsualOrAbsent(d.surround_mix_level_ltrt)
	if isDefault {
		return "", false
	}
	return fmt.Sprintf("type %d, centre %.3f and %.3f, surround %.3f and %.3f, LFE %.3f", d.preferred_downmix_type,
		d.center_mix_level, d.center_mix_level_ltrt, d.surround_mix_level, d.surround_mix_level_ltrt,
		d.lfe_mix_level), true
}

// captions leaves out the triplets that only fill the caption channel (CTA-708, cc_data).
func captions(s side) (string, bool) {
	const tripletSize, validBit, dtvBit, parityBit = 3, 0x04, 0x02, 0x80
	var used []byte
	for triplet := range slices.Chunk(s.data, tripletSize) {
		if len(triplet) < tripletSize || triplet[0]&validBit == 0 {
			continue
		}
		isLine21 := triplet[0]&dtvBit == 0
		isNull := (triplet[1]|triplet[2])&^parityBit == 0
		if !isLine21 || !isNull {
			used = append(used, triplet...)
		}
	}
	return hex.EncodeToString(used), len(used) > 0
}

func activeFormat(s side) (string, bool) {
	const undefined, wholeFrame = 0, 8
	code, _ := structOf[byte](s.data)
	return strconv.Itoa(int(code)), code != undefined && code != wholeFrame
}

// panScan passes over the window that MPEG-2 gives every frame, unless it is smaller or off centre.
func panScan(s side) (string, bool) {
	p, _ := structOf[C.AVPanScan](s.data)
	const unitsPerPixel = 16
	width := p.width / unitsPerPixel
	height := p.height / unitsPerPixel
	isSmaller := width > 0 && width < s.frame.width || height > 0 && height < s.frame.height
	isMoved := p.position != [3][2]C.int16_t{}
	return fmt.Sprintf("%dx%d at %d", width, height, p.position), isSmaller || isMoved
}

// encoderUUIDs start the SEI messages in which encoders tell of themselves.
var encoderUUIDs = []string{
	"dc45e9bde6d948b7962cd820d923eeef", // x264
	"2ca2de09b51747dbbb55a4fe7fc2fc4e", // x265
	"47564adc5c4c433f94efc5113cd143a8", // Apple's VideoToolbox
}

// encoderStamp matches the text of such a message from any other encoder.
var encoderStamp = regexp.MustCompile(`(?i)^[ -~]{0,24}(x26[45]|lavc|kvazaar|mainconcept|elecard|ateme|encoder)`)

// userData passes over encoders' stamps, and over messages that only fill space.
func userData(s side) (string, bool) {
	const uuidSize = 16
	if len(s.data) < uuidSize {
		return digested(s)
	}
	uuid := hex.EncodeToString(s.data[:uuidSize])
	message := s.data[uuidSize:]
	if slices.Contains(encoderUUIDs, uuid) || encoderStamp.Match(message) || isBlankForm(message) {
		return "", false
	}
	return digested(s)
}

// isBlankForm reports whether a message is one of those that AVC-Intra requires, with nothing filled in.
func isBlankForm(message []byte) bool {
	// These are the marks of a UMID's fields, and what stands in empty ones.
	const blank = "\x13\x14\x22\x60\x62\x63\x00\xff"
	isContent := func(b byte) bool { return strings.IndexByte(blank, b) < 0 }
	for _, name := range []string{"UMID", "VANC"} {
		if fields, found := bytes.CutPrefix(message, []byte(name)); found {
			return !slices.ContainsFunc(fields, isContent)
		}
	}
	return false
}
