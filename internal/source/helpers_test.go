package source

import (
	"bytes"
	"context"
	"errors"
	"io"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/codec"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// fakeCodecs decodes any input to its streams, which have no samples. It notes what it is asked.
type fakeCodecs struct {
	streams []codec.Stream
	tags    []media.Tag
	request codec.DecodeRequest
}

func (f *fakeCodecs) Decode(_ context.Context, request codec.DecodeRequest) (codec.Decoder, error) {
	f.request = request
	if len(f.streams) == 0 {
		return nil, media.ErrUnsupported
	}
	return f, nil
}

func (f *fakeCodecs) Movie() media.Movie               { return media.Movie{Metadata: media.Metadata{Tags: f.tags}} }
func (f *fakeCodecs) Streams() []codec.Stream          { return f.streams }
func (f *fakeCodecs) Next() (int, media.Packet, error) { return 0, media.Packet{}, io.EOF }
func (f *fakeCodecs) Close() error                     { return nil }

func picture(layout string, width, height int) *media.Picture {
	return media.NewPicture(pixfmt.MustParse(layout), width, height)
}

func decodedStream(id media.TrackID, coding string, handler media.FourCC, d media.Description) codec.Stream {
	track := media.Track{ID: id, Handler: handler, Timescale: 25, Descriptions: []*media.Description{&d}}
	return codec.Stream{Track: track, Coding: coding, Rate: media.Rational{Num: 25, Den: 1}}
}

func decodedVideo(id media.TrackID) codec.Stream {
	return decodedStream(id, "h264", media.HandlerVideo, media.Description{Picture: picture("yuv420p", 4, 2)})
}

func decodedSound(id media.TrackID) codec.Stream {
	return decodedStream(id, "aac", media.HandlerSound, media.Description{Sound: &media.Sound{}})
}

var (
	videoTrack = kit.Track{Entry: kit.Visual("2vuy", 2, 1), Samples: [][]byte{[]byte("abcd"), []byte("efgh")}}
	codedTrack = kit.Track{Entry: kit.Visual("avc1", 4, 2), Samples: [][]byte{{1}}}
	pcmTrack   = kit.Track{Handler: "soun", Entry: kit.Sound("twos", 1, 16, 25), Samples: [][]byte{{1, 2}}}
	aacTrack   = kit.Track{Handler: "soun", Entry: kit.Sound("mp4a", 1, 16, 25), Samples: [][]byte{{1, 2, 3}}}
)

// inputOf opens content as a file of a name, or through a pipe if that is "-".
func inputOf(t *testing.T, name string, content []byte) *Input {
	t.Helper()
	if name != "-" {
		name = kit.Save(t, name, content)
	}
	in, err := Open(t.Context(), name, bytes.NewReader(content))
	require.NoError(t, err)
	t.Cleanup(in.Close)
	return in
}

func sourceOf(t *testing.T, name string, content []byte, options Options, request Request) (*Source, error) {
	t.Helper()
	src, err := New(t.Context(), inputOf(t, name, content), options, request, account.Unheard())
	t.Cleanup(src.Close)
	return src, err
}

func namesOf(src *Source) (names []string) {
	for _, s := range src.Streams {
		names = append(names, s.String())
	}
	return names
}

// dataOf returns the data of each sample that is left in a stream's reader.
func dataOf(s *Stream) (samples []string, err error) {
	for {
		var sample Sample
		if err := s.Reader.Read(&sample); errors.Is(err, io.EOF) {
			return samples, nil
		} else if err != nil {
			return samples, err
		}
		data, err := sample.Data.Bytes()
		if err != nil {
			return samples, err
		}
		samples = append(samples, string(data))
	}
}
