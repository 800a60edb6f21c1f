package sink

import (
	"cmp"
	"context"
	"errors"
	"io"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/source"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// fakeCodecs is an encoder of some pixel formats, which keeps what it is given.
type fakeCodecs struct {
	formats []string
	still   bool
	noSound bool
	request codec.EncodeRequest
	frames  [][]byte
}

func (f *fakeCodecs) Offer(codec.EncodeRequest) (codec.Offer, error) {
	offer := codec.Offer{Codec: "fake", Still: f.still}
	for _, name := range f.formats {
		format, _ := pixfmt.LookupPixelFormat(name)
		offer.PixelFormats = append(offer.PixelFormats, format)
	}
	return offer, nil
}

func (f *fakeCodecs) Encode(_ context.Context, request codec.EncodeRequest) (codec.Encoder, error) {
	f.request = request
	return f, nil
}

func (f *fakeCodecs) Carries(stream int) bool {
	return !f.noSound || f.request.Streams[stream].Handler != media.HandlerSound
}

func (f *fakeCodecs) WriteFrame(_ int, s media.Sample, fill func(io.WriterAt) error) error {
	frame := kit.Memory{Bytes: make([]byte, s.Size)}
	err := fill(&frame)
	f.frames = append(f.frames, frame.Bytes)
	return err
}

func (f *fakeCodecs) WritePacket(int, media.Packet) error { return nil }
func (f *fakeCodecs) Finish() error                       { return nil }
func (f *fakeCodecs) Close() error                        { return nil }

// capture has two frames of 2x1 2vuy with an aspect and an unknown box, sound and a timecode.
func capture() []byte {
	entry := kit.Visual("2vuy", 2, 1, kit.Box("pasp", kit.U32(10, 11)), kit.Box("odd!"))
	timecode := kit.Box("tmcd", kit.U32(0, 1, 0, 0, 25, 1, 25<<24))
	return kit.Movie(
		kit.Track{Entry: entry, Samples: [][]byte{[]byte("uAvB"), []byte("wCxD")}},
		kit.Track{Handler: "soun", Entry: kit.Sound("twos", 1, 16, 25), Samples: [][]byte{{1, 2}, {3, 4}}},
		kit.Track{Handler: "tmcd", Entry: timecode, Samples: [][]byte{kit.U32(26)}, Duration: 2},
	)
}

func sourceOf(t *testing.T, content []byte) *source.Source {
	t.Helper()
	in := &source.Input{Name: "in", Data: media.DataOf(content)}
	src, err := source.New(t.Context(), in, source.Options{}, source.Request{}, account.Unheard())
	require.NoError(t, err)
	t.Cleanup(src.Close)
	return src
}

// result is a sink that has been through all its steps.
type result struct {
	Sink
	path    string
	account *account.Account
}

// lost lists the words of the entries that were not kept.
func (r result) lost() (words []string) {
	for _, e := range r.account.Entries() {
		if e.Fate != account.Kept {
			words = append(words, cmp.Or(e.Words, string(e.Kind)))
		}
	}
	return words
}

// write takes so many frames of a source, or all, to a new file.
func write(t *testing.T, src *source.Source, frames int64, options Options) (result, error) {
	t.Helper()
	format, err := Choose(&options)
	require.NoError(t, err)
	line, err := timeline.New(src, timeline.Options{Selection: timeline.Selection{Frames: frames}})
	require.NoError(t, err)
	job := Job{Timeline: line, Account: account.Unheard(), Pool: plan.NewPool(t.Context(), 2, nil)}
	r := result{Sink: format.New(job), path: filepath.Join(t.TempDir(), options.Path), account: job.Account}
	defer r.Close()
	defer job.Pool.Close()

	if err := job.Settle(r.Sink); err != nil {
		return r, err
	}
	err = r.Start(t.Context(), Place{Path: r.path, Reopen: func() (*source.Input, error) {
		return source.Open(t.Context(), r.path, nil)
	}})
	for err == nil {
		var sample *source.Sample
		if sample, err = line.Next(); err == nil {
			_, err = r.Write(sample)
		}
	}
	if !errors.Is(err, io.EOF) && !errors.Is(err, ErrFull) {
		return r, err
	}
	require.NoError(t, job.Pool.Wait())
	return r, r.Finish()
}
