package view

import (
	"bytes"
	"cmp"
	"crypto/md5"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
)

// stored is a track to be written.
type stored struct {
	media.Track
	packets []media.Packet
}

func packet(d *media.Description, duration uint32, count int64, data []byte) media.Packet {
	sample := media.Sample{Description: d, Duration: duration, Size: int64(len(data)) / count}
	return media.Packet{Sample: sample, Count: count, Data: media.DataOf(data)}
}

// video has NTSC's rate.
func video(p *media.Picture, frames ...[]byte) stored {
	d := &media.Description{Picture: p}
	s := stored{Track: media.Track{Handler: media.HandlerVideo, Timescale: 30000}}
	s.Descriptions = []*media.Description{d}
	for _, frame := range frames {
		s.packets = append(s.packets, packet(d, 1001, 1, frame))
	}
	return s
}

func picture(layout string, width, height int) *media.Picture {
	return media.NewPicture(pixfmt.MustParse(layout), width, height)
}

func noiseOf(p *media.Picture, seed int) []byte {
	return testkit.NoiseFrame(uint64(seed), p.Layout, p.Width, p.Height)
}

// counting has grey frames of one pixel, whose values are their numbers.
func counting(frames int) stored {
	var values [][]byte
	for n := range frames {
		values = append(values, []byte{byte(n)})
	}
	return video(picture("gray", 1, 1), values...)
}

// pcm has chunks of 1000 instants, which end with no frame.
func pcm(format media.Sound, data []byte) stored {
	d := &media.Description{Sound: &format}
	s := stored{Track: media.Track{Handler: media.HandlerSound, Timescale: uint32(format.Rate)}}
	s.Descriptions = []*media.Description{d}
	for len(data) > 0 {
		size := min(len(data), 1000*format.FrameSize())
		s.packets = append(s.packets, packet(d, 1, int64(size/format.FrameSize()), data[:size]))
		data = data[size:]
	}
	return s
}

var stereo = media.Sound{Rate: 48000, Channels: 2, Bits: 16, LittleEndian: true}

// movie returns an MP4 file, whose edits count milliseconds. The tracks take turns with their packets.
func movie(t testing.TB, tracks ...stored) []byte {
	t.Helper()
	var file testkit.Memory
	w := mux.NewWriter(&file, mux.Options{Movie: media.Movie{Timescale: 1000}})
	var written []*mux.Track
	most := 0
	for _, s := range tracks {
		track, err := w.AddTrack(s.Track)
		require.NoError(t, err)
		written = append(written, track)
		most = max(most, len(s.packets))
	}
	for n := range most {
		for i, s := range tracks {
			if n < len(s.packets) {
				require.NoError(t, written[i].WritePacket(s.packets[n]))
			}
		}
	}
	require.NoError(t, w.Close())
	return file.Bytes
}

// opened is a view, and what was said of it.
type opened struct {
	*View
	account *account.Account
}

func open(t testing.TB, file []byte, options Options) opened {
	t.Helper()
	a := account.New(nil, false)
	v, err := New(t.Context(), source.OfReader("in.mp4", bytes.NewReader(file), int64(len(file))), options, a)
	require.NoError(t, err)
	t.Cleanup(v.Close)
	return opened{View: v, account: a}
}

func (o opened) bytes(t testing.TB) []byte {
	t.Helper()
	all, err := media.Data{Source: o, Size: o.Size()}.Bytes()
	require.NoError(t, err)
	return all
}

// saved returns the path of a copy, for FFmpeg to judge.
func (o opened) saved(t testing.TB) string {
	t.Helper()
	return testkit.Save(t, "view", o.bytes(t))
}

// losses returns the warnings of what is not shown exactly, one on a line.
func (o opened) losses() string {
	var lines []string
	for _, w := range o.account.Warnings() {
		if w.Loss {
			lines = append(lines, w.Message)
		}
	}
	return strings.Join(lines, "\n")
}

func digest(data ...[]byte) string { return fmt.Sprintf("%x", md5.Sum(bytes.Join(data, nil))) }

// digestsByStream returns FFmpeg's digest of each frame of each picture.
func digestsByStream(t testing.TB, path string) map[string][]string {
	t.Helper()
	all := map[string][]string{}
	out := testkit.FFmpeg(t, testkit.AsStored()+" -i "+path+" -map 0:v -fps_mode passthrough -f framemd5 -")
	for line := range strings.Lines(out) {
		if stream, rest, _ := strings.Cut(line, ","); !strings.HasPrefix(line, "#") {
			all[stream] = append(all[stream], testkit.Digests(rest)...)
		}
	}
	return all
}

// facts are what ffprobe says of a stream, a packet or a file, with those of its side data and its tags.
type facts map[string]string

func (f *facts) UnmarshalJSON(text []byte) error {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(text, &fields); err != nil {
		return err
	}
	var nested struct {
		Tags     facts
		SideData []facts `json:"side_data_list"`
	}
	err := json.Unmarshal(text, &nested)
	*f = facts{}
	for _, inner := range append(nested.SideData, nested.Tags) {
		for key, value := range inner {
			(*f)[key] = value
		}
	}
	for key, value := range fields {
		(*f)[key] = cmp.Or((*f)[key], strings.Trim(string(value), `"`))
	}
	return err
}

// has checks some facts, given as keys and values in turn.
func (f facts) has(t testing.TB, pairs ...string) {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		require.Equal(t, pairs[i+1], f[pairs[i]], "%s of stream %s", pairs[i], f["index"])
	}
}

type probed struct {
	Streams, Packets []facts
	Format           facts
}

func probe(t testing.TB, path string, options ...string) (p probed) {
	t.Helper()
	args := append([]string{"-v", "error", "-of", "json", "-show_streams", "-show_format", path}, options...)
	require.NoError(t, json.Unmarshal([]byte(testkit.Run(t, "ffprobe", args...)), &p))
	return p
}

func pause(milliseconds int64) media.Edit {
	return media.Edit{Duration: milliseconds, MediaTime: media.EmptyEdit, Rate: media.NormalRate}
}

func show(from, milliseconds int64) media.Edit {
	return media.Edit{Duration: milliseconds, MediaTime: from, Rate: media.NormalRate}
}

func edited(s stored, edits ...media.Edit) stored {
	s.Edits = edits
	return s
}
