package sink

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

func (s *trackSink) addTracks() error {
	var timecodeID media.TrackID
	for _, stream := range s.source.Streams {
		timecodeID = max(timecodeID, stream.ID+1)
	}
	for _, stream := range s.Timeline.Streams {
		header, err := s.headerOf(stream)
		if err != nil {
			return err
		}
		if stream.IsMain && s.source.Timecode != nil {
			toTimecode := media.TrackReference{Type: media.HandlerTimecode, Tracks: []media.TrackID{timecodeID}}
			header.References = append(header.References, toTimecode)
		}
		track, err := s.writer.AddTrack(header)
		if err != nil {
			return fmt.Errorf("%v: %w", stream, err)
		}
		s.tracks[stream] = &outTrack{Track: track}
	}
	if s.source.Timecode == nil {
		return nil
	}
	var err error
	s.timecode, err = s.writer.AddTrack(media.Track{
		ID:           timecodeID,
		Timescale:    s.source.Main.Timescale,
		Descriptions: []*media.Description{{Timecode: s.source.Timecode.Format}},
	})
	return err
}

// headerOf returns the output's version of a stream's track.
func (s *trackSink) headerOf(stream *source.Stream) (header media.Track, err error) {
	header = stream.Track
	header.Language = s.languageOf(stream)
	header.References = s.referencesToKept(stream.References)
	if !stream.IsPicture() {
		return header, nil
	}
	header.Handler = cmp.Or(s.renames[header.Handler], header.Handler)
	if header.Descriptions, err = s.planAll(stream); err != nil {
		return header, err
	}
	if !sameShape(stream.Picture(), header.Picture()) {
		forgetDisplaySize(&header)
		s.noteNewShape(stream, &header)
	}
	return header, nil
}

// referencesToKept leaves out the references to tracks that the output lacks.
func (s *trackSink) referencesToKept(references []media.TrackReference) []media.TrackReference {
	isGone := func(id media.TrackID) bool {
		return !slices.ContainsFunc(s.Timeline.Streams, func(other *source.Stream) bool { return other.ID == id })
	}
	var kept []media.TrackReference
	for _, r := range references {
		r.Tracks = slices.DeleteFunc(slices.Clone(r.Tracks), isGone)
		if len(r.Tracks) > 0 {
			kept = append(kept, r)
		}
	}
	return kept
}

// sameShape reports whether two pictures are shown at the same size.
func sameShape(a, b *media.Picture) bool {
	return a.Unpadded() == b.Unpadded() && a.Aspect == b.Aspect && reflect.DeepEqual(a.Aperture, b.Aperture)
}

// forgetDisplaySize removes what follows from the old picture's size, so that the writer works it out again.
func forgetDisplaySize(t *media.Track) {
	t.DisplayWidth, t.DisplayHeight = 0, 0
	t.Boxes = slices.DeleteFunc(slices.Clone(t.Boxes), func(b media.Box) bool { return b.Type == "tapt" })
	// A matrix that only turns the picture also moves it by its size.
	if _, onlyTurns := t.Transform.Orientation(); onlyTurns {
		t.Transform = media.Transform{}
	}
}
