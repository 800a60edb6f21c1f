//go:build cgo

package bindings

import (
	"image"
	"maps"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// options returns the encoder's options: ours, overridden by those asked for.
func (v *videoOut) options(p *media.Picture) (options map[string]string, asked []string) {
	options = map[string]string{"threads": threadOption(v.request.Threads)}
	size := p.Unpadded().Size()
	// These have better rules of their own for using every core.
	if strings.HasPrefix(v.codec.Name(), "libx26") && v.request.Threads == runtime.NumCPU() {
		options["threads"] = "0"
	}
	_, down := p.Layout.Sampling.Factors()
	interlaced := p.Fields.Scan == media.Interlaced && size.Y%(2*down) == 0
	switch v.codec.Name() {
	case "ffv1":
		maps.Copy(options, ffv1Options(v.info.PixelFormat, size))
	case "mjpeg":
		// Its default aims at a bit rate that ruins any picture.
		options["qmax"] = "3"
	case "libx264", "prores_ks", "prores", "prores_aw":
		if interlaced {
			options["flags"] = "+ildct"
		}
	case "mpeg2video", "mpeg4":
		if interlaced {
			options["flags"] = "+ildct+ilme"
		}
	case "libx265":
		options["x265-params"] = "log-level=error"
	}
	for _, key := range slices.Sorted(maps.Keys(v.request.CodecOptions)) {
		value := v.request.CodecOptions[key]
		switch key = strings.TrimSuffix(key, ":v"); key {
		case "q", "qscale":
			// These are the ffmpeg command's own, not the library's.
			if q, err := strconv.ParseFloat(value, 64); err == nil {
				key, value, options["flags"] = "global_quality", strconv.Itoa(int(q*av.QuantiserUnit)), options["flags"]+"+qscale"
				delete(options, "qmax")
			}
		case "x265-params":
			value = strings.TrimPrefix(options[key]+":"+value, ":")
		case "flags":
			value = options[key] + "+" + strings.TrimPrefix(value, "+")
			value = strings.ReplaceAll(value, "+-", "-")
		}
		options[key], asked = value, append(asked, key)
	}
	if level := options["level"]; v.codec.Name() == "ffv1" && (level == "0" || level == "1") {
		maps.DeleteFunc(options, func(key, _ string) bool { return strings.HasPrefix(key, "slice") && !slices.Contains(asked, key) })
	}
	return options, asked
}

// ffv1Options asks for what archives do: version 3, checksums, and no frame that needs another.
func ffv1Options(f pixfmt.PixelFormat, size image.Point) map[string]string {
	options := map[string]string{"level": "3", "slicecrc": "1", "g": "1"}
	d := av.Describe(astiav.FindPixelFormatByName(f.Name))
	// Only a small picture may be one slice, and FFmpeg garbles slices that are one pixel thin.
	switch small, thinnest := size.X <= 352 && size.Y <= 288, min(size.X, size.Y); {
	case small && thinnest > 1:
		options["slices"] = "1"
		return options
	case thinnest < 64:
		options["level"] = "1"
		return options
	case size.X%(1<<d.ShiftX) == 0 && size.Y%(1<<d.ShiftY) == 0:
		return options
	}
	// The encoder takes the first grid, in this order, that has the number of slices.
	taken := map[int]bool{}
	for rows := 2; rows <= 16; rows++ {
		for columns := rows; columns < 2*rows; columns++ {
			const mostSlices, mostPixels = 256, 1 << 20
			count := rows * columns
			if !taken[count] && count <= mostSlices && size.X/columns*(size.Y/rows) < mostPixels && coversChroma(size.X, columns, d.ShiftX) && coversChroma(size.Y, rows, d.ShiftY) {
				options["slices"] = strconv.Itoa(count)
				return options
			}
			taken[count] = true
		}
	}
	options["level"] = "1"
	return options
}

// coversChroma reports whether so many slices of FFV1 version 3 leave out no
// chroma. One that starts between two chroma values can end a value short.
func coversChroma(length, slices, shift int) bool {
	covered, roundUp := 0, 1<<shift-1
	for i := range slices {
		from, to := length*i/slices, length*(i+1)/slices
		if from>>shift > covered || to == from {
			return false
		}
		covered = from>>shift + (to-from+roundUp)>>shift
	}
	return covered >= (length+roundUp)>>shift
}

func (v *videoOut) warnOfLoss(options map[string]string) {
	name := v.codec.Name()
	lossy, lossless := av.Fidelity(v.codec.ID())
	on := func(key string) bool { return options[key] == "1" || options[key] == "true" }
	switch {
	case name == "v210":
		v.loss("FFmpeg's v210 encoder clips the code values 0 to 3 and 1020 to 1023; a .mov keeps them")
	case lossless && !lossy, name == "wrapped_avframe":
	case strings.HasPrefix(name, "libx264") && (options["qp"] == "0" || options["crf"] == "0" && v.info.PixelFormat.Layout.Planes()[0].Bits == 8):
	case on("lossless") || strings.Contains(options["x265-params"]+options["aom-params"], "lossless=1"):
	case name == "jpeg2000" && (options["pred"] == "dwt53" || options["pred"] == "1"):
	case slices.Contains([]string{"jpegls", "libopenjpeg", "exr", "tiff"}, name):
	default:
		v.loss("%s is lossy with these options: the pictures' values change", name)
	}
}
