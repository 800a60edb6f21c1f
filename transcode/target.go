package transcode

import (
	"cmp"
	"fmt"
	"image"
	"path/filepath"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/media"
)

// kind is a kind of output.
type kind uint8

const (
	toMP4 kind = iota
	toHEIF
	toQuickTime
	toHeaderless
	toCodec
)

var ownFormats = map[string]kind{
	"mp4": toMP4, "m4v": toMP4, "heif": toHEIF, "heic": toHEIF, "heifs": toHEIF, "heics": toHEIF, "hif": toHEIF,
	"mov": toQuickTime, "qt": toQuickTime, "raw": toHeaderless, "yuv": toHeaderless,
}

// target is what the options and the output's name ask for.
type target struct {
	kind kind
	// quickTimeType is set if the codec names one.
	quickTimeType media.FourCC
	// request and offer are set for a codec.
	request EncodeRequest
	offer   Offer
}

func (t *target) isBoxes() bool { return t.kind <= toQuickTime }

func (t *target) isISO() bool { return t.kind <= toHEIF }

func (j *job) chooseTarget() error {
	o, t := &j.options, &j.target
	name := strings.ToLower(cmp.Or(o.Format, strings.TrimPrefix(filepath.Ext(j.output), ".")))
	if j.output == StandardStream && name == "" && o.Fragment > 0 {
		name = "mp4"
	}
	own, isOwn := ownFormats[name]
	codec := strings.ToLower(o.Codec)
	isType := slices.ContainsFunc(entry.QuickTimeForms(), func(f entry.QuickTimeForm) bool { return string(f.Type) == codec })
	switch {
	case isOwn && (codec == "" || (codec == "uncv" || codec == "unci") && own <= toHEIF):
		t.kind = own
	case isOwn && own == toQuickTime && isType:
		t.kind, t.quickTimeType = own, media.FourCC(codec)
	case isOwn && (own == toHeaderless || own == toHEIF):
		return wrongOptions("a %s output takes a layout, not a codec", name)
	case name == "" && j.output != StandardStream:
		return wrongOptions("the output has no extension, so its format must be given")
	case j.Codecs == nil:
		return fmt.Errorf("only uncompressed .mp4, .heif, .mov and .yuv can be written; anything else is %w", ErrNeedsCodecs)
	default:
		t.kind = toCodec
		t.request = EncodeRequest{
			Path: j.output, Format: o.Format, Codec: o.Codec, CodecOptions: o.CodecOptions, Numbered: isNumbered(j.output), Threads: j.Threads, Warn: j.warn,
		}
		if o.AudioCodec != noSound && o.AudioCodec != copySound {
			t.request.AudioCodec = o.AudioCodec
		}
		if j.output == StandardStream && o.Format == "" {
			t.request.Format = "nut"
		}
		var err error
		if t.offer, err = j.Codecs.Offer(t.request); err != nil {
			return err
		}
		t.request.Numbered = t.request.Numbered && t.offer.Still
	}
	return j.checkOptions()
}

const (
	noSound   = "none"
	copySound = "copy"
)

func (j *job) checkOptions() error {
	o, t := &j.options, &j.target
	for _, check := range []struct {
		wrong bool
		why   string
	}{
		{o.Start < 0 || o.Frames < 0 || o.Fragment < 0, "the start, the number of frames and the fragment length cannot be negative"},
		{o.Fragment > 0 && t.kind != toMP4 && t.kind != toQuickTime, "only an uncompressed MP4 or QuickTime file can be fragmented"},
		{o.Compression != "" && t.kind != toHEIF, "only a HEIF image can be compressed"},
		{o.Reference && (t.kind != toMP4 || o.Fragment > 0), "only a plain uncompressed MP4 can refer to its input"},
		{o.Reference && (j.input == StandardStream || j.output == StandardStream), "a reference needs files, not standard streams"},
		{o.Verify && j.output == StandardStream, "standard output cannot be read back to verify it"},
		{len(o.CodecOptions) > 0 && t.kind != toCodec, "codec options need a codec"},
		{!slices.Contains([]string{"", noSound, copySound}, o.AudioCodec) && t.kind != toCodec, "an uncompressed output holds its sound as it is, or as PCM; an audio codec needs a video codec"},
		{o.Region != image.Rectangle{} && o.Region.Empty(), "the region is empty"},
		{j.output == StandardStream && o.Stdout == nil, "there is no standard output"},
	} {
		if check.wrong {
			return wrongOptions("%s", check.why)
		}
	}
	return nil
}
