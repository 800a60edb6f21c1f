package sink

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// pictureRun is the picture that the writer got from a frame on.
type pictureRun struct {
	frame   int64
	picture *media.Picture
}

func (s *rasterSink) addToRuns(p *media.Picture) {
	if len(s.runs) == 0 || !reflect.DeepEqual(s.runs[len(s.runs)-1].picture, p) {
		s.runs = append(s.runs, pictureRun{frame: s.written, picture: p})
	}
}

func (s *rasterSink) readAndReview(ctx context.Context) error {
	if err := s.compareWithOutput(ctx); err != nil {
		// The cause may name the hidden folder, so the output's own name comes first.
		return fault.Named(fmt.Errorf("%s: not written, because it cannot be read back: %w", s.options.Path, err))
	}
	return nil
}

func (s *rasterSink) compareWithOutput(ctx context.Context) (err error) {
	written := &source.Input{Name: s.options.Path, Data: s.whole.Data()}
	if s.place.Stream == nil {
		if written, err = s.place.Reopen(); err != nil {
			return err
		}
	}
	defer written.Close()
	options := source.Options{Limits: s.options.Limits}
	output, err := source.New(ctx, written, options, source.Request{}, account.Unheard())
	if err != nil {
		return err
	}
	defer output.Close()
	if err := s.reviewFrames(output); err != nil {
		return err
	}
	s.reviewRate(output.Main)
	s.reviewTimecode(output.Timecode)
	s.reviewHoldings([]*source.Stream{s.source.Main}, output)
	return s.reviewMetadata(output)
}

func (s *rasterSink) reviewFrames(output *source.Source) error {
	main := output.Main
	if main.Frames != s.written {
		// A reader takes only pages that are alike for frames.
		return fmt.Errorf("%w: only %d of its %d frames are found; a name such as f%%04d.%s takes any frames",
			media.ErrUnsupported, main.Frames, s.written, s.format.names[0])
	}
	for _, run := range s.runs {
		packet, err := main.Index.Packet(run.frame)
		if err != nil {
			return err
		}
		wanted, got := run.picture, packet.Description.Picture
		if wanted.Unpadded() != got.Unpadded() || !slices.Equal(wanted.Layout.Planes(), got.Layout.Planes()) {
			s.Account.Lose(valuesKey(s.source.Main), account.Changed, "%s is written, and is read back as %s",
				pictureInWords(wanted), pictureInWords(got))
		}
		s.reviewLabels(wanted, got)
		s.reviewBoxes(wanted, got)
	}
	return nil
}

func pictureInWords(p *media.Picture) string {
	return fmt.Sprintf("%dx%d %v", p.Unpadded().Dx(), p.Unpadded().Dy(), p.Layout)
}

func (s *rasterSink) reviewLabels(written, got *media.Picture) {
	wanted := *written
	if labels.States(&wanted, labels.NameColour) && isColourImplied(&wanted, got) {
		wanted.Colour = got.Colour
		s.Account.Record(source.LabelKey(labels.NameColour), account.Changed)
	}
	s.compareLabels(&wanted, got)
	for _, m := range labels.Compare(&wanted, got) {
		if m.First == labels.Absent {
			key := source.LabelKey(m.Name)
			s.Account.NoteOf(key, "the input states no %s, and the output says %s", m.Name, m.Second)
		}
	}
}

// isColourImplied reports whether an image that states no primaries or transfer is shown in the wanted colour.
func isColourImplied(wanted, got *media.Picture) bool {
	a, b := labels.Colour(wanted), labels.Colour(got)
	statesNone := b.Primaries == media.PrimariesUnspecified && b.Transfer == media.TransferUnspecified
	isSameMatrix := a.Matrix == b.Matrix || hasMatrixOfJPEG(wanted) && hasMatrixOfJPEG(got)
	return a != b && statesNone && isSameMatrix && a.FullRange == b.FullRange && passesForSRGB(wanted)
}

// reviewBoxes looks for the boxes of a picture as its plan has left them, which may not be as the input has them.
func (s *rasterSink) reviewBoxes(wanted, got *media.Picture) {
	var lost []account.Key
	for _, b := range labels.OtherBoxes(wanted) {
		key := source.BoxKey(s.source.Main.ID, b)
		isThere := slices.ContainsFunc(got.Boxes, func(other media.Box) bool { return other.Type == b.Type })
		if !isThere && s.Account.Fate(key) != account.Dropped {
			lost = append(lost, key)
		}
	}
	s.Account.Drop(whyNotKept, lost...)
}

// reviewRate looks for the times of the frames, of which an image file has at most a rate.
func (s *rasterSink) reviewRate(output *source.Stream) {
	input := s.source.Main
	// A trial of the first frame speaks for the rest.
	hasSeveral := s.written > 1 || s.takesAllFrames() && s.Timeline.Total() > 1
	if input.Timeless || !hasSeveral {
		return
	}
	key := account.Key{Kind: account.Other, Track: input.ID, Name: "the frame rate"}
	switch {
	case output.Timeless && (s.numbered || output.Rate.Equal(input.Rate) && !s.clock.isUneven):
		// Whoever asks for numbered images expects to give their rate when they are read.
		// And a rate that reading assumes anyway may have been assumed in the first place.
		s.Account.Record(key, account.Dropped)
		s.Account.NoteOf(key, "the output does not state the frame rate, which is %v", input.Rate)
	case output.Timeless:
		s.Account.Lose(key, account.Dropped, "the output does not keep the frame rate (%v)", input.Rate)
	case s.clock.isUneven:
		s.Account.Lose(key, account.Changed,
			"the frames do not come at a steady rate, and the output only says %v a second", output.Rate)
	case !output.Rate.Equal(input.Rate):
		s.Account.Lose(key, account.Changed,
			"the output does not keep the frame rate: %v becomes %v", input.Rate, output.Rate)
	}
}

func (s *rasterSink) reviewTimecode(got *source.Timecode) {
	timecodes := s.clock.timecodes
	if len(timecodes.Runs) == 0 {
		s.compareTimecodes(nil, got)
		return
	}
	s.compareTimecodes(&timecodes.Runs[0].Timecode, got)
	// The files may also count otherwise than their rate, as for 50 frames with a timecode of 25.
	runsOn := len(timecodes.Runs) == 1 && (got == nil || got.Format.Format(got.Frame+s.written-1) == s.clock.timecode())
	if runsOn || s.written == 1 {
		return
	}
	// A sequence is read with its first timecode only, so the others cannot be compared.
	s.Account.Record(source.TimecodeJumps, account.Changed)
	s.Account.NoteOf(source.TimecodeJumps, "each file has its own frame's timecode, and those do not count on evenly")
	if timecodes.Stream != nil {
		s.Account.Record(account.TrackKey(timecodes.Stream.ID), account.Changed)
	}
}

// reviewMetadata finds the items that the output has with other bytes.
func (s *rasterSink) reviewMetadata(output *source.Source) error {
	input := source.Listing{Source: s.source, Streams: []*source.Stream{s.source.Main}, IsDropped: s.Account.Lost}
	for _, m := range source.MatchHoldings(input, source.Listing{Source: output, Streams: output.Streams}) {
		if m.Kind != account.Item || m.Differs() || !m.Matters() {
			continue
		}
		wanted, err := m.First.Data.Bytes()
		if err != nil {
			return err
		}
		got, err := m.Second.Data.Bytes()
		if err != nil {
			return err
		}
		if !slices.Equal(wanted, got) {
			s.Account.Lose(m.Key, account.Changed, "the output does not keep %s as it is", m.First.Words)
		}
	}
	return nil
}
