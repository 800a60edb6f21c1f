package timeline

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// script is a reader and an index of packets in memory.
type script struct {
	samples []source.Sample
	next    int64
}

func (s *script) Read(sample *source.Sample) error {
	if s.next >= int64(len(s.samples)) {
		return io.EOF
	}
	*sample = s.samples[s.next]
	s.next++
	return nil
}

func (s *script) Packet(n int64) (media.Packet, error) { return s.samples[n].Packet, nil }
func (s *script) SkipTo(n int64)                       { s.next = n }
func (s *script) Duration() int64                      { return s.samples[len(s.samples)-1].End() }

func (s *script) SampleAt(time int64) int64 {
	var n int64
	for n < int64(len(s.samples)) && s.samples[n].End() <= time {
		n++
	}
	return n
}

// stream returns a stream of 100 ticks a second whose packets lie end to end.
// Each has count samples of one duration, and is given by its data.
func stream(name string, d *media.Description, duration uint32, count int64, packets ...string) *source.Stream {
	s := &source.Stream{}
	s.Name = name
	s.Timescale = 100
	s.Descriptions = []*media.Description{d}
	s.Frames = int64(len(packets))
	reader := &script{}
	for i, data := range packets {
		sample := media.Sample{
			Description: d,
			Time:        int64(i) * count * int64(duration),
			Duration:    duration,
			Size:        int64(len(data)) / count,
		}
		packet := media.Packet{Sample: sample, Count: count, Data: media.DataOf([]byte(data))}
		reader.samples = append(reader.samples, source.Sample{Stream: s, Packet: packet})
	}
	s.Reader = reader
	s.Index = reader
	return s
}

// video has four frames, A to D, of 4 ticks each.
func video() *source.Stream {
	picture := media.NewPicture(pixfmt.MustParse("gray"), 1, 1)
	s := stream("video", &media.Description{Picture: picture}, 4, 1, "A", "B", "C", "D")
	s.Handler = media.HandlerVideo
	s.Rate = media.Rational{Num: 25, Den: 1}
	s.IsMain = true
	return s
}

// pcm has 16 instants of a tick each, in packets that do not end with the frames.
func pcm() *source.Stream {
	s := stream("pcm", &media.Description{Sound: &media.Sound{}}, 1, 8, "abcdefgh", "ijklmnop")
	s.Handler = media.HandlerSound
	return s
}

// codedSound has six packets of 3 ticks.
func codedSound() *source.Stream {
	s := stream("aac", &media.Description{Entry: &media.Box{}}, 3, 1, "u", "v", "w", "x", "y", "z")
	s.Handler = media.HandlerSound
	return s
}

var timecodeFormat = &media.Timecode{Timescale: 25, FrameDuration: 1, FramesPerSecond: 25}

// jumpingTimecode starts at frame 10, and jumps to frame 50 with frame C.
func jumpingTimecode() *source.Stream {
	s := stream("tmcd", &media.Description{Timecode: timecodeFormat}, 8, 1, "\x00\x00\x00\x0a", "\x00\x00\x00\x32")
	s.Handler = media.HandlerTimecode
	return s
}

func decodedFrom(coding string, s *source.Stream) *source.Stream {
	s.Coding = coding
	return s
}

func edited(s *source.Stream, edits ...media.Edit) *source.Stream {
	s.Edits = edits
	return s
}

func pause(duration int64) media.Edit {
	return media.Edit{Duration: duration, MediaTime: media.EmptyEdit, Rate: media.NormalRate}
}

func show(from, duration int64) media.Edit {
	return media.Edit{Duration: duration, MediaTime: from, Rate: media.NormalRate}
}

// indexed returns a source whose streams each have a reader. The first is the main one.
func indexed(streams ...*source.Stream) *source.Source {
	src := &source.Source{Name: "in", Streams: streams, Main: streams[0], Movie: media.Movie{Timescale: 100}}
	for i, s := range streams {
		s.ID = media.TrackID(i + 1)
		src.Readers = append(src.Readers, s.Reader)
	}
	return src
}

// decoded returns a source with one reader and no index, which gives the main stream last of all.
func decoded(streams ...*source.Stream) *source.Source {
	src := indexed(streams...)
	shared := &script{}
	for _, s := range slices.Backward(streams) {
		own, _ := s.Reader.(*script)
		shared.samples = append(shared.samples, own.samples...)
		s.Reader = shared
		s.Index = nil
		s.Times = source.ShownTimes
		s.Transient = true
	}
	src.Readers = []source.Reader{shared}
	src.Movie.Timescale = 0
	return src
}

// decodedTracks returns a source as it is if its tracks come from one decoder, which leaves their edits to us.
func decodedTracks(stored *source.Source) *source.Source {
	var streams []*source.Stream
	for _, coded := range stored.Streams {
		s := *coded
		s.Coded = coded
		own, _ := coded.Reader.(*script)
		samples := slices.Clone(own.samples)
		for i := range samples {
			samples[i].Stream = &s
		}
		s.Reader = &script{samples: samples}
		s.Replay = func() (source.Reader, error) { return &script{samples: samples}, nil }
		streams = append(streams, &s)
	}
	src := decoded(streams...)
	src.Movie = stored.Movie
	for _, s := range streams {
		s.Times = source.StoredTimes
	}
	return src
}

// playedOf is [played] for one stream. PCM without a gap is one sample, and its silence is underscores.
func playedOf(t *testing.T, line *Timeline, stream *source.Stream) (samples []string) {
	t.Helper()
	var from, to int64
	var shown string
	for {
		s, err := line.Next()
		if errors.Is(err, io.EOF) {
			return samples
		}
		require.NoError(t, err)
		if s.Stream != stream {
			continue
		}
		data, err := s.Data.Bytes()
		require.NoError(t, err)
		if stream.IsPCM() && len(samples) > 0 && s.Time == to {
			samples = samples[:len(samples)-1]
		} else {
			from = s.Time
			shown = ""
		}
		shown += strings.ReplaceAll(string(data), "\x00", "_")
		to = s.End()
		samples = append(samples, fmt.Sprintf("%d %s %d", from, shown, to))
	}
}

// played returns each sample as its time, its data and its end: "4 efgh 8".
func played(t *testing.T, line *Timeline) (samples []string) {
	t.Helper()
	for {
		s, err := line.Next()
		if errors.Is(err, io.EOF) {
			return samples
		}
		require.NoError(t, err)
		data, err := s.Data.Bytes()
		require.NoError(t, err)
		shown := string(data)
		if s.Stream.IsTimecode() {
			shown = fmt.Sprintf("#%d", data[3])
		}
		samples = append(samples, fmt.Sprintf("%d %s %d", s.Time, shown, s.End()))
	}
}

func cutOf(t *testing.T, src *source.Source, start, frames int64) *Timeline {
	t.Helper()
	line, err := New(src, Options{Selection: Selection{Start: Position{Frame: start}, Frames: frames}})
	require.NoError(t, err)
	return line
}
