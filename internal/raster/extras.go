package raster

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// Property returns the extra for something that is true of a whole file. An empty value is one that is not known.
func Property(name, value string) media.Extra {
	return media.Extra{Kind: media.ExtraProperty, Name: name, Value: value}
}

// Abridged lets one extra stand for the end of a long list of some things. A small
// file can have thousands, which would take long to account for and help nobody.
func Abridged(extras []media.Extra, things string) []media.Extra {
	const most = 64
	if len(extras) <= most {
		return extras
	}
	rest := extras[most:]
	summary := media.Extra{Kind: media.ExtraProperty, Name: fmt.Sprintf("a list of %d more %s", len(rest), things)}
	// Its content is only known if all of theirs is.
	if !slices.ContainsFunc(rest, func(e media.Extra) bool { return e.Value == "" }) {
		summary.Value = text.Digest(fmt.Append(nil, rest))
	}
	return append(extras[:most:most], summary)
}
