package describe

import (
	"cmp"
	"io"
	"strings"
	"time"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// Report is all that is said of a file. Its JSON names are a promise to users.
type Report struct {
	File string `json:"file"`
	// Format is one of the formats below, or the name of an image format such as "tiff".
	Format       string        `json:"format"`
	Bytes        int64         `json:"bytes"`
	Fragmented   bool          `json:"fragmented,omitempty"`
	Brands       []string      `json:"brands,omitempty"`
	Created      time.Time     `json:"created,omitzero"`
	Tags         []Tag         `json:"tags,omitempty"`
	Tracks       []Track       `json:"tracks"`
	Items        []Item        `json:"items"`
	EntityGroups []EntityGroup `json:"entity_groups,omitempty"`
	VVC          []VVC         `json:"vvc,omitempty"`
	Warnings     []string      `json:"warnings,omitempty"`
	// Err is why the main picture cannot be read, though the rest is described.
	Err error `json:"-"`

	// title is what people call the format, if formatWords does not say.
	title string
}

// Tag is a text of the file or of a track.
type Tag struct {
	Key   string `json:"key"`
	Value string `json:"value"`
}

// The formats, as the JSON names them.
const (
	formatMP4             = "mp4"
	formatHEIF            = "heif"
	formatQuickTime       = "quicktime"
	formatTransportStream = "mpegts"
	formatOther           = "other"
)

var formatWords = map[string]string{
	formatMP4:             "MP4",
	formatHEIF:            "HEIF",
	formatQuickTime:       "QuickTime",
	formatTransportStream: "MPEG-2 transport stream",
	formatOther:           "read by FFmpeg",
}

func each[From, To any](list []From, convert func(From) To) []To {
	var out []To
	for _, v := range list {
		out = append(out, convert(v))
	}
	return out
}

func newTag(t media.Tag) Tag { return Tag(t) }

func (r *Report) addMovie(m media.Movie) {
	r.Brands = each(m.Brands, media.FourCC.String)
	r.Created = m.Created
	r.Tags = each(m.Tags, newTag)
	r.EntityGroups = newEntityGroups(m.ItemBoxes)
}

func formatOf(f *demux.File) string {
	hasImageBrand := len(f.Brands) > 0 && (f.Brands[0] == "msf1" || f.Brands[0] == "mif1")
	switch {
	case f.QuickTime:
		return formatQuickTime
	case hasImageBrand || len(f.Tracks) == 0:
		return formatHEIF
	default:
		return formatMP4
	}
}

func (r *Report) addFile(f *demux.File) {
	r.addMovie(f.Movie)
	r.Format = formatOf(f)
	r.Fragmented = f.Fragmented
	for _, t := range f.Tracks {
		r.Tracks = append(r.Tracks, newTrack(t, f.Timescale))
	}
	for _, i := range f.Items {
		r.Items = append(r.Items, newItem(f, i))
	}
	r.Warnings = each(f.Warnings, func(w media.Warning) string { return w.Message })
	if _, err := f.Video(); !isNotUncompressed(err) {
		r.Err = err
	}
}

// WriteText writes the report for people.
func (r *Report) WriteText(w io.Writer) error {
	var p page
	title := cmp.Or(r.title, formatWords[r.Format])
	p.heading("%s: %s", r.File, list(title, when(r.Fragmented, "fragmented"), text.Bytes(r.Bytes)))
	p.row("brands", strings.Join(r.Brands, ", "))
	p.created(r.Created)
	p.tags(r.Tags)
	for i := range r.Tracks {
		r.Tracks[i].write(&p)
	}
	for i := range r.Items {
		r.Items[i].write(&p)
	}
	for i := range r.EntityGroups {
		r.EntityGroups[i].write(&p)
	}
	for _, v := range r.VVC {
		v.write(&p)
	}
	_, err := io.WriteString(w, p.String())
	return err
}
