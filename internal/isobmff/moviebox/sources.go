package moviebox

import "github.com/uncv-go/uncv/internal/isobmff/box"

// Source is a data reference. The zero value is the file itself.
type Source struct {
	// Location is the URL of another file.
	Location string
	// Alias marks another file named in a way that cannot be followed.
	Alias bool
}

// selfContained is the flag of a data reference to the file that holds it.
const selfContained = 1

// ReadSources reads the data references in a dinf, which may be missing.
func ReadSources(dinf box.Node) []Source {
	boxes := dinf.Children(0)
	var sources []Source
	// The entries follow the version, the flags and a count.
	for _, n := range boxes.Take("dref").Children(8).Nodes {
		var s Source
		r := n.ReadFull(0)
		switch {
		case r.Flags&selfContained != 0:
			// The zero value says so.
		case n.Type == "url ":
			s.Location = r.Text()
		default:
			s.Alias = true
		}
		sources = append(sources, s)
	}
	return sources
}

func writeSources(w *box.Writer, sources []Source) {
	w.Box("dinf", func() {
		w.Full("dref", 0, 0, func() {
			w.Int(len(sources))
			for _, s := range sources {
				w.Full("url ", 0, box.Flag[uint32](s.Location == "", selfContained), func() {
					if s.Location != "" {
						w.Text(s.Location)
					}
				})
			}
		})
	})
}
