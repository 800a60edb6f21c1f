package mux

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/isobmff/sampletable"
	"github.com/uncv-go/uncv/media"
)

// Track takes the samples of one track, in order.
//
// A sample lies at its [media.Sample.Time], and the one before lasts until then. A time that is not
// after the one before is an error. A sample with a time needs no duration. One with the time zero follows on.
//
// A sample that is copied from package demux follows on too, since its time is that of another file. It
// is known by having a Duration and a Size, and where Size may be the caller's own, a Description as well.
// Packets of a StreamReader keep the distances between them.
// [Track.EndAt] places any sample.
type Track struct {
	info    media.Track
	writer  *Writer
	table   sampletable.Table
	entries []entry.Written
	// entryIndices finds an entry by its bytes.
	entryIndices map[string]int
	sources      []moviebox.Source
	// latest is the description of the last sample, which the next one usually shares.
	latest *description
	timing
	// cover is the picture of the first sample, if that is in this file.
	cover *media.Picture
}

// AddTrack adds a track. It needs a timescale and a description; a missing ID
// or handler is filled in. Descriptions must not change once they are given.
func (w *Writer) AddTrack(info media.Track) (*Track, error) {
	switch {
	case w.err != nil:
		return nil, w.err
	case w.started():
		return nil, fmt.Errorf("%w: a track cannot be added after the initialization segment", media.ErrUnsupported)
	case info.Timescale == 0 || len(info.Descriptions) == 0 || slices.Contains(info.Descriptions, nil):
		return nil, fmt.Errorf("%w: a track needs a timescale and a description", media.ErrMalformed)
	case slices.ContainsFunc(w.tracks, func(t *Track) bool { return t.info.ID == info.ID }):
		return nil, fmt.Errorf("%w: two tracks have the ID %d", media.ErrMalformed, info.ID)
	}
	info.ID = cmp.Or(info.ID, w.nextTrackID())
	info.Handler = cmp.Or(info.Handler, w.handlerFor(info.Descriptions[0]))
	if p := info.Picture(); p != nil && picturebox.NonVisual(p) {
		info.NotInMovie = true
	}
	t := &Track{info: info, writer: w, entryIndices: map[string]int{}}
	for _, d := range info.Descriptions {
		if _, err := t.describe(d, ""); err != nil {
			return nil, err
		}
	}
	// Only fragments need their entries in advance; otherwise they were just checked.
	if w.fragments == nil {
		t.forgetDescriptions()
	}
	w.tracks = append(w.tracks, t)
	return t, nil
}

// AddVideoTrack adds a track of one kind of picture.
func (w *Writer) AddVideoTrack(p *media.Picture, timescale uint32) (*Track, error) {
	return w.AddTrack(media.Track{Timescale: timescale, Descriptions: []*media.Description{{Picture: p}}})
}

// ID returns the track's ID, for references to it.
func (t *Track) ID() media.TrackID { return t.info.ID }

// SetEdits replaces the track's edits. That has no effect once an
// initialization segment is written.
func (t *Track) SetEdits(edits []media.Edit) { t.info.Edits = edits }

func (w *Writer) nextTrackID() media.TrackID {
	var last media.TrackID
	for _, t := range w.tracks {
		last = max(last, t.info.ID)
	}
	return last + 1
}

func (w *Writer) handlerFor(d *media.Description) media.FourCC {
	switch {
	case d.Sound != nil:
		return media.HandlerSound
	case d.Timecode != nil:
		return media.HandlerTimecode
	case d.Picture == nil:
		return "meta"
	case d.AuxiliaryType != "":
		return media.HandlerAuxiliaryVideo
	case w.options.Format == HEIF:
		return media.HandlerImageSequence
	default:
		return media.HandlerVideo
	}
}
