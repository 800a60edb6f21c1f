package media

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Colour holds the ISO/IEC 23091-2 code points of a picture.
type Colour struct {
	Primaries Primaries
	Transfer  Transfer
	Matrix    Matrix
	FullRange bool
}

// UnspecifiedColour returns the colour label that says nothing.
func UnspecifiedColour() Colour {
	return Colour{Primaries: PrimariesUnspecified, Transfer: TransferUnspecified, Matrix: MatrixUnspecified}
}

func (c Colour) String() string {
	span := "limited"
	if c.FullRange {
		span = "full"
	}
	return fmt.Sprintf("%d/%d/%d (primaries %v, transfer %v, matrix %v), %s range",
		c.Primaries, c.Transfer, c.Matrix, c.Primaries, c.Transfer, c.Matrix, span)
}

// Primaries is a ColourPrimaries code point.
type Primaries uint16

// The colour primaries.
const (
	PrimariesBT709       Primaries = 1
	PrimariesUnspecified Primaries = 2
	PrimariesBT470M      Primaries = 4
	PrimariesBT470BG     Primaries = 5
	PrimariesSMPTE170M   Primaries = 6
	PrimariesSMPTE240M   Primaries = 7
	PrimariesFilm        Primaries = 8
	PrimariesBT2020      Primaries = 9
	PrimariesXYZ         Primaries = 10
	PrimariesDCIP3       Primaries = 11
	PrimariesDisplayP3   Primaries = 12
	PrimariesEBU3213     Primaries = 22
)

// Transfer is a TransferCharacteristics code point.
type Transfer uint16

// The transfer characteristics.
const (
	TransferBT709        Transfer = 1
	TransferUnspecified  Transfer = 2
	TransferGamma22      Transfer = 4
	TransferGamma28      Transfer = 5
	TransferSMPTE170M    Transfer = 6
	TransferSMPTE240M    Transfer = 7
	TransferLinear       Transfer = 8
	TransferLog100       Transfer = 9
	TransferLog316       Transfer = 10
	TransferXVYCC        Transfer = 11
	TransferBT1361       Transfer = 12
	TransferSRGB         Transfer = 13
	TransferBT2020Ten    Transfer = 14
	TransferBT2020Twelve Transfer = 15
	TransferPQ           Transfer = 16
	TransferSMPTE428     Transfer = 17
	TransferHLG          Transfer = 18
)

// Matrix is a MatrixCoefficients code point.
type Matrix uint16

// The matrix coefficients. NCL and CL are non-constant and constant luminance.
const (
	MatrixIdentity    Matrix = 0
	MatrixBT709       Matrix = 1
	MatrixUnspecified Matrix = 2
	MatrixFCC         Matrix = 4
	MatrixBT470BG     Matrix = 5
	MatrixSMPTE170M   Matrix = 6
	MatrixSMPTE240M   Matrix = 7
	MatrixYCgCo       Matrix = 8
	MatrixBT2020NCL   Matrix = 9
	MatrixBT2020CL    Matrix = 10
	MatrixSMPTE2085   Matrix = 11
	MatrixDerivedNCL  Matrix = 12
	MatrixDerivedCL   Matrix = 13
	MatrixICtCp       Matrix = 14
	MatrixIPTC2       Matrix = 15
	MatrixYCgCoRe     Matrix = 16
	MatrixYCgCoRo     Matrix = 17
)

// ChromaLocation places subsampled chroma among the luma samples.
type ChromaLocation uint8

// The chroma locations. From ChromaLeft on they are the values of cloc, plus one.
const (
	ChromaUnstated ChromaLocation = iota
	ChromaLeft
	ChromaCentre
	ChromaTopLeft
	ChromaTop
	ChromaBottomLeft
	ChromaBottom
	// ChromaPALDV has Cr on the first luma sample and Cb on the second.
	ChromaPALDV
)

// FramePacking is a VideoFramePackingType code point.
type FramePacking uint8

// The frame packings.
const (
	PackingCheckerboard FramePacking = iota
	PackingColumns
	PackingRows
	PackingSideBySide
	PackingTopBottom
	PackingAlternateFrames
	PackingNone
)

// StereoViews is a PackedContentInterpretationType code point.
type StereoViews uint8

// The orders of the two views.
const (
	ViewsUnspecified StereoViews = iota
	ViewsLeftFirst
	ViewsRightFirst
)

// names gives each code point its name and, after spaces, other names in use.
type names[T ~uint8 | ~uint16] map[T]string

