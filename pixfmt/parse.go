package pixfmt

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Parse reads a layout: a profile ("v210"), an FFmpeg pixel format
// ("yuv422p10le") or a list of components ("R12,G12,B12"), followed by any
// options (":row-align=64:tiles=4x2"). Case, spaces and the order of options do
// not matter. The result is valid.
func Parse(text string) (Layout, error) {
	l, err := parseNamedOrFields(text)
	if err == nil {
		err = l.Validate()
	}
	if err != nil {
		return Layout{}, fmt.Errorf("layout %q: %w", text, err)
	}
	return l, nil
}

// MustParse is [Parse] for text known to be right. It panics otherwise.
func MustParse(text string) Layout {
	l, err := Parse(text)
	if err != nil {
		panic(err)
	}
	return l
}

// parseNamedOrFields is [Parse] without the validation.
func parseNamedOrFields(text string) (Layout, error) {
	text = strings.Map(dropBlank, text)
	parts := split(text, ':')
	if len(parts) == 0 {
		return Layout{}, errors.New("it is empty")
	}
	name := strings.ToLower(parts[0])
	l, ok := Profile(name).Layout()
	if !ok {
		format, ok := LookupPixelFormat(strings.ReplaceAll(name, "-", "_"))
		if !ok {
			return parseFields(text)
		}
		if !format.Direct {
			err := fmt.Errorf("the standard cannot describe the bytes of %s; its values go in %s", name, format.Layout)
			return Layout{}, err
		}
		l = format.Layout
	}
	_, err := l.setOptions(parts[1:])
	return l, err
}

// dropBlank removes spaces, and the invisible marks that pasted text carries.
func dropBlank(r rune) rune {
	if unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) {
		return -1
	}
	return r
}

// samplingWithColons matches "=4:2:0" and the like, whose colons do not part options.
var samplingWithColons = regexp.MustCompile(`=4:([0-4]):([0-4])`)

// split cuts at separators outside brackets and drops empty parts.
func split(text string, separator rune) []string {
	inBrackets := false
	// A URI, which is in brackets, must stay as it is.
	if !strings.Contains(text, "[") {
		text = samplingWithColons.ReplaceAllString(text, "=4$1$2")
	}
	return strings.FieldsFunc(text, func(r rune) bool {
		switch r {
		case '[':
			inBrackets = true
		case ']':
			inBrackets = false
		}
		return r == separator && !inBrackets
	})
}

// parseFields reads a list of components and its options.
func parseFields(text string) (Layout, error) {
	var l Layout
	parts := split(text, ':')
	// The list may come after options. If no part looks like one, the first gets the complaint.
	list := max(slices.IndexFunc(parts, startsWithComponent), 0)
	for _, field := range split(parts[list], ',') {
		c, err := parseComponent(field)
		if err != nil {
			return Layout{}, err
		}
		l.Components = append(l.Components, c)
	}
	given, err := l.setOptions(slices.Delete(parts, list, list+1))
	if err != nil {
		return Layout{}, err
	}
	mayBeMultiY := !given["interleave"] || l.Interleave == InterleaveMultiY
	if !given["sampling"] && l.Has(Cb) && mayBeMultiY {
		l.Sampling = l.obviousSampling()
	}
	if !given["interleave"] {
		l.Interleave = l.obviousInterleave()
	}
	return l, nil
}

// obviousSampling goes by how many Y components share the chroma.
func (l Layout) obviousSampling() Sampling {
	switch l.count(Luma) {
	case 2:
		return Sampling422
	case 4:
		return Sampling411
	default:
		return Sampling444
	}
}

// obviousInterleave is what a list of components means if it names no interleave.
func (l Layout) obviousInterleave() Interleave {
	switch {
	case l.Sampling != Sampling444 && l.count(Luma) > 1:
		return InterleaveMultiY
	case l.Sampling != Sampling444, len(l.Components) == 1 && l.PixelSize == 0:
		return InterleaveComponent
	default:
		return InterleavePixel
	}
}

// componentSyntax matches NAME or [NUMBER=URI], then the bits, any format's suffix, and any @ALIGN.
var componentSyntax = regexp.MustCompile(`^(?i)(?:([a-z]+)|\[(\d+)(?:=([^\]]*))?\])(\d+)([fcs]?)(?:@(\d+))?$`)

