// Package rule lists the conformance rules that files are checked against.
package rule

// Rule is one requirement or recommendation.
type Rule struct {
	// Name is short and stable, for scripts to match.
	Name string
	// Source is the document and clause.
	Source string
	// Advice is true where the document only recommends.
	Advice bool
}

const (
	uncv   = "ISO/IEC 23001-17, "
	tn2162 = "TN2162, "
)

// The rules of ISO/IEC 23001-17.
var (
	Readable          = Rule{"readable", "ISO/IEC 14496-12", false}
	SampleTimes       = Rule{"sample-times", "ISO/IEC 14496-12, 8.6.1", false}
	RequiredBoxes     = Rule{"required-boxes", uncv + "4.2 and 4.3", false}
	BoxOrder          = Rule{"cmpd-before-uncC", uncv + "4.2", false}
	BoxCount          = Rule{"box-count", uncv + "5 and 6", false}
	EntryFields       = Rule{"entry-fields", uncv + "4.2", true}
	SampleSize        = Rule{"sample-size", uncv + "4.2 and 4.3", false}
	SyncSamples       = Rule{"sync-samples", uncv + "4.2", false}
	NonVisual         = Rule{"non-visual-hidden", uncv + "4.2 and 4.3", true}
	Essential         = Rule{"essential-property", uncv + "4.3 and 6", false}
	Auxiliary         = Rule{"auxiliary-component", uncv + "4.3", false}
	ComponentIndex    = Rule{"component-index", uncv + "5.1.1", false}
	ReservedType      = Rule{"reserved-component-type", uncv + "5.1.1", true}
	ColourComponents  = Rule{"colour-components", uncv + "5.1.1", true}
	Layout            = Rule{"layout", uncv + "5.2.1", false}
	PaddingBits       = Rule{"padding-bits", uncv + "5.2.1.7", true}
	ProfileFields     = Rule{"profile-fields", uncv + "5.3", false}
	ProfilePadUnknown = Rule{"profile-pad-unknown", uncv + "5.3", true}
	Extension         = Rule{"extension-syntax", uncv + "6.1", false}
	PaletteBox        = Rule{"palette-box", uncv + "6.1.2", false}
	PaletteIndex      = Rule{"palette-index", uncv + "6.1.2", false}
	PatternBox        = Rule{"pattern-box", uncv + "6.1.3", false}
	PatternTiles      = Rule{"pattern-divides-tiles", uncv + "6.1.3 and 6.1.5", false}
	Levels            = Rule{"levels", uncv + "6.1.4", false}
	Angle             = Rule{"polarization-angle", uncv + "6.1.5", false}
	OnePerComponent   = Rule{"one-box-per-component", uncv + "6.1.5 to 6.1.7", false}
	CorrectionSize    = Rule{"correction-size", uncv + "6.1.6", false}
	BadPixelPlace     = Rule{"bad-pixel-position", uncv + "6.1.7", false}
	ChromaLocation    = Rule{"chroma-location", uncv + "6.1.8", false}
	Interlace         = Rule{"interlace-description", uncv + "6.2.1", false}
	ComponentGroup    = Rule{"component-group", uncv + "7.2", false}
	TileGroup         = Rule{"tile-group", uncv + "7.3", false}
)

// The rules of Apple's Technical Note 2162.
var (
	Fractions       = Rule{"positive-fractions", tn2162 + "pasp and clap", false}
	EntryVersion    = Rule{"quicktime-version", tn2162 + "ImageDescription", true}
	EntryConstants  = Rule{"quicktime-entry-fields", tn2162 + "ImageDescription", false}
	EvenWidth       = Rule{"quicktime-width", tn2162 + "ImageDescription", false}
	FrameSize       = Rule{"quicktime-frame-size", tn2162 + "ImageDescription", true}
	Extensions      = Rule{"quicktime-extensions", tn2162 + "Overview", false}
	SignificantBits = Rule{"quicktime-sgbt", tn2162 + "v216", false}
	FieldDetail     = Rule{"quicktime-fiel", tn2162 + "fiel", false}
	Gamma           = Rule{"quicktime-gama", tn2162 + "colr", true}
	ReservedValues  = Rule{"quicktime-reserved-values", tn2162 + "Scheme B", true}
	FrameRate       = Rule{"quicktime-frame-rate", tn2162 + "Image Rates", true}
)
