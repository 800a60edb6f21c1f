package pixfmt

import (
	"fmt"
	"slices"
	"strings"
	"sync"
)

// Profile is the four-character name of a predefined layout. Empty means none.
type Profile string

const v210Profile Profile = "v210"

const (
	// v210RowAlign is the alignment of v210's rows, and v210WidthGroup the pixels in so many bytes.
	v210RowAlign   = 128
	v210WidthGroup = 48
)

var profileTable = []struct {
	profile Profile
	layout  string
}{
	{"2vuy", "Cb8,Y8,Cr8,Y8"},
	{"yuv2", "Y8,Cb8,Y8,Cr8"},
	{"yvyu", "Y8,Cr8,Y8,Cb8"},
	{"vyuy", "Cr8,Y8,Cb8,Y8"},
	{"yuv1", "Y8,Y8,Cb8,Y8,Y8,Cr8"},
	{"v308", "Cr8,Y8,Cb8"},
	{"v408", "Cb8,Y8,Cr8,A8"},
	{"y210", "Y10,Cb10,Y10,Cr10:block=2:block-pad-lsb:block-le"},
	{"v410", "Cb10,Y10,Cr10:block=4:block-pad-lsb:block-le:block-reversed"},
	{v210Profile, "Cb10,Y10,Cr10,Y10:block=4:block-le:block-reversed"},
	{"rgb3", "R8,G8,B8"},
	{"i420", "Y8,Cb8,Cr8:sampling=420"},
	{"nv12", "Y8,Cb8,Cr8:sampling=420:interleave=mixed"},
	{"nv21", "Y8,Cr8,Cb8:sampling=420:interleave=mixed"},
	{"rgba", "R8,G8,B8,A8"},
	{"abgr", "A8,B8,G8,R8"},
	{"yu22", "Y8,Cb8,Cr8:sampling=422"},
	{"yv22", "Y8,Cr8,Cb8:sampling=422"},
	{"yv20", "Y8,Cr8,Cb8:sampling=420"},
}

// Profiles returns the standard's 19 profiles.
func Profiles() []Profile {
	profiles := make([]Profile, len(profileTable))
	for i, row := range profileTable {
		profiles[i] = row.profile
	}
	return profiles
}

// Layout returns the profile's layout, or false for an unknown profile.
func (p Profile) Layout() (Layout, bool) {
	l, ok := profileLayouts()[p]
	return l.Clone(), ok
}

var profileLayouts = sync.OnceValue(func() map[Profile]Layout {
	layouts := map[Profile]Layout{}
	for _, row := range profileTable {
		l, _ := parseFields(row.layout) // the tests find a slip in the table
		l.NamedAs = row.profile
		layouts[row.profile] = l
	}
	return layouts
})

// Profile returns the profile that a picture of this layout and width meets, if
// any. PadUnknown is disregarded, since some writers set it on every layout.
func (l Layout) Profile(width int) Profile {
	l.PadUnknown = false
	for _, row := range profileTable {
		// At other widths v210 has row padding, which the profile's fields lack.
		if row.profile == v210Profile && width%v210WidthGroup != 0 {
			continue
		}
		other := profileLayouts()[row.profile]
		// Comparing the components first spares most profiles the slower Equal.
		if slices.Equal(l.Components, other.Components) && l.Equal(other) {
			return row.profile
		}
	}
	return ""
}

// ForWidth returns what a layout's name means at a width. Only v210 depends on
// it: its rows are aligned to 128 bytes unless they already end there.
func (l Layout) ForWidth(width int) Layout {
	columns, _ := l.Tiles()
	if l.NamedAs == v210Profile && l.RowAlign == 0 && width/columns%v210WidthGroup != 0 {
		l.RowAlign = v210RowAlign
	}
	return l
}

// TrackCodecs returns the RFC 6381 codecs parameter of an uncv track.
func (l Layout) TrackCodecs(width int) string { return "uncv." + l.codecs(width) }

// ItemCodecs returns the RFC 6381 codecs parameter of an unci item.
func (l Layout) ItemCodecs(width int) string { return "unci." + l.codecs(width) }

// codecs returns the profile's name or, for any other layout, its fields in hexadecimal.
func (l Layout) codecs(width int) string {
	if profile := l.Profile(width); profile != "" {
		return string(profile)
	}
	var text strings.Builder
	columns, rows := l.Tiles()
	fmt.Fprintf(&text, "gene.%X.%X.%X.%XT%X", uint8(l.Sampling), uint8(l.Interleave), l.BlockSize, columns, rows)
	for _, c := range l.Components {
		fmt.Fprintf(&text, ".%XL%X", uint16(c.Type), c.Bits)
	}
	return text.String()
}
