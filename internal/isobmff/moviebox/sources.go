package moviebox

import "github.com/uncv-go/uncv/internal/isobmff/box"

// Source is a data reference. The zero value is the file itself.
type Source struct {
	// Location is the URL of another file.
	Location string
	// Alias marks another file named in a way that cannot be followed.
	Alias bool
}

const selfContained = 1

// ReadSources reads the data references in a dinf, which may be missing.
func ReadSources(dinf box.Node) []Source {
	boxes := dinf.Children(0)
	var sources []Source
	for _, n := range boxes.Take("dref").Children(8).Nodes {
		var s Source
		switch r := n.ReadFull(0); {
		case r.Flags&selfContained != 0:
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
