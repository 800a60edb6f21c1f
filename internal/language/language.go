// Package language says when two codes name the same language.
//
// Matroska has "fre" and "fr-CA" where MP4 has "fra", and only room for three letters.
package language

import (
	"cmp"
	"strings"

	"golang.org/x/text/language"
)

// bibliographic has the usual code for each of ISO 639-2's second codes, which libraries and Matroska use.
var bibliographic = map[string]string{
	"alb": "sqi", "arm": "hye", "baq": "eus", "bur": "mya", "chi": "zho", "cze": "ces", "dut": "nld",
	"fre": "fra", "geo": "kat", "ger": "deu", "gre": "ell", "ice": "isl", "mac": "mkd", "mao": "mri",
	"may": "msa", "per": "fas", "rum": "ron", "slo": "slk", "tib": "bod", "wel": "cym",
}

// ofOldQuickTime has the codes that FFmpeg gives QuickTime's language numbers, where they are not the usual ones.
var ofOldQuickTime = map[string]string{
	"deu": "ger", "nld": "dut", "swe": "sve", "ell": "gre", "isl": "ice", "hrv": "hr ", "zho": "chi", "fao": "fo ",
	"fas": "per", "gle": "iri", "sqi": "alb", "srp": "sr ", "mkd": "mac", "hye": "arm", "kat": "geo", "bod": "tib",
	"mya": "bur", "msa": "may", "cym": "wel", "eus": "baq",
}

// ForQuickTime returns the one code by which FFmpeg's QuickTime muxer knows a language.
func ForQuickTime(code string) string {
	usual := Canonical(code)
	return cmp.Or(ofOldQuickTime[usual], usual)
}

// Canonical returns the one form of all codes for a language, with any region. It is empty for none.
func Canonical(code string) string {
	code = strings.ToLower(strings.TrimSpace(code))
	base, region, hasRegion := strings.Cut(code, "-")
	if three := ThreeLetters(base); three != "" {
		base = three
	}
	if usual, isSecond := bibliographic[base]; isSecond {
		base = usual
	}
	for usual, old := range ofOldQuickTime {
		if base == old {
			base = usual
		}
	}
	switch {
	case base == "und":
		return ""
	case hasRegion:
		return base + "-" + region
	default:
		return base
	}
}

// ThreeLetters returns a language's code in ISO 639-2, without any region, or "" if it has none.
func ThreeLetters(code string) string {
	base, _, _ := strings.Cut(strings.ToLower(strings.TrimSpace(code)), "-")
	if len(base) == 3 && !strings.ContainsFunc(base, func(r rune) bool { return r < 'a' || r > 'z' }) {
		return base
	}
	parsed, err := language.ParseBase(base)
	if err != nil {
		return ""
	}
	return parsed.ISO3()
}
