package fits

import (
	"regexp"
	"strings"

	"github.com/uncv-go/uncv/media"
)

func keywords(patterns ...string) *regexp.Regexp {
	return regexp.MustCompile("^(" + strings.Join(patterns, "|") + ")$")
}

var (
	// storageKeywords describe the bytes, follow from the values, or say when and by what the file was written.
	storageKeywords = keywords(
		`SIMPLE|XTENSION|BITPIX|NAXIS\d*|EXTEND|NEXTEND|PCOUNT|GCOUNT|BSCALE|BZERO|BLANK|ROWORDER|INHERIT|LONGSTRN`,
		`DATAMIN|DATAMAX|CHECKSUM|DATASUM`,
		`DATE|CREATOR|PROGRAM|SWCREATE|IRAF-TLM`,
	)
	// worldKeywords place the pixels in the sky or in a spectrum. A last letter marks a further system.
	worldKeywords = keywords(
		`(CTYPE|CUNIT|CRPIX|CRVAL|CDELT|CROTA|CNAME|CRDER|CSYER)\d+[A-Z]?`,
		`(PC|CD|PV|PS)\d+_\d+[A-Z]?`,
		`(WCSAXES|WCSNAME|RADESYS|LONPOLE|LATPOLE|EQUINOX)[A-Z]?|RADECSYS`,
		`(A|B|AP|BP)_(ORDER|DMAX|\d+_\d+)|LTV\d|LTM\d_\d`,
	)
	// standardComment is what CFITSIO puts in every file.
	standardComment = regexp.MustCompile(`^(FITS \(Flexible Image Transport System\) format|and Astrophysics', volume)`)
)

// content is what the cards of a unit say beyond how its values are stored.
type content struct {
	tags []media.Tag
	// world is kept apart from the tags, because it would not be true of a part of the picture.
	world []card
}

func (u *unit) content() (c content) {
	for _, each := range joinContinued(u.header) {
		switch {
		case storageKeywords.MatchString(each.keyword), standardComment.MatchString(each.value), each.value == "":
		case each.keyword == "CTYPE3" && u.isRGB():
		case worldKeywords.MatchString(each.keyword):
			c.world = append(c.world, each)
		case each.keyword == "":
			c.tags = append(c.tags, media.Tag{Key: "COMMENT", Value: each.value})
		default:
			c.tags = append(c.tags, media.Tag{Key: each.keyword, Value: each.value})
		}
	}
	return c
}

// joinContinued puts the strings that take several cards together.
func joinContinued(h header) (joined []card) {
	for len(h) > 0 {
		first := h[0]
		parts := []string{first.value}
		h = h[1:]
		for len(h) > 0 && h[0].keyword == "CONTINUE" {
			parts[len(parts)-1] = strings.TrimSuffix(parts[len(parts)-1], "&")
			parts = append(parts, h[0].value)
			h = h[1:]
		}
		joined = append(joined, card{first.keyword, strings.Join(parts, "")})
	}
	return joined
}

// mergeTags makes one tag of all that have the same key, as the lines of a history do.
func mergeTags(tags []media.Tag) (merged []media.Tag) {
	lines := map[string][]string{}
	for _, tag := range tags {
		earlier := lines[tag.Key]
		if earlier == nil {
			merged = append(merged, media.Tag{Key: tag.Key})
		}
		// An extension often repeats a card of the primary header.
		if len(earlier) != 1 || earlier[0] != tag.Value {
			lines[tag.Key] = append(earlier, tag.Value)
		}
	}
	for i := range merged {
		merged[i].Value = strings.Join(lines[merged[i].Key], "\n")
	}
	return merged
}
