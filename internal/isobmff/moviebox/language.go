package moviebox

import (
	"slices"
	"strings"
)

// macLanguages are QuickTime's old language numbers, from 0 up.
var macLanguages = strings.Fields(`
	eng fra deu ita nld swe spa dan por nor heb jpn ara fin ell isl mlt tur hrv zho urd hin tha kor lit pol hun est lav sme
	fao fas rus zho nld gle sqi ron ces slk slv yid srp mkd bul ukr bel uzb kaz aze aze hye kat ron kir tgk tuk mon mon pus
	kur kas snd bod nep san mar ben asm guj pan ori mal kan tam tel sin mya khm lao vie ind tgl msa msa amh tir orm som swa
	kin run nya mlg epo`)

// laterMacLanguages go on from number 128.
var laterMacLanguages = strings.Fields("cym eus cat lat que grn aym tat uig dzo jav")

const (
	firstPackedLanguage = 0x400
	unspecifiedLanguage = 0x7FFF
	undetermined        = "und"
)

func readLanguage(code uint16) string {
	switch later := int(code) - 128; {
	case int(code) < len(macLanguages):
		return macLanguages[code]
	case later >= 0 && later < len(laterMacLanguages):
		return laterMacLanguages[later]
	case code < firstPackedLanguage || code == unspecifiedLanguage:
		return ""
	}
	language := string([]byte{byte(code>>10&31) + 0x60, byte(code>>5&31) + 0x60, byte(code&31) + 0x60})
	if language == undetermined || !isLanguage(language) {
		return ""
	}
	return language
}

func isLanguage(text string) bool {
	return len(text) == 3 && !slices.ContainsFunc([]byte(text), func(b byte) bool { return b < 'a' || b > 'z' })
}

func languageCode(language string, quickTime bool) uint16 {
	if !isLanguage(language) {
		if quickTime {
			return unspecifiedLanguage
		}
		language = undetermined
	}
	return uint16(language[0]-0x60)<<10 | uint16(language[1]-0x60)<<5 | uint16(language[2]-0x60)
}
