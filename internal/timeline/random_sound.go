package timeline

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// Sound reads any part of the PCM that a timeline shows of a stream, with silence in
// its pauses. Instants count from the timeline's zero. Many goroutines may use it.
type Sound struct {
	// Rate is the instants in a second.
	Rate uint32
	// From is the first instant that is heard, and To the one after the last.
	From, To int64

	stream      *source.Stream
	instantSize int64
	silence     byte
	// spans are in instants.
	spans []span
	// pieces find the stored instants. Without any, each is a sample of its own.
	pieces []piece
	// stored counts those instants.
	stored int64
}

// piece is samples that lie one after the other. Silence fills the time to the next piece.
type piece struct{ instant, sample int64 }

// Sound indexes a stream of PCM. The timeline must not be cut.
func (t *Timeline) Sound(stream *source.Stream) (*Sound, error) {
	format := stream.Descriptions[0].Sound
	differs := func(d *media.Description) bool { return d.Sound == nil || d.Sound.String() != format.String() }
	if stream.Index == nil || slices.ContainsFunc(stream.Descriptions, differs) {
		return nil, fmt.Errorf("%w: its format changes on the way", media.ErrUnsupported)
	}
	rate, err := RateOf(format)
	if err != nil {
		return nil, err
	}
	s := &Sound{
		Rate:        rate,
		stream:      stream,
		instantSize: int64(format.FrameSize()),
		silence:     silentByte(format),
	}
	if err := s.findInstants(); err != nil {
		return nil, err
	}
	s.place(t.tracks[stream].placed, Nearest(t.from, t.main.Timescale, s.Rate))
	return s, nil
}

// RateOf returns the whole number of instants in a second of some PCM.
func RateOf(format *media.Sound) (uint32, error) {
	if format.Rate < 1 || format.Rate > math.MaxInt32 {
		return 0, fmt.Errorf("%w: a rate of %g Hz", media.ErrUnsupported, format.Rate)
	}
	return uint32(math.Round(format.Rate)), nil
}

// afterPause returns the first instant of a sample that has a time, given the instant after the samples before it.
func afterPause(instant, time int64, timescale, rate uint32) int64 {
	// A sample's time may be rounded to a tick either way, which is no pause.
	if instant < Nearest(time-2, timescale, rate) {
		return Nearest(time, timescale, rate)
	}
	return instant
}

// findInstants goes through the index only if it must, because a long capture has a million chunks.
func (s *Sound) findInstants() error {
	first, err := s.stream.Index.Packet(0)
	if err != nil {
		return err
	}
	if rate := s.stream.Rate; s.stream.Steady && first.Size == s.instantSize && rate.Den == 1 {
		// Where the two disagree, it is the index that keeps sound and picture together.
		s.Rate = uint32(rate.Num)
		s.stored = s.stream.Frames
		return nil
	}
	for n := int64(0); n < s.stream.Frames; {
		p, err := s.stream.Index.Packet(n)
		if err != nil {
			return err
		}
		s.stored = afterPause(s.stored, p.Time, s.stream.Timescale, s.Rate)
		s.pieces = append(s.pieces, piece{instant: s.stored, sample: n})
		s.stored += p.Data.Size / s.instantSize
		n += max(p.Count, 1)
	}
	return nil
}

// place turns a mapping into instants.
func (s *Sound) place(m mapping, origin int64) {
	for _, each := range m {
		in := span{
			shownFrom:  ticks(each.shown, s.Rate) - origin,
			storedFrom: ticks(each.stored, s.Rate),
			rate:       each.rate,
		}
		// Sound that stands still is silence.
		if each.rate == 0 || in.storedFrom >= s.stored {
			continue
		}
		left := ticks(float64(s.stored-in.storedFrom)/each.rate, 1)
		in.shownTo = min(ticks(each.shownEnd(), s.Rate)-origin, in.shownFrom+left)
		if in.shownTo > max(in.shownFrom, 0) {
			s.spans = append(s.spans, in)
		}
	}
	if len(s.spans) > 0 {
		s.From = max(s.spans[0].shownFrom, 0)
		s.To = s.spans[len(s.spans)-1].shownTo
	}
}

// Read fills p, which has room for a whole number of instants, from one on.
func (s *Sound) Read(p []byte, instant int64) error {
	for len(p) > 0 {
		count, err := s.readSome(p, instant)
		if err != nil {
			return err
		}
		p = p[count*s.instantSize:]
		instant += count
	}
	return nil
}

// readSome reads at least one instant, and returns how many.
func (s *Sound) readSome(p []byte, instant int64) (int64, error) {
	i := sort.Search(len(s.spans), func(i int) bool { return s.spans[i].shownTo > instant })
	if i == len(s.spans) {
		return s.pause(p, unknown), nil
	}
	in := s.spans[i]
	switch into := instant - in.shownFrom; {
	case into < 0:
		return s.pause(p, -into), nil
	case in.rate == 1:
		return s.readStored(s.upTo(p, in.shownTo-instant), in.storedFrom+into)
	default:
		// At another speed, instants are repeated or skipped.
		return s.readStored(s.upTo(p, 1), in.storedFrom+int64(float64(into)*in.rate))
	}
}

// readStored is [Sound.readSome] for a stored instant.
func (s *Sound) readStored(p []byte, instant int64) (int64, error) {
	if instant < 0 || instant >= s.stored {
		return s.pause(p, 1), nil
	}
	within := piece{instant: instant, sample: instant}
	end := s.stored
	if s.pieces != nil {
		next := sort.Search(len(s.pieces), func(i int) bool { return s.pieces[i].instant > instant })
		within = s.pieces[max(next-1, 0)]
		if next < len(s.pieces) {
			end = s.pieces[next].instant
		}
	}
	packet, err := s.stream.Index.Packet(within.sample)
	if err != nil {
		return 0, err
	}
	skipped := instant - within.instant
	left := packet.Data.Size/s.instantSize - skipped
	if skipped < 0 || left <= 0 {
		return s.pause(p, end-instant), nil
	}
	p = s.upTo(p, left)
	_, err = packet.Data.ReadAt(p, skipped*s.instantSize)
	return int64(len(p)) / s.instantSize, err
}

// upTo shortens p to so many instants, if it has room for more.
func (s *Sound) upTo(p []byte, instants int64) []byte {
	return p[:min(int64(len(p))/s.instantSize, instants)*s.instantSize]
}

// pause fills p with up to so many instants of silence, and returns how many.
func (s *Sound) pause(p []byte, instants int64) int64 {
	p = s.upTo(p, instants)
	for i := range p {
		p[i] = s.silence
	}
	return int64(len(p)) / s.instantSize
}
