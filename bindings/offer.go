//go:build cgo

package bindings

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/pixfmt"
	"github.com/uncv-go/uncv/transcode"
)

// choice is the container and the video encoder that a request means.
type choice struct {
	muxer av.Muxer
	codec *astiav.Codec
}

func wrong(format string, args ...any) error {
	return fmt.Errorf("%w: %s", transcode.ErrOptions, fmt.Sprintf(format, args...))
}

func choose(r transcode.EncodeRequest) (c choice, err error) {
	name, found := "output"+strings.ToLower(filepath.Ext(r.Path)), false
	if c.muxer, found = av.FindMuxer(strings.ToLower(r.Format), name); !found {
		return c, wrong("there is no output format %q", cmp.Or(r.Format, filepath.Ext(r.Path)))
	}
	if r.Format != "" && c.muxer.Is("image2") && r.Format != "image2" {
		name = "output." + strings.ToLower(r.Format)
	}
	if r.AudioCodec != "" {
		if _, err := findEncoder(r.AudioCodec, astiav.MediaTypeAudio, c.muxer); err != nil {
			return c, err
		}
	}
	switch {
	case r.Codec != "":
		c.codec, err = findEncoder(r.Codec, astiav.MediaTypeVideo, c.muxer)
	case c.muxer.Is("matroska"):
		c.codec = av.FindEncoder("ffv1")
	case c.muxer.Is("nut") && r.Format != "":
		c.codec = av.FindEncoder("rawvideo")
	default:
		c.codec = astiav.FindEncoder(c.muxer.DefaultCodec(name, astiav.MediaTypeVideo))
	}
	if err == nil && (c.codec == nil || c.codec.ID().MediaType() != astiav.MediaTypeVideo) {
		err = wrong("%s holds no video, or this FFmpeg has no encoder for it", c.muxer.Name())
	}
	return c, err
}

func findEncoder(name string, kind astiav.MediaType, muxer av.Muxer) (*astiav.Codec, error) {
	codec := av.FindEncoder(strings.ToLower(strings.TrimSpace(name)))
	if codec == nil || codec.ID().MediaType() != kind {
		return nil, wrong("FFmpeg %s has no %v encoder %q", Version(), kind, name)
	}
	// Matroska takes any video under a Windows tag, but does not say so.
	if holds, known := muxer.Holds(codec.ID()); known && !holds && !muxer.Is("matroska") {
		return nil, wrong("%s cannot hold %s", muxer.Name(), codec.Name())
	}
	return codec, nil
}

// Offer implements [transcode.Codecs].
func (Codecs) Offer(request transcode.EncodeRequest) (transcode.Offer, error) {
	c, err := choose(request)
	if err != nil {
		return transcode.Offer{}, err
	}
	return transcode.Offer{
		Codec: c.codec.Name(), PixelFormats: c.pixelFormats(), Still: c.muxer.Is("image2"),
		SingleVideo: !c.muxer.Is("matroska", "webm", "nut", "mov", "mp4", "avi", "mpegts", "asf"),
	}, nil
}

func (c choice) pixelFormats() []pixfmt.PixelFormat {
	names := av.PixelFormats(c.codec)
	raw := c.codec.Name() == "rawvideo"
	if raw && c.muxer.Is("mov") {
		names = []string{"uyvy422", "rgb24", "argb", "rgb48be"}
	}
	return slices.DeleteFunc(available(), func(f pixfmt.PixelFormat) bool {
		switch {
		case names != nil:
			// These names once stood for the range, which only JPEG still needs.
			jpeg := strings.Contains(c.codec.Name(), "jpeg") && c.codec.Name() != "jpeg2000" || c.codec.Name() == "amv"
			limited := f.Layout.Has(pixfmt.Luma) && !f.FullRange && slices.Contains(names, strings.Replace(f.Name, "yuv", "yuvj", 1))
			return !slices.Contains(names, f.Name) || jpeg && limited
		case c.muxer.Is("yuv4mpegpipe"):
			return !y4mFormats.MatchString(f.Name)
		default:
			return raw && c.muxer.HasTags() && !readsBack(f)
		}
	})
}

var y4mFormats = regexp.MustCompile(`^(yuv(411|420|422|444)p|yuva444p|gray|yuv(420|422|444)p(9|10|12|14|16)le|gray(9|10|12|16)le)$`)

// readsBack reports whether raw video under a format's tag is decoded as that format.
func readsBack(f pixfmt.PixelFormat) bool {
	id, parameters := astiav.FindPixelFormatByName(f.Name), astiav.AllocCodecParameters()
	defer parameters.Free()
	if av.RawTag(id) == 0 || f.Layout.Has(pixfmt.Palette) {
		return false
	}
	parameters.SetMediaType(astiav.MediaTypeVideo)
	parameters.SetCodecID(astiav.CodecIDRawvideo)
	parameters.SetCodecTag(av.RawTag(id))
	c, err := openDecoder(parameters, perSecond(1), nil)
	if err != nil {
		return false
	}
	defer c.Free()
	return c.PixelFormat() == id
}
