package sink

import (
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
)

// setEdits gives the tracks their edits, as far as their starts and the end of any cut are known.
func (s *trackSink) setEdits() {
	for stream, track := range s.tracks {
		track.SetEdits(s.Timeline.Edits(stream, track.start, s.movie.Timescale))
	}
	if s.timecode != nil {
		s.timecode.SetEdits(s.editsOfPicture())
	}
}

// reviewRepeat drops the looping of a track if the output cannot state it.
func (s *trackSink) reviewRepeat(stream *source.Stream) {
	if source.RepeatInWords(stream.Repeat) == "" {
		return
	}
	key := source.SettingKey(stream.ID, source.SettingRepeat)
	edits := s.Timeline.Edits(stream, s.Timeline.StartOf(stream), s.movie.Timescale)
	switch {
	case s.format == mux.QuickTime:
		s.Account.Drop("QuickTime's edit lists do not repeat", key)
	case s.fragment > 0 && !moviebox.KnowsRepeatedDuration(stream.Repeat, edits):
		s.Account.Drop("a fragmented file states it before the track's length is known", key)
	}
}

// writeTimecodes fills the timecode tracks that have no samples, once the picture's length is known:
// the one that was made for a tag, and any whose own samples end before the cut.
func (s *trackSink) writeTimecodes() error {
	for _, stream := range s.Timeline.Streams {
		if track := s.tracks[stream]; stream.IsTimecode() && !track.hasSamples {
			if err := s.writeTimecode(track.Track, stream, stream.Timescale); err != nil {
				return err
			}
		}
	}
	if s.timecode == nil {
		return nil
	}
	return s.writeTimecode(s.timecode, nil, s.source.Main.Timescale)
}

func (s *trackSink) writeTimecode(track *mux.Track, of *source.Stream, timescale uint32) error {
	track.SetEdits(s.editsOfPicture())
	length := media.Rescale(s.written, s.source.Main.Timescale, timescale)
	packets, err := s.Timeline.TimecodeSamples(of, length, timescale)
	if err != nil {
		return err
	}
	for _, p := range packets {
		if err := track.WritePacket(p); err != nil {
			return err
		}
	}
	return nil
}

// editsOfPicture returns the edits that start a track with the first frame.
func (s *trackSink) editsOfPicture() []media.Edit {
	main := s.source.Main
	return s.Timeline.Edits(main, s.Timeline.StartOf(main), s.movie.Timescale)
}
