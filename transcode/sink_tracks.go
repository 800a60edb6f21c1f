package transcode

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/uncv-go/uncv/media"
)

func (s *boxSink) addTracks() error {
	var lastID media.TrackID
	for _, each := range s.cut.streams {
		lastID = max(lastID, each.ID)
	}
	for _, each := range slices.Clone(s.cut.streams) {
		if _, err := s.trackFor(each); errors.Is(err, media.ErrUnsupported) {
			s.drop(err.Error(), func(other *stream) bool { return other == each })
		}
	}
	for _, each := range s.cut.streams {
		info, err := s.trackFor(each)
		if err != nil {
			return err
		}
		if each == s.cut.main && s.cut.timecode != nil {
			info.References = append(info.References, media.TrackReference{Type: media.HandlerTimecode, Tracks: []media.TrackID{lastID + 1}})
		}
		track, err := s.writer.AddTrack(info)
		if err != nil {
			return fmt.Errorf("%s: %w", describeStream(each), err)
		}
		s.tracks[each] = &boxTrack{Track: track}
	}
	var err error
	if t := s.cut.timecode; t != nil {
		s.timecode, err = s.writer.AddTrack(media.Track{ID: lastID + 1, Timescale: s.cut.main.Timescale, Descriptions: []*media.Description{{Timecode: t.Timecode}}})
	}
	return err
}

// trackFor returns the output's version of a stream's track.
func (s *boxSink) trackFor(each *stream) (media.Track, error) {
	info := each.Track
	info.References = nil
	for _, r := range each.References {
		r.Tracks = slices.DeleteFunc(slices.Clone(r.Tracks), func(id media.TrackID) bool {
			return !slices.ContainsFunc(s.cut.streams, func(other *stream) bool { return other.ID == id })
		})
		if len(r.Tracks) > 0 {
			info.References = append(info.References, r)
		}
	}
	if !each.isPicture() {
		return info, nil
	}
	info.Descriptions = nil
	for _, d := range each.Descriptions {
		r, err := s.routeOf(each, d)
		if err != nil {
			return info, err
		}
		info.Descriptions = append(info.Descriptions, r.out)
	}
	if in, out := each.Picture(), info.Picture(); in.Unpadded() != out.Unpadded() || in.Aspect != out.Aspect || !reflect.DeepEqual(in.Aperture, out.Aperture) {
		info.DisplayWidth, info.DisplayHeight = 0, 0
		info.Boxes = slices.DeleteFunc(slices.Clone(info.Boxes), func(b media.Box) bool { return b.Type == "tapt" })
		if _, exact := info.Transform.Orientation(); exact {
			info.Transform = media.Transform{}
		}
	}
	fromHEIF := slices.Contains(s.movie.Brands, "mif1")
	switch {
	case info.Handler == media.HandlerVideo && s.target.kind == toHEIF:
		info.Handler = media.HandlerImageSequence
	case info.Handler == media.HandlerImageSequence && s.target.kind != toHEIF && (fromHEIF || s.target.kind == toQuickTime):
		info.Handler = media.HandlerVideo
	}
	return info, nil
}

// start gives a track its edits, from when its first sample is shown.
func (s *boxSink) start(t *boxTrack, u *unit) {
	if t.started = true; !s.cut.active && !u.decoded {
		return
	}
	var edits []media.Edit
	shown := media.Edit{MediaTime: max(-u.Time, 0), Rate: media.NormalRate}
	if wait := nearest(u.Time, u.Timescale, s.movie.Timescale); wait > 0 {
		edits = append(edits, media.Edit{Duration: wait, MediaTime: media.EmptyEdit, Rate: media.NormalRate})
	}
	if u.isCodedSound() && s.cut.to != unknownTime {
		shown.Duration = nearest(s.cut.to-s.cut.from, s.cut.main.Timescale, s.movie.Timescale) - nearest(max(u.Time, 0), u.Timescale, s.movie.Timescale)
	}
	if edits != nil || shown.MediaTime != 0 || shown.Duration != 0 {
		edits = append(edits, shown)
	}
	t.SetEdits(edits)
}
