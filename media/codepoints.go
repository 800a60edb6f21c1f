package media

import "fmt"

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
