//go:build cgo

package bindings

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/matroska"
	"github.com/uncv-go/uncv/media"
)

// All that FFmpeg lists of an input either goes into a track or is held as an extra.
// This file does that for the header, inventory_unread.go for the streams that
// become no track, and inventory_frames.go for packets and frames.

// inventory is what a decoder has found that no track hands over.
type inventory struct {
	// streamCount is how many streams the file had when it was opened.
	streamCount int
	matroska    matroska.Header
	// held are the extras that have been given, but for those of single frames.
	held map[media.Extra]bool
	// unread and followed are by the index of the stream.
	unread   map[int]*unreadStream
	followed map[int]*followedStream
}

// hold tells the caller of an extra. Only that of a frame is told of more than once.
func (d *decoder) hold(e media.Extra) {
	if d.request.PictureOnly || d.inventory.held[e] {
		return
	}
	if e.Kind != media.ExtraFrameData {
		put(&d.inventory.held, e, true)
	}
	switch {
	case d.request.Hold != nil:
		d.request.Hold(e)
	case e.Kind == media.ExtraTrack:
		d.loss("track %d (%s) is dropped: %s", e.Track, e.Name, e.Reason)
	case e.Kind == media.ExtraChapter:
		d.loss("the chapters are dropped")
	case e.Track != 0:
		d.loss("%s of track %d is dropped", e.Name, e.Track)
	default:
		d.loss("%s is dropped", e.Name)
	}
}

// put sets an element of a map, which it makes if need be.
func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}

// holdProperty holds something that is true of a whole track.
func (h *inHeader) holdProperty(name, value string) {
	h.hold(media.Extra{Kind: media.ExtraProperty, Track: h.info.ID, Name: name, Value: value})
}

// examineFile lists what belongs to no single stream.
func (d *decoder) examineFile() {
	d.examineChapters()
	d.examineProgrammes()
	for _, g := range av.StreamGroups(d.format) {
		d.holdGroup(fmt.Sprintf("the grouping of tracks (%s)", cmp.Or(g.Type, "of an unknown type")), g)
	}
	// A track that FFmpeg passes over has no stream, so it is numbered after those that have.
	last := media.TrackID(d.inventory.streamCount)
	for _, e := range d.inventory.matroska.Extras {
		if e.Kind == media.ExtraTrack {
			last++
			e.Track = last
		}
		d.hold(e)
	}
}

// examineEnd lists what is known only once the whole file has been read.
func (d *decoder) examineEnd() {
	// Some containers add chapters as they go.
	d.examineChapters()
	for _, s := range d.format.Streams() {
		d.examineIfLate(s)
		d.finishUnread(s)
	}
}

func (d *decoder) examineChapters() {
	// QuickTime's chapters are a track or a box, which the caller reads. If it does not, the track is unread.
	if d.demuxer == formatMOV && !d.hasUnreadText() {
		return
	}
	for i, c := range av.Chapters(d.format) {
		value := fmt.Sprintf("%.3f s to %.3f s", c.Start.Seconds(), c.End.Seconds())
		if words := tagWords(c.Tags); words != "" {
			value += ": " + words
		}
		d.hold(media.Extra{Kind: media.ExtraChapter, Name: fmt.Sprintf("chapter %d", i+1), Value: value})
	}
}

// tagWords lists the tags that are about the content, in one order.
func tagWords(tags []media.Tag) string {
	var words []string
	for _, t := range normalised(tags) {
		if t.Value != "" {
			words = append(words, fmt.Sprintf("%s %q", t.Key, t.Value))
		}
	}
	slices.Sort(words)
	return strings.Join(words, ", ")
}

// isUnnamedService reports whether a tag is what FFmpeg's muxer gives a programme unless it is told otherwise.
func isUnnamedService(t media.Tag) bool {
	return t == media.Tag{Key: "service_name", Value: "Service01"} ||
		t == media.Tag{Key: "service_provider", Value: "FFmpeg"} || t.Value == ""
}

// examineProgrammes makes the texts of a broadcast's only programme the movie's. Several are extras.
func (d *decoder) examineProgrammes() {
	programmes := av.Programmes(d.format)
	for i, p := range programmes {
		p.Tags = slices.DeleteFunc(p.Tags, isUnnamedService)
		if len(programmes) == 1 {
			d.movie.Tags = append(d.movie.Tags, normalised(p.Tags)...)
		} else {
			d.holdGroup(fmt.Sprintf("the grouping of tracks as programme %d", i+1), p)
		}
	}
}

func (d *decoder) holdGroup(name string, g av.Group) {
	value := strings.TrimSpace(fmt.Sprintf("streams %v %s", g.Streams, tagWords(g.Tags)))
	d.hold(media.Extra{Kind: media.ExtraProperty, Name: name, Value: value})
}

// examineStart looks at a track once it has been described.
func (h *inHeader) examineStart() {
	for _, role := range av.Roles(h.stream) {
		h.holdProperty(fmt.Sprintf("the role %q", role), role)
	}
	h.holdOfTrack(av.StreamExtras(h.stream), "")
	if len(h.frames) == 0 {
		return
	}
	if !h.info.IsVideo() {
		h.holdOfTrack(av.DecoderExtras(h.codec), "")
		return
	}
	h.examineStereoMode()
	h.examineFirstFrame(h.frames[0])
	h.tellOfGuessedRate()
}

// examineStereoMode finds Matroska's anaglyphs and laced views, of which FFmpeg makes only a tag.
func (h *inHeader) examineStereoMode() {
	for _, t := range av.Tags(h.stream.Metadata()) {
		hasNoLabel := strings.HasPrefix(t.Value, "anaglyph") || strings.HasPrefix(t.Value, "block")
		if strings.EqualFold(t.Key, "stereo_mode") && hasNoLabel {
			h.holdProperty(av.StereoName, t.Value)
		}
	}
}

// readMatroskaHeader looks for what the demuxer passes over. Of a pipe it sees only the start.
func (d *decoder) readMatroskaHeader() matroska.Header {
	if d.demuxer != formatMatroska {
		return matroska.Header{}
	}
	return matroska.ReadHeader(d.readable())
}

// streamTag returns the value of a stream's tag, or nothing.
func streamTag(s *astiav.Stream, key string) string {
	tags := normalised(av.Tags(s.Metadata()))
	return takeTag(&tags, key)
}
