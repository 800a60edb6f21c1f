//go:build cgo

package bindings

import (
	"maps"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// options returns the encoder's options: ours, overridden by those asked for.
func (v *videoOut) options(p *media.Picture) (options map[string]string, asked []string) {
	options = v.defaultOptions(p)
	for _, key := range slices.Sorted(maps.Keys(v.request.CodecOptions)) {
		asked = append(asked, override(options, key, v.request.CodecOptions[key]))
	}
	// FFV1 has slices only from version 2 on, so our options for them must go.
	level := options["level"]
	if v.codec.Name() == codecFFV1 && (level == "0" || level == "1") {
		maps.DeleteFunc(options, func(key, _ string) bool {
			return strings.HasPrefix(key, "slice") && !slices.Contains(asked, key)
		})
	}
	return options, asked
}

func (v *videoOut) defaultOptions(p *media.Picture) map[string]string {
	options := map[string]string{"threads": threadOption(v.request.Threads)}
	// x264 and x265 have better rules of their own for using every core.
	if strings.HasPrefix(v.codec.Name(), "libx26") && v.request.Threads == runtime.NumCPU() {
		options["threads"] = "0"
	}
	// AVI does not say when frames are shown, so reordered ones would be late.
	if v.muxer.Is(formatAVI) {
		options["bf"] = "0"
	}
	size := p.Unpadded().Size()
	// To be coded apart, each field needs whole rows of chroma.
	_, down := p.Layout.Sampling.Factors()
	interlaced := p.Fields.Scan == media.Interlaced && size.Y%(2*down) == 0
	switch v.codec.Name() {
	case codecFFV1:
		maps.Copy(options, ffv1Options(v.info.PixelFormat, size))
	case "mjpeg":
		// Its default aims at a bit rate that ruins any picture.
		options["qmax"] = "3"
	case "libx264", "libx264rgb":
		if interlaced {
			options["flags"] = "+ildct"
		}
		// Told only by the frames, it marks them bottom first but numbers their fields top first.
		if interlaced && p.Fields.BottomFirst {
			options["x264-params"] = "bff=1"
		}
	case "prores_ks", "prores", "prores_aw":
		if interlaced {
			options["flags"] = "+ildct"
		}
	case "mpeg2video", "mpeg4":
		if interlaced {
			options["flags"] = "+ildct+ilme"
		}
	case "libx265":
		// It logs to standard error, past FFmpeg.
		options["x265-params"] = "log-level=error"
	}
	return options
}

// override sets an option that is written as for the ffmpeg command, and returns the library's key for it.
func override(options map[string]string, key, value string) string {
	key = strings.TrimSuffix(key, ":v")
	switch key {
	case "q", "qscale":
		// These are the ffmpeg command's own, not the library's.
		if q, err := strconv.ParseFloat(value, 64); err == nil {
			key = "global_quality"
			value = strconv.Itoa(int(q * av.QuantiserUnit))
			options["flags"] += "+qscale"
			delete(options, "qmax")
		}
	case "x264-params", "x265-params":
		// These and the flags are lists, which add to ours.
		value = strings.TrimPrefix(options[key]+":"+value, ":")
	case "flags":
		value = options[key] + "+" + strings.TrimPrefix(value, "+")
		value = strings.ReplaceAll(value, "+-", "-")
	}
	options[key] = value
	return key
}

func (v *videoOut) warnOfLoss(options map[string]string) {
	name := v.codec.Name()
	switch {
	case name == "v210":
		v.lossOf(v.info.ID, media.SubjectValues,
			"FFmpeg's v210 encoder clips the code values 0 to 3 and 1020 to 1023; a .mov keeps them")
	case !v.isLossless(options):
		v.lossOf(v.info.ID, media.SubjectValues, "%s is lossy with these options: the pictures' values change", name)
	}
}

// losslessByDefault are the encoders that keep every value, though FFmpeg does not list their codecs as only lossless.
var losslessByDefault = []string{"wrapped_avframe", "jpegls", "libopenjpeg", "exr", codecTIFF}

// lossyOption is an option with which a lossless encoder is not, unless it has one of some values.
type lossyOption struct {
	key      string
	harmless []string
}

func (o lossyOption) isIn(options map[string]string) bool {
	value, given := options[o.key]
	return given && !slices.Contains(o.harmless, value)
}

var lossyOptions = map[string][]lossyOption{
	"exr":         {{"format", []string{"float", "2"}}, {"gamma", []string{"1", "1.0"}}},
	"libopenjpeg": {{"irreversible", []string{"0"}}, {"compression_level", []string{"0"}}},
	"jpeg2000":    {{"layer_rates", []string{"1"}}},
	// Here the prediction method is how far a value may be off.
	"jpegls": {{"pred", []string{"left", "0"}}},
}

func (v *videoOut) isLossless(options map[string]string) bool {
	name := v.codec.Name()
	lossy, lossless := av.Fidelity(v.codec.ID())
	switch {
	case slices.ContainsFunc(lossyOptions[name], func(o lossyOption) bool { return o.isIn(options) }):
		return false
	case lossless && !lossy, slices.Contains(losslessByDefault, name):
		return true
	case options["lossless"] == "1", options["lossless"] == "true":
		return true
	case strings.Contains(options["x265-params"]+options["aom-params"], "lossless=1"):
		return true
	case strings.HasPrefix(name, "libx264"):
		// At greater depths, the scale of crf goes on below zero.
		depth := v.info.PixelFormat.Layout.Planes()[0].Bits
		return options["qp"] == "0" || options["crf"] == "0" && depth == 8
	case name == "jpeg2000":
		// This is the reversible wavelet, by name and by number.
		return options["pred"] == "dwt53" || options["pred"] == "1"
	default:
		return false
	}
}
