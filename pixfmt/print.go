package pixfmt

import (
	"fmt"
	"net/url"
	"strconv"
	"strings"
)

// Each list is indexed by the numbers that the boxes store.
var (
	typeNames = []string{
		"M", "Y", "Cb", "Cr", "R", "G", "B", "A", "D", "Disp", "P", "FA", "X", "C", "Mg", "Ye", "K",
	}
	formatSuffixes  = []string{"", "f", "c", "s"}
	samplingNames   = []string{"444", "422", "420", "411"}
	interleaveNames = []string{"component", "pixel", "mixed", "row", "tile-component", "multi-y"}
)

func nameOrNumber(names []string, n int) string {
	if n < len(names) {
		return names[n]
	}
	return strconv.Itoa(n)
}

// String returns the name that the layout syntax uses, such as "420".
func (s Sampling) String() string { return nameOrNumber(samplingNames, int(s)) }

// String returns the name that the layout syntax uses, such as "multi-y".
func (i Interleave) String() string { return nameOrNumber(interleaveNames, int(i)) }

// String returns the name that the layout syntax uses, such as "Cb", or the
// number in brackets for a type without one.
func (t ComponentType) String() string {
	if int(t) < len(typeNames) {
		return typeNames[t]
	}
	return fmt.Sprintf("[%d]", uint16(t))
}

// String returns the component in the layout syntax, such as "M32f@4".
func (c Component) String() string {
	text := c.Type.String()
	if c.URI != "" {
		text = fmt.Sprintf("[%d=%s]", uint16(c.Type), uriKeeps.Replace(url.PathEscape(c.URI)))
	}
	text += strconv.Itoa(c.Bits)
	if int(c.Format) < len(formatSuffixes) {
		text += formatSuffixes[c.Format]
	}
	if c.AlignSize != 0 {
		text += "@" + strconv.Itoa(c.AlignSize)
	}
	return text
}

// uriKeeps undoes the escapes that the layout syntax does not need, so that a URI stays legible.
var uriKeeps = strings.NewReplacer("%2F", "/", "%23", "#", "%3F", "?")

// option is a part of the syntax that sets either a size or a flag.
type option struct {
	name string
	size *int
	flag *bool
}

// options lists them in the order printed.
func (l *Layout) options() []option {
	return []option{
		{name: "block", size: &l.BlockSize},
		{name: "le", flag: &l.LittleEndian},
		{name: "block-pad-lsb", flag: &l.BlockPadLSB},
		{name: "block-le", flag: &l.BlockLittleEndian},
		{name: "block-reversed", flag: &l.BlockReversed},
		{name: "pad-unknown", flag: &l.PadUnknown},
		{name: "pixel-size", size: &l.PixelSize},
		{name: "row-align", size: &l.RowAlign},
		{name: "tile-align", size: &l.TileAlign},
	}
}

// String returns the layout in the syntax that [Parse] reads.
func (l Layout) String() string {
	components := make([]string, len(l.Components))
	for i, c := range l.Components {
		components[i] = c.String()
	}
	parts := []string{strings.Join(components, ",")}
	if l.Sampling != Sampling444 {
		parts = append(parts, "sampling="+l.Sampling.String())
	}
	parts = append(parts, "interleave="+l.Interleave.String())
	for _, o := range l.options() {
		switch {
		case o.size != nil && *o.size != 0:
			parts = append(parts, o.name+"="+strconv.Itoa(*o.size))
		case o.flag != nil && *o.flag:
			parts = append(parts, o.name)
		}
	}
	if l.tiled() {
		columns, rows := l.Tiles()
		parts = append(parts, fmt.Sprintf("tiles=%dx%d", columns, rows))
	}
	return strings.Join(parts, ":")
}
