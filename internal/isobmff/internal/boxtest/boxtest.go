// Package boxtest joins bytes to the readers and writers of the box packages, for their tests.
package boxtest

import (
	"strings"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// Parse returns the node of the box that starts a file, and the report that reading it fills.
func Parse(file []byte) (box.Node, *box.Report) {
	report := new(box.Report)
	root := box.Root(media.DataOf(file), 0, report)
	n, _ := root.ChildAt(0)
	return n, report
}

// List returns some boxes as the children of a box of type "test".
func List(boxes ...[]byte) (*box.List, *box.Report) {
	parent, report := Parse(kit.Box("test", boxes...))
	return new(parent.Children(0)), report
}

// Join returns the bytes of some boxes, one after the other.
func Join(boxes ...media.Box) []byte {
	var joined []byte
	for _, b := range boxes {
		joined = append(joined, kit.Box(string(b.Type), b.Payload)...)
	}
	return joined
}

// Written returns what fill writes.
func Written(fill func(w *box.Writer)) []byte {
	var w box.Writer
	fill(&w)
	return w.Data
}

// Hex returns a box whose payload is given in digits.
func Hex(kind string, digits ...string) []byte {
	return kit.Box(kind, kit.Hex(strings.Join(digits, " ")))
}

// Broken returns the names of the rules that a report has findings for.
func Broken(report *box.Report) []string {
	var names []string
	for _, f := range report.Findings {
		names = append(names, f.Rule)
	}
	return names
}
