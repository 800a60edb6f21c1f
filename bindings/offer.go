//go:build cgo

package bindings

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/pixfmt"
	"github.com/uncv-go/uncv/transcode"
)

// choice is the container and the video encoder that a request means.
type choice struct {
	muxer av.Muxer
	// codec is nil if the video is copied.
	codec *astiav.Codec
}

func (c choice) copies() bool { return c.codec == nil }

// bareVVCNames are FFmpeg's format and extensions for VVC without a container.
var bareVVCNames = []string{codecVVC, "h266", "266"}

// isBareVVC reports whether the muxer is one for that. Before FFmpeg 7, one that only passes bytes on stands in.
func (c choice) isBareVVC() bool { return c.muxer.Is(codecVVC, formatData) }

func choose(r transcode.EncodeRequest) (c choice, err error) {
	format := strings.ToLower(r.Format)
	// FFmpeg gets only the extension: it would read meanings into the rest of a path.
	name := "output" + strings.ToLower(filepath.Ext(r.Path))
	muxer, found := av.FindMuxer(format, name)
	if !found && r.Codec == codec.Copy && slices.Contains(bareVVCNames, cmp.Or(format, fileio.Extension(name))) {
		muxer, found = av.FindMuxer(formatData, "")
	}
	if !found {
		return c, fault.WrongOptions("there is no output format %q", cmp.Or(r.Format, filepath.Ext(r.Path)))
	}
	c.muxer = muxer
	if muxer.Is(formatImages) && len(r.FormatOptions) > 0 {
		return c, fault.WrongOptions("format options are for FFmpeg's muxers, and images are written without one")
	}
	// All images have one muxer, so a format such as "png" has to choose the codec as an extension would.
	if muxer.Is(formatImages) && r.Format != "" && r.Format != formatImages {
		name = "output." + format
	}
	if r.AudioCodec != "" {
		if _, err := findEncoder(r.AudioCodec, astiav.MediaTypeAudio, c.muxer); err != nil {
			return c, err
		}
	}
	switch {
	case r.Codec == codec.Copy:
		return c, nil
	case r.Codec != "":
		c.codec, err = findEncoder(r.Codec, astiav.MediaTypeVideo, c.muxer)
	case c.muxer.Is(formatMatroska):
		c.codec = av.FindEncoder(codecFFV1)
	case c.muxer.Is(formatNUT) && r.Format != "":
		c.codec = av.FindEncoder(codecRaw)
	default:
		c.codec = astiav.FindEncoder(c.muxer.DefaultCodec(name, astiav.MediaTypeVideo))
	}
	if err == nil && (c.codec == nil || c.codec.ID().MediaType() != astiav.MediaTypeVideo) {
		err = fault.WrongOptions("%s holds no video, or this FFmpeg has no encoder for it", c.muxer.Name())
	}
	return c, err
}

func findEncoder(name string, kind astiav.MediaType, muxer av.Muxer) (*astiav.Codec, error) {
	codec := av.FindEncoder(strings.ToLower(strings.TrimSpace(name)))
	if codec == nil || codec.ID().MediaType() != kind {
		return nil, fault.WrongOptions("FFmpeg %s has no %v encoder %q", Version(), kind, name)
	}
	if cannotHold(muxer, codec.ID()) {
		return nil, fault.WrongOptions("%s cannot hold %s", muxer.Name(), codec.Name())
	}
	return codec, nil
}

// cannotHold reports whether a muxer is known to refuse a codec.
func cannotHold(muxer av.Muxer, id astiav.CodecID) bool {
	holds, known := muxer.Holds(id)
	switch {
	case holds || !known:
		return false
	case muxer.Is(formatMatroska):
		// It takes a codec under its Windows tag, but does not say so.
		return false
	case muxer.Is(formatMOV) && id.MediaType() == astiav.MediaTypeVideo:
		// So does this, and those tags are AVI's.
		avi, found := av.FindMuxer(formatAVI, "")
		return !found || cannotHold(avi, id)
	default:
		return true
	}
}

// Offer implements [transcode.Codecs].
func (Codecs) Offer(request transcode.EncodeRequest) (transcode.Offer, error) {
	c, err := choose(request)
	if err != nil {
		return transcode.Offer{}, err
	}
	offer := transcode.Offer{
		Codec:       codec.Copy,
		Still:       c.muxer.Is(formatImages),
		SingleVideo: !c.muxer.Is(severalVideoMuxers...),
		Untimed:     c.isUntimed(),
		HoldsEdits:  c.holdsEdits(),
		HoldsPCM:    c.holdsPCM(),
	}
	if !c.copies() {
		offer.Codec = c.codec.Name()
		offer.PixelFormats = slices.DeleteFunc(available(), c.refuses())
		offer.WholeChroma = !c.takesAnySize()
	}
	return offer, nil
}

// anySizeEncoders keep a last column or row that has only part of a chroma sample. Most others refuse it.
var anySizeEncoders = []string{codecFFV1, codecRaw, "wrapped_avframe", "libvpx", "libvpx-vp9", "libaom-av1"}

func (c choice) takesAnySize() bool {
	return c.muxer.Is(formatImages) || slices.Contains(anySizeEncoders, c.codec.Name())
}

// severalVideoMuxers hold more than one video track.
var severalVideoMuxers = []string{
	formatMatroska, formatWebM, formatNUT, formatMOV, "mp4", formatAVI, formatMPEGTS, "asf",
}

// y4mFormats are the pixel formats that Y4M can name.
var y4mFormats = regexp.MustCompile(anyOf(
	`yuv(411|420|422|444)p`, `yuv(420|422|444)p(9|10|12|14|16)le`, `yuva444p`, `gray`, `gray(9|10|12|16)le`,
))

// refuses returns the test for the pixel formats that the encoder or the container cannot take.
func (c choice) refuses() func(pixfmt.PixelFormat) bool {
	names := av.PixelFormats(c.codec)
	return func(f pixfmt.PixelFormat) bool {
		switch {
		case names != nil:
			return !slices.Contains(names, f.Name) || isJPEG(c.codec) && hasFullRangeTwin(f, names)
		case c.muxer.Is(formatY4M):
			return !y4mFormats.MatchString(f.Name)
		case c.codec.Name() == codecRaw:
			_, readable := rawTag(c.muxer, f)
			return !readable
		default:
			return false
		}
	}
}

func isJPEG(codec *astiav.Codec) bool {
	name := codec.Name()
	return name == "amv" || strings.Contains(name, "jpeg") && name != "jpeg2000"
}

// hasFullRangeTwin reports whether a format such as yuv420p is listed beside
// yuvj420p. That name stands for the full range, which only JPEG still needs said so.
func hasFullRangeTwin(f pixfmt.PixelFormat, names []string) bool {
	twin := strings.Replace(f.Name, "yuv", "yuvj", 1)
	return f.Layout.Has(pixfmt.Luma) && !f.FullRange && slices.Contains(names, twin)
}