func startsWithComponent(part string) bool {
	fields := split(part, ',')
	return len(fields) > 0 && componentSyntax.MatchString(fields[0])
}

func parseComponent(field string) (Component, error) {
	match := componentSyntax.FindStringSubmatch(field)
	if match == nil {
		err := fmt.Errorf("%q is not a profile, a pixel format or a component such as R12 or M32f@4", field)
		return Component{}, err
	}
	name := match[1]
	number := match[2]
	uri := match[3]
	bits := match[4]
	suffix := match[5]
	align := match[6]
	c := Component{Format: ComponentFormat(indexFold(formatSuffixes, suffix))}
	var err error
	if c.Type, err = parseType(name, number); err != nil {
		return Component{}, fmt.Errorf("%q is not a profile, a pixel format or a component: %w", field, err)
	}
	if c.URI, err = url.PathUnescape(uri); err != nil {
		return Component{}, err
	}
	if c.Bits, err = parseCount(field, bits); err != nil || align == "" {
		return c, err
	}
	c.AlignSize, err = parseCount(field, align)
	return c, err
}

// parseType reads a type's name or, if that is empty, its number.
func parseType(name, number string) (ComponentType, error) {
	if name == "" {
		n, err := strconv.ParseUint(number, 10, 16)
		if err != nil {
			return 0, errors.New("type numbers go up to 65535")
		}
		return ComponentType(n), nil
	}
	if i := indexFold([]string{"U", "V"}, name); i >= 0 {
		return Cb + ComponentType(i), nil
	}
	if i := indexFold(typeNames, name); i >= 0 {
		return ComponentType(i), nil
	}
	return 0, fmt.Errorf("the types are %s", strings.Join(typeNames, " "))
}

// indexFold finds a name in any case, or returns -1.
func indexFold(names []string, name string) int {
	return slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
}

func parseCount(what, text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 {
		return 0, fmt.Errorf("%s needs a whole number, not %q", what, text)
	}
	return n, nil
}

// setOptions applies the options and returns their names.
func (l *Layout) setOptions(options []string) (map[string]bool, error) {
	given := map[string]bool{}
	for _, text := range options {
		name, value, _ := strings.Cut(strings.ReplaceAll(strings.ToLower(text), "_", "-"), "=")
		if given[name] {
			return nil, fmt.Errorf("%s is given twice", name)
		}
		given[name] = true
		if err := l.setOption(name, value); err != nil {
			return nil, err
		}
	}
	return given, nil
}

func (l *Layout) setOption(name, value string) (err error) {
	switch name {
	case "sampling":
		l.Sampling, err = parseChoice[Sampling](name, value, samplingNames)
		return err
	case "interleave":
		l.Interleave, err = parseChoice[Interleave](name, value, interleaveNames)
		return err
	case "tiles":
		return l.setTiles(value)
	}
	known := []string{"sampling", "interleave", "tiles"}
	for _, o := range l.options() {
		switch {
		case o.name != name:
			known = append(known, o.name)
		case o.size != nil:
			*o.size, err = parseCount(name, value)
			return err
		case value != "":
			return fmt.Errorf("%s takes no value", name)
		default:
			*o.flag = true
			return nil
		}
	}
	return fmt.Errorf("unknown option %q; the options are %s", name, strings.Join(known, ", "))
}

// parseChoice returns the index of value among names.
func parseChoice[T ~uint8](option, value string, names []string) (T, error) {
	i := slices.Index(names, value)
	if i < 0 {
		return 0, fmt.Errorf("%s is one of %s, not %q", option, strings.Join(names, ", "), value)
	}
	return T(i), nil
}

func (l *Layout) setTiles(value string) error {
	across, down, _ := strings.Cut(strings.ReplaceAll(value, "×", "x"), "x")
	columns, errAcross := strconv.Atoi(across)
	rows, errDown := strconv.Atoi(down)
	if errAcross != nil || errDown != nil || columns < 1 || rows < 1 {
		return fmt.Errorf("tiles needs columns and rows, such as 4x2, not %q", value)
	}
	l.TileColumns, l.TileRows = columns, rows
	return nil
}
