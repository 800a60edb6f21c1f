package media

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/uncv-go/uncv/pixfmt"
)

// infraredURI describes the component of an infrared filter, for which the standard has no type.
const infraredURI = "http://dbpedia.org/resource/Infrared"

// filters are the letters of a pattern, in the order in which a picture lists their components.
var filters = []struct {
	letter rune
	kind   ComponentKind
}{
	{'R', ComponentKind{Type: pixfmt.Red}},
	{'G', ComponentKind{Type: pixfmt.Green}},
	{'B', ComponentKind{Type: pixfmt.Blue}},
	{'C', ComponentKind{Type: pixfmt.Cyan}},
	{'M', ComponentKind{Type: pixfmt.Magenta}},
	{'Y', ComponentKind{Type: pixfmt.Yellow}},
	{'W', ComponentKind{Type: pixfmt.Monochrome}},
	{'I', ComponentKind{Type: pixfmt.UserDefined, URI: infraredURI}},
}

const filterLetters = "the letters are R, G, B, C (cyan), M, Y, W (white or clear) and I (infrared)"

// SetPattern says that the picture's one component lies under a colour filter array.
//
// The text has a letter for each filter, row by row from the top left, in any case: R, G, B,
// C (cyan), M, Y, W (white or clear) or I (infrared). A square pattern can be one word, as
// "RGGB" is. Otherwise slashes or commas part the rows, as in "RGBG/BGRG".
//
// It is an error if the picture has another pattern already.
func (p *Picture) SetPattern(text string) error {
	if err := p.setPattern(text); err != nil {
		return fmt.Errorf("pattern %q: %w", text, err)
	}
	return nil
}

func (p *Picture) setPattern(text string) error {
	rows, err := patternRows(text)
	if err != nil {
		return err
	}
	if p.Pattern != nil {
		if has := p.PatternText(); has != strings.Join(rows, "/") {
			return fmt.Errorf("the picture's pattern is %s", has)
		}
		return nil
	}
	layout, err := asFilterArray(p.Layout)
	if err != nil {
		return err
	}
	p.Layout = layout
	p.addPattern(rows)
	return nil
}

// addPattern gives the picture the pattern of some rows of letters, and their components.
func (p *Picture) addPattern(rows []string) {
	letters := strings.Join(rows, "")
	components := map[rune]ComponentIndex{}
	for _, f := range filters {
		if strings.ContainsRune(letters, f.letter) {
			components[f.letter] = ComponentIndex(len(p.Components()))
			p.Unstored = append(slices.Clip(p.Unstored), f.kind)
		}
	}
	p.Pattern = &Pattern{Width: len(rows[0]), Height: len(rows)}
	for _, letter := range letters {
		p.Pattern.Cells = append(p.Pattern.Cells, PatternCell{Component: components[letter], Gain: 1})
	}
}

// PatternText returns the picture's filters as [Picture.SetPattern] reads them, such as "RG/GB",
// or nothing if it has none. A filter without a letter is a question mark.
func (p *Picture) PatternText() string {
	if p.Pattern == nil {
		return ""
	}
	kinds := p.Components()
	var text strings.Builder
	for i, cell := range p.Pattern.Cells {
		if i > 0 && i%max(p.Pattern.Width, 1) == 0 {
			text.WriteByte('/')
		}
		letter := '?'
		isListed := cell.Component >= 0 && int(cell.Component) < len(kinds)
		for _, f := range filters {
			if isListed && f.kind == kinds[cell.Component] {
				letter = f.letter
			}
		}
		text.WriteRune(letter)
	}
	return text.String()
}

// asFilterArray returns a layout in which the one component that is not padding is a filter array.
func asFilterArray(l pixfmt.Layout) (pixfmt.Layout, error) {
	if l.Has(pixfmt.FilterArray) {
		return l, nil
	}
	if len(l.Planes()) != 1 {
		return l, fmt.Errorf("a filter array has one value a pixel, and the layout %v has %d", l, len(l.Planes()))
	}
	l = l.Clone()
	for i, c := range l.Components {
		if c.Type != pixfmt.Padding {
			l.Components[i].Type = pixfmt.FilterArray
			l.Components[i].URI = ""
		}
	}
	return l, nil
}

// patternRows returns the rows of a pattern, in capitals and all of one length.
func patternRows(text string) ([]string, error) {
	rows, err := splitPattern(strings.ToUpper(strings.Map(dropInvisible, text)))
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, errors.New("it is empty")
	}
	for i, row := range rows {
		if unknown := strings.IndexFunc(row, isNoFilter); unknown >= 0 {
			return nil, fmt.Errorf("%q is no filter; %s", []rune(row[unknown:])[0], filterLetters)
		}
		if len(row) != len(rows[0]) {
			return nil, fmt.Errorf("row 1 has %d filters and row %d has %d; %s",
				len(rows[0]), i+1, len(row), filterLetters)
		}
	}
	if len(rows) == 1 && !strings.ContainsAny(text, "/,") {
		return squareRows(rows[0])
	}
	if max(len(rows), len(rows[0])) > math.MaxUint16 {
		return nil, errors.New("a side has 65535 filters at most")
	}
	return rows, nil
}

// splitPattern cuts a text into rows at the strongest mark in it. Weaker ones only part filters, and are dropped.
func splitPattern(text string) ([]string, error) {
	text = strings.TrimSpace(text)
	isWeak := func(r rune) bool { return r == ',' || unicode.IsSpace(r) }
	words := strings.FieldsFunc(text, isWeak)
	areSingleLetters := len(strings.Join(words, "")) == len(words)
	var rows []string
	switch {
	case strings.ContainsAny(text, "/\n"):
		rows = strings.FieldsFunc(text, func(r rune) bool { return r == '/' || r == '\n' })
	case strings.Contains(text, ",") && areSingleLetters && len(words) > 1 && isSquare(len(words)):
		return nil, fmt.Errorf("write %s for a square, or %s for one column",
			strings.Join(words, ""), strings.Join(words, "/"))
	case strings.Contains(text, ","):
		rows = strings.Split(text, ",")
	case areSingleLetters:
		rows = []string{text}
	default:
		rows = words
	}
	for i, row := range rows {
		rows[i] = strings.Join(strings.FieldsFunc(row, isWeak), "")
	}
	return slices.DeleteFunc(rows, func(row string) bool { return row == "" }), nil
}

func squareRows(word string) ([]string, error) {
	if !isSquare(len(word)) {
		return nil, fmt.Errorf("%d filters make no square, so end each row with a slash, as in RGBG/BGRG", len(word))
	}
	var rows []string
	for row := range slices.Chunk([]byte(word), squareSide(len(word))) {
		rows = append(rows, string(row))
	}
	return rows, nil
}

func squareSide(cells int) int { return int(math.Sqrt(float64(cells))) }

func isSquare(cells int) bool { return squareSide(cells)*squareSide(cells) == cells }

func isNoFilter(letter rune) bool {
	for _, f := range filters {
		if f.letter == letter {
			return false
		}
	}
	return true
}

// dropInvisible removes the marks that pasted text carries.
func dropInvisible(r rune) rune {
	if unicode.Is(unicode.Cf, r) {
		return -1
	}
	return r
}
