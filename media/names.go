package media

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// names gives each code point its name and, after spaces, other names in use.
type names[T ~uint8 | ~uint16] map[T]string

var (
	primariesNames = names[Primaries]{
		PrimariesBT709:       "bt709 rec709 srgb",
		PrimariesUnspecified: "unspecified unknown",
		PrimariesBT470M:      "bt470m",
		PrimariesBT470BG:     "bt470bg pal bt601-625",
		PrimariesSMPTE170M:   "smpte170m ntsc bt601-525 smpte-c",
		PrimariesSMPTE240M:   "smpte240m",
		PrimariesFilm:        "film",
		PrimariesBT2020:      "bt2020 rec2020 bt2100",
		PrimariesXYZ:         "smpte428 xyz",
		PrimariesDCIP3:       "smpte431 dci-p3",
		PrimariesDisplayP3:   "smpte432 display-p3",
		PrimariesEBU3213:     "ebu3213 jedec-p22",
	}
	transferNames = names[Transfer]{
		TransferBT709:        "bt709 rec709",
		TransferUnspecified:  "unspecified unknown",
		TransferGamma22:      "gamma22 bt470m",
		TransferGamma28:      "gamma28 bt470bg",
		TransferSMPTE170M:    "smpte170m bt601",
		TransferSMPTE240M:    "smpte240m",
		TransferLinear:       "linear",
		TransferLog100:       "log100",
		TransferLog316:       "log316",
		TransferXVYCC:        "iec61966-2-4 xvycc",
		TransferBT1361:       "bt1361e bt1361",
		TransferSRGB:         "srgb iec61966-2-1",
		TransferBT2020Ten:    "bt2020-10",
		TransferBT2020Twelve: "bt2020-12",
		TransferPQ:           "pq smpte2084",
		TransferSMPTE428:     "smpte428",
		TransferHLG:          "hlg arib-std-b67",
	}
	matrixNames = names[Matrix]{
		MatrixIdentity:    "identity gbr rgb",
		MatrixBT709:       "bt709 rec709",
		MatrixUnspecified: "unspecified unknown",
		MatrixFCC:         "fcc",
		MatrixBT470BG:     "bt470bg",
		MatrixSMPTE170M:   "smpte170m bt601 rec601",
		MatrixSMPTE240M:   "smpte240m",
		MatrixYCgCo:       "ycgco ycocg",
		MatrixBT2020NCL:   "bt2020nc bt2020-ncl bt2020",
		MatrixBT2020CL:    "bt2020c bt2020-cl",
		MatrixSMPTE2085:   "smpte2085 ydzdx",
		MatrixDerivedNCL:  "chroma-derived-nc",
		MatrixDerivedCL:   "chroma-derived-c",
		MatrixICtCp:       "ictcp",
		MatrixIPTC2:       "ipt-c2",
		MatrixYCgCoRe:     "ycgco-re",
		MatrixYCgCoRo:     "ycgco-ro",
	}
	chromaNames = names[ChromaLocation]{
		ChromaUnstated:   "unstated",
		ChromaLeft:       "left",
		ChromaCentre:     "centre",
		ChromaTopLeft:    "top-left",
		ChromaTop:        "top",
		ChromaBottomLeft: "bottom-left",
		ChromaBottom:     "bottom",
		ChromaPALDV:      "pal-dv",
	}
	packingNames = names[FramePacking]{
		PackingCheckerboard:    "checkerboard",
		PackingColumns:         "columns",
		PackingRows:            "rows",
		PackingSideBySide:      "side-by-side",
		PackingTopBottom:       "top-bottom",
		PackingAlternateFrames: "alternate-frames",
		PackingNone:            "none",
	}
	viewsNames = names[StereoViews]{
		ViewsUnspecified: "unspecified",
		ViewsLeftFirst:   "left-first",
		ViewsRightFirst:  "right-first",
	}
)

// of returns the first name of a code point.
func (n names[T]) of(code T) string {
	if list, ok := n[code]; ok {
		first, _, _ := strings.Cut(list, " ")
		return first
	}
	return "reserved-" + strconv.Itoa(int(code))
}

// punctuation removes what does not matter in a name, and the byte order mark that pasted text may carry.
var punctuation = strings.NewReplacer("-", "", "_", "", ".", "", " ", "", "\ufeff", "")

// parse reads a number or any name. what is the kind of code point, for the error.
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