var (
	primariesNames = names[Primaries]{
		1: "bt709 rec709 srgb", 2: "unspecified unknown", 4: "bt470m", 5: "bt470bg pal bt601-625", 6: "smpte170m ntsc bt601-525 smpte-c",
		7: "smpte240m", 8: "film", 9: "bt2020 rec2020 bt2100", 10: "smpte428 xyz", 11: "smpte431 dci-p3", 12: "smpte432 display-p3",
		22: "ebu3213 jedec-p22",
	}
	transferNames = names[Transfer]{
		1: "bt709 rec709", 2: "unspecified unknown", 4: "gamma22 bt470m", 5: "gamma28 bt470bg", 6: "smpte170m bt601", 7: "smpte240m",
		8: "linear", 9: "log100", 10: "log316", 11: "iec61966-2-4 xvycc", 12: "bt1361e bt1361", 13: "srgb iec61966-2-1",
		14: "bt2020-10", 15: "bt2020-12", 16: "pq smpte2084", 17: "smpte428", 18: "hlg arib-std-b67",
	}
	matrixNames = names[Matrix]{
		0: "identity gbr rgb", 1: "bt709 rec709", 2: "unspecified unknown", 4: "fcc", 5: "bt470bg", 6: "smpte170m bt601 rec601", 7: "smpte240m",
		8: "ycgco ycocg", 9: "bt2020nc bt2020-ncl bt2020", 10: "bt2020c bt2020-cl", 11: "smpte2085 ydzdx",
		12: "chroma-derived-nc", 13: "chroma-derived-c", 14: "ictcp", 15: "ipt-c2", 16: "ycgco-re", 17: "ycgco-ro",
	}
	chromaNames = names[ChromaLocation]{
		0: "unstated", 1: "left", 2: "centre", 3: "top-left", 4: "top", 5: "bottom-left", 6: "bottom", 7: "pal-dv",
	}
	packingNames = names[FramePacking]{
		0: "checkerboard", 1: "columns", 2: "rows", 3: "side-by-side", 4: "top-bottom", 5: "alternate-frames", 6: "none",
	}
	viewsNames = names[StereoViews]{0: "unspecified", 1: "left-first", 2: "right-first"}
)

func (n names[T]) of(code T) string {
	if list, ok := n[code]; ok {
		first, _, _ := strings.Cut(list, " ")
		return first
	}
	return "reserved-" + strconv.Itoa(int(code))
}

var punctuation = strings.NewReplacer("-", "", "_", "", ".", "", " ", "", "\ufeff", "")

func (n names[T]) parse(what, text string) (T, error) {
	text = strings.TrimSpace(text)
	if code, err := strconv.ParseUint(text, 10, 8); err == nil {
		return T(code), nil
	}
	var known []string
	for _, code := range slices.Sorted(maps.Keys(n)) {
		known = append(known, n.of(code))
		for name := range strings.FieldsSeq(n[code]) {
			if strings.EqualFold(punctuation.Replace(name), punctuation.Replace(text)) {
				return code, nil
			}
		}
	}
	return 0, fmt.Errorf("unknown %s %q; give a number up to 255 or one of %s", what, text, strings.Join(known, ", "))
}

func (p Primaries) String() string      { return primariesNames.of(p) }
func (t Transfer) String() string       { return transferNames.of(t) }
func (m Matrix) String() string         { return matrixNames.of(m) }
func (c ChromaLocation) String() string { return chromaNames.of(c) }
func (p FramePacking) String() string   { return packingNames.of(p) }
func (v StereoViews) String() string    { return viewsNames.of(v) }

// ParsePrimaries reads a name or a number.
func ParsePrimaries(text string) (Primaries, error) { return primariesNames.parse("primaries", text) }

// ParseTransfer reads a name or a number.
func ParseTransfer(text string) (Transfer, error) { return transferNames.parse("transfer", text) }

// ParseMatrix reads a name or a number.
func ParseMatrix(text string) (Matrix, error) { return matrixNames.parse("matrix", text) }

// AspectOfCode returns the pixel aspect ratio that a SampleAspectRatio code
// point stands for, or false if it stands for none.
func AspectOfCode(code uint8) (Rational, bool) {
	ratios := []Rational{
		{1, 1}, {12, 11}, {10, 11}, {16, 11}, {40, 33}, {24, 11}, {20, 11}, {32, 11},
		{80, 33}, {18, 11}, {15, 11}, {64, 33}, {160, 99}, {4, 3}, {3, 2}, {2, 1},
	}
	if code < 1 || int(code) > len(ratios) {
		return Rational{}, false
	}
	return ratios[code-1], true
}
