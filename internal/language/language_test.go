package language

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheFormsOfALanguageCode(t *testing.T) {
	for code, want := range map[string][2]string{
		"":        {"", ""},
		"und":     {"", "und"},
		"fra":     {"fra", "fra"},
		"FRE":     {"fra", "fre"},
		"sve":     {"swe", "sve"},
		"de":      {"deu", "deu"},
		"fre-ca":  {"fra-ca", "fre"},
		"fr-CA":   {"fra-ca", "fra"},
		"eng,fra": {"eng,fra", ""},
		"French":  {"french", ""},
	} {
		assert.Equal(t, want, [2]string{Canonical(code), ThreeLetters(code)}, code)
	}
}
