package describe

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/uncv-go/uncv/internal/text"
)

// page collects headings and their rows, made safe for a terminal.
type page struct{ strings.Builder }

func (p *page) heading(format string, args ...any) {
	if p.Len() > 0 {
		p.WriteByte('\n')
	}
	p.WriteString(text.Escape(fmt.Sprintf(format, args...)) + "\n")
}

// row writes nothing for an empty value.
func (p *page) row(name, value string) {
	if value != "" {
		fmt.Fprintf(&p.Builder, "  %-18s %s\n", text.Escape(name), text.Escape(value))
	}
}

func (p *page) rowf(name, format string, args ...any) { p.row(name, fmt.Sprintf(format, args...)) }

func (p *page) tags(tags []Tag) {
	for _, t := range tags {
		p.row(t.Key, t.Value)
	}
}

func (p *page) created(t time.Time) {
	p.row("created", when(!t.IsZero(), t.UTC().Format(time.DateTime)+" UTC"))
}

// when returns the words, or nothing.
func when(condition bool, words string) string { return either(condition, words, "") }

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

// list joins the parts that are not empty.
func list(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), ", ")
}

// joined lists values, but only the first of very many.
func joined[T any](values []T) string {
	const most = 32
	words := each(values[:min(len(values), most)], func(v T) string { return fmt.Sprint(v) })
	return list(append(words, when(len(values) > most, fmt.Sprintf("... (%d in all)", len(values))))...)
}
