//go:build cgo

package bindings

import (
	"bytes"
	"fmt"
	"image"
	"io"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/pixelchoice"
	"github.com/uncv-go/uncv/internal/reference"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
	"github.com/uncv-go/uncv/transcode"
)

// rawFrame returns a picture in a pixel format, and a frame of it.
func rawFrame(f pixfmt.PixelFormat, size image.Point) (*media.Picture, []byte) {
	p := media.NewPicture(f.Layout, size.X, size.Y)
	if f.Layout.Has(pixfmt.Palette) {
		var entries [256]uint32
		for i := range entries {
			entries[i] = pixelchoice.OpaqueBlack | uint32(i*0x010305)&0xFFFFFF
		}
		p.Extensions = paletteExtensions(&entries)
	}
	planes := reference.Unpack(p.Layout, p.Width, p.Height, kit.NoiseFrame(1, p.Layout, p.Width, p.Height))
	if f.ChromaReplicated {
		clear(planes[1])
		clear(planes[2])
	}
	return p, reference.Pack(p.Layout, p.Width, p.Height, planes)
}

// throughRawVideo writes a frame twice, and returns the second as FFmpeg's libraries read it.
func throughRawVideo(
	t *testing.T, path string, f pixfmt.PixelFormat, p *media.Picture, frame []byte,
) (*media.Picture, []byte, error) {
	t.Helper()
	stream := transcode.Stream{PixelFormat: f, Rate: media.Rational{Num: 25, Den: 1}, Steady: true}
	stream.Handler = media.HandlerVideo
	stream.Timescale = 25
	stream.Descriptions = []*media.Description{{Picture: p}}
	request := transcode.EncodeRequest{Path: path, Codec: codecRaw, Threads: 1, Streams: []transcode.Stream{stream}}
	e, err := Codecs{}.Encode(t.Context(), request)
	if err != nil {
		return nil, nil, err
	}
	defer func() { assert.NoError(t, e.Close()) }()
	for n := range int64(2) {
		require.NoError(t, e.WriteFrame(0, media.Sample{Time: n, Duration: 1}, func(to io.WriterAt) error {
			_, err := to.WriteAt(frame, 0)
			return err
		}))
	}
	require.NoError(t, e.Finish())

	written := bytes.NewReader(kit.Load(t, path))
	d, err := Codecs{}.Decode(t.Context(), transcode.DecodeRequest{Reader: written, Threads: 1})
	if err != nil {
		return nil, nil, err
	}
	defer func() { assert.NoError(t, d.Close()) }()
	var packet media.Packet
	for range 2 {
		if _, packet, err = d.Next(); err != nil {
			return nil, nil, err
		}
	}
	data, err := packet.Data.Bytes()
	return packet.Description.Picture, data, err
}

// shownValues returns the values of a frame without its padding, plane by plane.
func shownValues(p *media.Picture, frame []byte) (values []byte) {
	planes := reference.Unpack(p.Layout, p.Width, p.Height, frame)
	for i, kind := range p.Layout.Planes() {
		stride := kind.Bounds(p.Bounds()).Dx() * kind.ValueSize()
		shown := kind.Bounds(p.Unpadded())
		for y := range shown.Dy() {
			values = append(values, planes[i][y*stride:][:shown.Dx()*kind.ValueSize()]...)
		}
	}
	return values
}

func TestEveryRawFormatOnOfferIsReadBack(t *testing.T) {
	folder := t.TempDir()
	for _, name := range []string{"a.mov", "a.avi", "a.mkv", "a.nut", "a.asf"} {
		path := filepath.Join(folder, name)
		offer, err := Codecs{}.Offer(transcode.EncodeRequest{Path: path, Codec: codecRaw})
		require.NoError(t, err)
		require.NotEmpty(t, offer.PixelFormats, name)
		for _, f := range offer.PixelFormats {
			// Containers pad the rows of some widths.
			for _, size := range []image.Point{{16, 4}, {5, 3}} {
				p, frame := rawFrame(f, size)
				got, data, err := throughRawVideo(t, path, f, p, frame)
				what := fmt.Sprint(name, " ", f.Name, " ", size)
				if assert.NoError(t, err, what) && assert.Equal(t, p.Layout.Planes(), got.Layout.Planes(), what) {
					assert.Equal(t, shownValues(p, frame), shownValues(got, data), what)
					assert.Equal(t, p.Palette, got.Palette, what)
				}
			}
		}
	}
}
