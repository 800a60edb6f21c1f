package describe

import (
	"errors"
	"io"
	"strings"
	"time"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/mpegts"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// Report is all that is said of a file. Its JSON names are a promise to users.
type Report struct {
	File string `json:"file"`
	// Format is "mp4", "heif", "quicktime", "mpegts" or "other".
	Format     string    `json:"format"`
	Bytes      int64     `json:"bytes"`
	Fragmented bool      `json:"fragmented,omitempty"`
	Brands     []string  `json:"brands,omitempty"`
	Created    time.Time `json:"created,omitzero"`
	Tags       []Tag     `json:"tags,omitempty"`
	Tracks     []Track   `json:"tracks"`
	Items      []Item    `json:"items"`
	VVC        []VVC     `json:"vvc,omitempty"`
	Warnings   []string  `json:"warnings,omitempty"`
	// Err is why the main picture cannot be read, though the rest is described.
	Err error `json:"-"`
}

// Tag is a text of the file or of a track.
type Tag struct {
	Key   string `json:"key"`
	Value string `json:"value"`
}

// VVC is a VVC stream of a transport stream.
type VVC struct {
	PID            uint16             `json:"pid"`
	TemporalSubset bool               `json:"temporal_subset,omitempty"`
	Descriptor     *mpegts.Descriptor `json:"descriptor,omitempty"`
	Colour         *Colour            `json:"colour,omitempty"`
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
	r.Brands, r.Created, r.Tags = each(m.Brands, media.FourCC.String), m.Created, each(m.Tags, newTag)
}

func (r *Report) addFile(f *demux.File) {
	r.addMovie(f.Movie)
	switch r.Format, r.Fragmented = "mp4", f.Fragmented; {
	case f.QuickTime:
		r.Format = "quicktime"
	case len(f.Tracks) == 0 || len(f.Brands) > 0 && (f.Brands[0] == "msf1" || f.Brands[0] == "mif1"):
		r.Format = "heif"
	}
	for _, t := range f.Tracks {
		r.Tracks = append(r.Tracks, newTrack(t, f.Timescale))
	}
	r.Items = append(r.Items, each(f.Items, newItem)...)
	r.Warnings = each(f.Warnings, func(w media.Warning) string { return w.Message })
	if _, err := f.Video(); !errors.Is(err, demux.ErrCoded) && !errors.Is(err, demux.ErrNoPicture) {
		r.Err = err
	}
}

// WriteText writes the report for people.
func (r *Report) WriteText(w io.Writer) error {
	var p page
	format := map[string]string{"mp4": "MP4", "heif": "HEIF", "quicktime": "QuickTime", "mpegts": "MPEG-2 transport stream", "other": "read by FFmpeg"}[r.Format]
	p.heading("%s: %s", r.File, list(format, when(r.Fragmented, "fragmented"), text.Bytes(r.Bytes)))
	p.row("brands", strings.Join(r.Brands, ", "))
	p.created(r.Created)
	p.tags(r.Tags)
	for i := range r.Tracks {
		r.Tracks[i].write(&p)
	}
	for i := range r.Items {
		r.Items[i].write(&p)
	}
	for _, v := range r.VVC {
		v.write(&p)
	}
	_, err := io.WriteString(w, p.String())
	return err
}

func (v VVC) write(p *page) {
	p.heading("PID %d: %s", v.PID, list("VVC video", when(v.TemporalSubset, "temporal subset")))
	d := v.Descriptor
	if d == nil {
		p.row("descriptor", "none")
		return
	}
	tier := map[bool]string{false: "main", true: "high"}[d.HighTier]
	p.rowf("descriptor", "profile %d, %s tier, level %d.%d", d.Profile, tier, d.Level/16, d.Level%16/3)
	p.row("sub-profiles", joined(d.SubProfiles))
	p.row("source", list(when(d.Progressive, "progressive"), when(d.Interlaced, "interlaced"), when(d.NonPacked, "not frame-packed"),
		when(d.FrameOnly, "frames only"), when(d.StillPictures, "still pictures"), when(d.Pictures24h, "24-hour pictures")))
	if d.TemporalIDs != nil {
		p.rowf("temporal IDs", "%d to %d", d.TemporalIDs[0], d.TemporalIDs[1])
	}
	p.rowf("HDR and gamut", "HDR_WCG_idc %d, video_properties_tag %d", d.HDRWCG, d.PropertiesTag)
	v.Colour.write(p)
}
