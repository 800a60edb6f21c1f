package main

import (
	"errors"
	"image"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
	"github.com/uncv-go/uncv/transcode"
)

// jobFlags say what to write.
type jobFlags struct {
	options transcode.Options
	input   *inputFlags
	asJSON  bool
}

// addJobFlags adds the flags of every command that writes. The help lists them in this order.
func addJobFlags(command *cobra.Command) *jobFlags {
	f := &jobFlags{}
	f.addOutput(command.Flags())
	f.addSelection(command.Flags())
	f.addRelabelling(command.Flags())
	f.addSafeguards(command.Flags())
	f.input = newInputFlags().addReading(command)
	return f
}

func (f *jobFlags) addOutput(flags *pflag.FlagSet) {
	o := &f.options
	flags.Func("layout", "the output's `LAYOUT`", f.setLayout)
	flags.StringVar(&o.Format, "format", "", "the output's `FORMAT`: mp4, heif, mov, raw or an FFmpeg muxer")
	flags.Func("format-opt", "an option of FFmpeg's muxer, `KEY=VALUE`; may be repeated", f.addFormatOption)
	flags.StringVar(&o.Codec, "codec", "", "an FFmpeg encoder's `NAME`, a QuickTime type for .mov, or copy")
	flags.Func("codec-opt", "an encoder option, `KEY=VALUE`; may be repeated", f.addCodecOption)
	flags.StringVar(&o.AudioCodec, "audio-codec", "", "an FFmpeg encoder's `NAME`, or none")
	flags.Func("fragment", "write fragments of so many `SECONDS`", into(&o.Fragment, parseSeconds))
	flags.Func("compress",
		"compress an image by a `METHOD`: deflate, zlib, brotli (HEIF), or lzw, packbits, zstd (TIFF)",
		into(&o.Compression, parseCompression))
	flags.BoolVar(&o.Reference, "reference", false, "point at the input's samples instead of copying them")
}

// setLayout also takes the pixel formats that no layout describes, which a codec may have.
func (f *jobFlags) setLayout(value string) error {
	format, isFormat := pixfmt.LookupPixelFormat(tidy(value))
	if isFormat && !format.Direct {
		f.options.Layout = nil
		f.options.PixelFormat = format.Name
		return nil
	}
	f.options.PixelFormat = ""
	return intoNew(&f.options.Layout, pixfmt.Parse)(value)
}

func (f *jobFlags) addSelection(flags *pflag.FlagSet) {
	o := &f.options
	flags.Func("start", "start at a `FRAME` counted from 0, a time (90s, 1:30.5) or a timecode (01:00:10:02)",
		into(&o.From, parsePosition))
	flags.Func("end", "stop before a `FRAME`, a time or a timecode", into(&o.Until, parseEnd))
	flags.Func("frames", "take at most `N` frames", into(&o.Frames, wholeNumberFrom(1)))
	addPartFlags(flags, &o.Region, &o.Components, &o.Crop)
	flags.BoolVar(&o.Stored, "stored", false, "give a codec the stored values, not a rendered picture")
}

// addPartFlags adds the flags that take a part of the picture.
func addPartFlags(flags *pflag.FlagSet, region *image.Rectangle, components *[]int, crop *bool) {
	flags.Func("region", "take the pixels `WxH+X+Y`", into(region, parseRegion))
	flags.Func("components", "take the components `I,J,...` of the input's layout, counted from 0",
		into(components, parseComponents))
	flags.BoolVar(crop, "crop", false, "apply the clean aperture")
}

func (f *jobFlags) addRelabelling(flags *pflag.FlagSet) {
	labels := &f.options.Relabel
	flags.Func("primaries", "relabel the colour primaries, by `NAME` or number",
		intoNew(&labels.Primaries, media.ParsePrimaries))
	flags.Func("transfer", "relabel the transfer function, by `NAME` or number",
		intoNew(&labels.Transfer, media.ParseTransfer))
	flags.Func("matrix", "relabel the matrix, or choose it for RGB to Y'CbCr, by `NAME` or number",
		intoNew(&labels.Matrix, media.ParseMatrix))
	flags.Func("range", "relabel the `RANGE`, or choose it for RGB to Y'CbCr: limited or full",
		into(&labels.Range, parseRange))
	flags.Func("fields", "relabel the field `ORDER`: progressive, top-first, bottom-first, ... or a fiel number",
		intoNew(&labels.Fields, parseFields))
	flags.Func("aspect", "relabel the pixel aspect `RATIO`, as 10:11 or a code point",
		intoNew(&labels.Aspect, parseAspect))
	flags.Func("aperture", "relabel the clean aperture: `WxH`, WxH+X+Y with the centre's offset, or none",
		intoNew(&labels.Aperture, parseAperture))
}

func (f *jobFlags) addSafeguards(flags *pflag.FlagSet) {
	o := &f.options
	flags.BoolVar(&o.Verify, "verify", false, "read the output back and compare it before it gets its name")
	flags.BoolVar(&o.Strict, "strict", false, "refuse to drop or alter anything")
	flags.BoolVarP(&o.Overwrite, "overwrite", "y", false, "replace an existing output")
	flags.BoolVar(&o.NoSync, "no-sync", false, "do not wait for the output to reach the disk")
	flags.BoolVar(&f.asJSON, "json", false, "print one line of JSON: the result, and what became of each thing")
}

// parseOption reads an option of FFmpeg's.
func parseOption(option string) (key, value string, err error) {
	key, value, found := strings.Cut(option, "=")
	// A key may be copied from an ffmpeg command line, dash and all.
	key = strings.TrimPrefix(strings.TrimSpace(key), "-")
	if !found || key == "" {
		return "", "", errors.New("write it as KEY=VALUE")
	}
	return key, strings.TrimSpace(value), nil
}

func (f *jobFlags) addCodecOption(option string) error {
	key, value, err := parseOption(option)
	if err != nil {
		return err
	}
	if f.options.CodecOptions == nil {
		f.options.CodecOptions = map[string]string{}
	}
	f.options.CodecOptions[key] = value
	return nil
}

func (f *jobFlags) addFormatOption(option string) error {
	key, value, err := parseOption(option)
	if err != nil {
		return err
	}
	if f.options.FormatOptions == nil {
		f.options.FormatOptions = map[string]string{}
	}
	// Flags add to those that were given before.
	if before := f.options.FormatOptions[key]; before != "" && strings.HasSuffix(key, "flags") {
		value = strings.ReplaceAll(before+"+"+strings.TrimPrefix(value, "+"), "+-", "-")
	}
	f.options.FormatOptions[key] = value
	return nil
}
