package describe

import (
	"fmt"
	"strings"
	"time"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Track describes a track.
type Track struct {
	ID media.TrackID `json:"id"`
	// Kind is "video", "sound", "timecode", "text" or "other".
	Kind       string    `json:"kind"`
	Handler    string    `json:"handler"`
	Coding     string    `json:"coding"`
	Name       string    `json:"name,omitempty"`
	Language   string    `json:"language,omitempty"`
	Created    time.Time `json:"created,omitzero"`
	Disabled   bool      `json:"disabled,omitempty"`
	NotInMovie bool      `json:"not_in_movie,omitempty"`

	Timescale    uint32  `json:"timescale"`
	Samples      int64   `json:"samples"`
	Seconds      float64 `json:"seconds,omitempty"`
	Bytes        int64   `json:"bytes,omitempty"`
	FrameRate    string  `json:"frame_rate,omitempty"`
	VariableRate bool    `json:"variable_rate,omitempty"`

	// Picture describes the first frame, and LaterPictures any that differ.
	Picture       *Picture  `json:"picture,omitempty"`
	LaterPictures []Picture `json:"later_pictures,omitempty"`
	// Width and Height are those of a picture that needs a codec.
	Width    int       `json:"coded_width,omitempty"`
	Height   int       `json:"coded_height,omitempty"`
	Sound    *Sound    `json:"sound,omitempty"`
	Timecode *Timecode `json:"timecode,omitempty"`
	Capture

	Edits []Edit `json:"edits,omitempty"`
	// Loops says how often the edits are shown, if that is more than once.
	Loops      string      `json:"loops,omitempty"`
	References []Reference `json:"references,omitempty"`
	Groups     []Group     `json:"groups,omitempty"`
	Tags       []Tag       `json:"tags,omitempty"`
	Error      string      `json:"error,omitempty"`

	rate media.Rational
}

// Sound describes PCM.
type Sound struct {
	Rate         float64  `json:"rate"`
	Channels     int      `json:"channels"`
	Bits         int      `json:"bits"`
	Float        bool     `json:"float"`
	LittleEndian bool     `json:"little_endian"`
	Unsigned     bool     `json:"unsigned,omitempty"`
	Speakers     []string `json:"speakers,omitempty"`

	words string
}

// Timecode describes a timecode track.
type Timecode struct {
	Start           string `json:"start"`
	FramesPerSecond uint8  `json:"frames_per_second"`
	DropFrame       bool   `json:"drop_frame"`
	Reel            string `json:"reel,omitempty"`
}

// Edit is a stretch of the timeline. An empty one has no start.
type Edit struct {
	Seconds float64  `json:"seconds"`
	Start   *float64 `json:"start_seconds,omitempty"`
	Speed   float64  `json:"speed"`
}

func (e Edit) String() string {
	if e.Start == nil {
		return fmt.Sprintf("%.3f s empty", e.Seconds)
	}
	length := either(e.Seconds == 0, "all", fmt.Sprintf("%.3f s", e.Seconds))
	return fmt.Sprintf("%s from %.3f s%s", length, *e.Start, when(e.Speed != 1, fmt.Sprintf(" at speed %g", e.Speed)))
}

// Reference points at other tracks or items.
type Reference struct {
	Type string   `json:"type"`
	IDs  []uint32 `json:"ids"`
}

// Group is a track group.
type Group struct {
	Type string `json:"type"`
	ID   uint32 `json:"id"`
}

func newReference[ID ~uint32](kind media.FourCC, ids []ID) Reference {
	return Reference{kind.String(), each(ids, func(id ID) uint32 { return uint32(id) })}
}

func kindOf(t *media.Track) string {
	if t.IsVideo() {
		return "video"
	}
	switch t.Handler {
	case media.HandlerSound:
		return "sound"
	case media.HandlerTimecode:
		return "timecode"
	case "text", "sbtl", "subt", "clcp":
		return "text"
	default:
		return "other"
	}
}

// newHeader describes a track apart from its samples.
func newHeader(t *media.Track) Track {
	out := Track{
		ID:         t.ID,
		Kind:       kindOf(t),
		Handler:    t.Handler.String(),
		Name:       t.Name,
		Language:   t.Language,
		Created:    t.Created,
		Disabled:   t.Disabled,
		NotInMovie: t.NotInMovie,
		Timescale:  t.Timescale,
		Tags:       each(t.Tags, newTag),
	}
	for _, r := range t.References {
		out.References = append(out.References, newReference(r.Type, r.Tracks))
	}
	for _, g := range t.Groups {
		out.Groups = append(out.Groups, Group{Type: g.Type.String(), ID: g.ID})
	}
	for i, d := range t.Descriptions {
		switch {
		case i > 0 && d.Picture != nil:
			out.LaterPictures = append(out.LaterPictures, *newPicture(d.Picture, pixfmt.Layout.TrackCodecs))
		case i > 0:
		case d.Picture != nil:
			out.Picture = newPicture(d.Picture, pixfmt.Layout.TrackCodecs)
		case d.Sound != nil:
			out.Sound = newSound(d.Sound)
		case d.Entry != nil && t.IsVideo():
			out.Width, out.Height = entry.VisualDimensions(*d.Entry)
		}
	}
	return out
}

func newSound(s *media.Sound) *Sound {
	return &Sound{
		Rate:         s.Rate,
		Channels:     s.Channels,
		Bits:         s.Bits,
		Float:        s.Float,
		LittleEndian: s.LittleEndian,
		Unsigned:     s.Unsigned,
		Speakers:     each(s.Speakers, media.Speaker.String),
		words:        s.String(),
	}
}

// setSamples says how the samples are coded, and how many there are.
func (t *Track) setSamples(coding string, count int64, rate media.Rational) {
	t.Coding = coding
	t.Samples = count
	if t.Kind == "video" && rate.Num > 0 && rate.Den > 0 {
		t.FrameRate = rate.String()
		t.rate = rate
	}
	// The codecs string is only defined for ISO/IEC 23001-17.
	if t.Picture != nil && coding != "uncv" {
		t.Picture.Codecs = ""
	}
}

func newStream(s *source.Stream) Track {
	out := newHeader(&s.Track)
	out.setSamples(s.Coding, s.Frames, s.Rate)
	return out
}

func newTrack(t *demux.Track, movieTimescale uint32) Track {
	out := newHeader(&t.Track)
	out.Bytes = t.Size()
	out.Seconds = float64(t.Duration()) / float64(t.Timescale)
	rate, steady := t.Rate()
	if !steady {
		rate = media.Rational{Num: t.Len() * int64(t.Timescale), Den: t.Duration()}.Reduced()
		out.VariableRate = t.IsVideo() && t.Len() > 1
	}
	out.setSamples(t.Coding().String(), t.Len(), rate)
	for _, e := range t.Edits {
		edit := Edit{Seconds: float64(e.Duration) / float64(movieTimescale), Speed: float64(e.Rate) / media.NormalRate}
		if e.MediaTime != media.EmptyEdit {
			edit.Start = new(float64(e.MediaTime) / float64(t.Timescale))
		}
		out.Edits = append(out.Edits, edit)
	}
	out.Loops = source.RepeatInWords(t.Repeat)
	if t.Err() != nil {
		out.Error = t.Err().Error()
	}
	if format, frame, err := t.StartTimecode(); err == nil {
		out.Timecode = &Timecode{format.Format(frame), format.FramesPerSecond, format.DropFrame, format.Reel}
	}
	if first, err := t.Packet(0); err == nil {
		d := first.Description
		out.Capture = newCapture(d.AuxiliaryType, d.Clock, first.Timestamp, first.ContentID)
	}
	return out
}

func (t *Track) write(p *page) {
	p.heading("Track %d: %s", t.ID,
		list(t.Kind, t.Coding, when(t.Disabled, "disabled"), when(t.NotInMovie, "not in the movie")))
	p.row("cannot be read", t.Error)
	isVideo := t.Kind == "video"
	p.row("length", list(
		when(t.Samples > 0 || isVideo, text.Count(t.Samples, either(isVideo, "frame", "sample"))),
		when(t.Seconds > 0, fmt.Sprintf("%.3f s", t.Seconds)),
		when(t.Bytes > 0, text.Bytes(t.Bytes)),
	))
	decimal := when(t.rate.Den > 1, fmt.Sprintf(" (%.3f)", t.rate.Float()))
	p.row("frame rate", t.FrameRate+decimal+when(t.VariableRate, " on average, variable"))
	p.row("size", when(t.Width > 0, fmt.Sprintf("%dx%d", t.Width, t.Height)))
	t.Picture.write(p)
	if s := t.Sound; s != nil {
		p.row("sound", s.words)
		p.row("speakers", strings.Join(s.Speakers, " "))
	}
	if c := t.Timecode; c != nil {
		counted := fmt.Sprintf("%d frames a second", c.FramesPerSecond)
		p.row("timecode", list(c.Start, counted, when(c.DropFrame, "drop-frame")))
		p.row("reel", c.Reel)
	}
	t.Capture.write(p)
	for _, e := range t.Edits {
		p.row("edit", e.String())
	}
	p.row("loops", t.Loops)
	for _, r := range t.References {
		p.rowf("refers to", "track %s (%s)", joined(r.IDs), r.Type)
	}
	for _, g := range t.Groups {
		p.rowf("track group", "%s %d", g.Type, g.ID)
	}
	p.row("name", t.Name)
	p.row("language", t.Language)
	p.created(t.Created)
	p.tags(t.Tags)
	for i := range t.LaterPictures {
		p.heading("Track %d, description %d", t.ID, i+2)
		t.LaterPictures[i].write(p)
	}
}
