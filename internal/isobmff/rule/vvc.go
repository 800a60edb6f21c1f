package rule

const mpegts = "ISO/IEC 13818-1, "

// The rules of ISO/IEC 13818-1 for VVC. They are not about boxes, and package mpegts checks them.
var (
	VVCDescribed   = Rule{"vvc-descriptor-present", mpegts + "VVC video descriptor", true}
	VVCSyntax      = Rule{"vvc-syntax", mpegts + "VVC video descriptor", false}
	VVCProfile     = Rule{"vvc-profile", mpegts + "VVC video descriptor", false}
	VVCTier        = Rule{"vvc-tier", mpegts + "VVC video descriptor", false}
	VVCLevel       = Rule{"vvc-level", mpegts + "VVC video descriptor", false}
	VVCSourceFlags = Rule{"vvc-source-flags", mpegts + "VVC video descriptor", false}
	VVCColour      = Rule{"vvc-colour", mpegts + "VVC video descriptor", false}
	VVCTemporalIDs = Rule{"vvc-temporal-ids", mpegts + "VVC video descriptor", false}
)
