package moviebox

import (
	"slices"
	"strings"
)

// macLanguages are QuickTime's old language numbers, from 0 up.
var macLanguages = strings.Fields(`
	eng fra deu ita nld swe spa dan por nor heb jpn ara fin ell isl mlt tur hrv zho
	urd hin tha kor lit pol hun est lav sme fao fas rus zho nld gle sqi ron ces slk
	slv yid srp mkd bul ukr bel uzb kaz aze aze hye kat ron kir tgk tuk mon mon pus
	kur kas snd bod nep san mar ben asm guj pan ori mal kan tam tel sin mya khm lao
	vie ind tgl msa msa amh tir orm som swa kin run nya mlg epo`)

// laterMacLanguages go on from firstLaterMacLanguage.
var laterMacLanguages = strings.Fields("cym eus cat lat que grn aym tat uig dzo jav")

const firstLaterMacLanguage = 128

// From firstPackedLanguage on, a code is three letters of five bits each, counted from letterBase.
const (
	firstPackedLanguage = 0x400
	letterBase          = 'a' - 1
)

// QuickTime and ISO each have their way to name no language.
const (
	unspecifiedLanguage = 0x7FFF
	undetermined        = "und"
)

// readLanguage returns the ISO 639-2 code for the language field of mdhd, or "".
func readLanguage(code uint16) string {
	later := int(code) - firstLaterMacLanguage
	switch {
	case int(code) < len(macLanguages):
		return macLanguages[code]
	case later >= 0 && later < len(laterMacLanguages):
		return laterMacLanguages[later]
	case code < firstPackedLanguage || code == unspecifiedLanguage:
		return ""
	}
	letter := func(shift int) byte { return byte(code>>shift&31) + letterBase }
	language := string([]byte{letter(10), letter(5), letter(0)})
	if language == undetermined || !isLanguage(language) {
		return ""
	}
	return language
}

// isLanguage reports whether a text is three small letters.
func isLanguage(text string) bool {
	return len(text) == 3 && !slices.ContainsFunc([]byte(text), func(b byte) bool { return b < 'a' || b > 'z' })
}

// languageCode returns the language field of mdhd.
func languageCode(language string, quickTime bool) uint16 {
	if !isLanguage(language) {
		if quickTime {
			return unspecifiedLanguage
		}
		language = undetermined
	}
	letter := func(i int) uint16 { return uint16(language[i] - letterBase) }
	return letter(0)<<10 | letter(1)<<5 | letter(2)
}
