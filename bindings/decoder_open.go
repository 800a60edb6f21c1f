//go:build cgo

package bindings

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/interrupt"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// Decode implements [transcode.Codecs].
func (Codecs) Decode(ctx context.Context, request transcode.DecodeRequest) (transcode.Decoder, error) {
	d := newDecoder(request)
	d.calls.ctx = ctx
	// What is logged so far is of another job.
	av.TakeLog()
	av.TakeMissingFeature()
	start := d.startFile
	if request.Item != nil {
		start = d.startItem
	}
	if err := start(ctx); err != nil {
		_ = d.Close() // it only frees
		return nil, interrupt.Explain(ctx, err)
	}
	return d, nil
}

// startFile reads a file until its tracks are known.
func (d *decoder) startFile(ctx context.Context) error {
	if err := d.open(ctx); err != nil {
		return err
	}
	if err := d.addTracks(); err != nil {
		return err
	}
	return d.prime()
}

// open finds the demuxer and has it read the file's header.
func (d *decoder) open(ctx context.Context) (err error) {
	// Unless it is allowed more below, FFmpeg opens nothing by itself.
	options := map[string]string{"protocol_whitelist": "none"}
	var url string
	var format *astiav.InputFormat
	if d.request.Reader == nil {
		d.demuxer = formatImages
		format = astiav.FindInputFormat(formatImages)
		d.sequence, err = findSequence(ctx, d.request.Name)
		if err == nil {
			url = d.sequence.url(options)
		}
	} else {
		url, err = d.probe(ctx, options)
	}
	if err != nil {
		return err
	}
	if d.demuxer == formatData {
		format = astiav.FindInputFormat(formatData)
		options["raw_packet_size"] = "65536"
	} else if d.takesRate() {
		options["framerate"] = cmp.Or(d.request.Rate, d.headerRate(), defaultRate).String()
	}
	if d.canCutImagesFromPipe() {
		// Unless it is told how much to read at a time, the demuxer asks for the size of the file.
		options["frame_size"] = "65536"
	}
	if d.ignoresEdits() {
		options["ignore_editlist"] = "1"
	}
	err = d.readHeader(url, format, options)
	if err := d.calls.cancelled(); err != nil {
		return err
	}
	if err != nil {
		return d.whyUnopened(err)
	}
	// Probing logs errors that it gets over. A track's own decoder meets any that matter again.
	av.TakeLog()
	av.TakeMissingFeature()
	if d.readerFailed() {
		return d.io.Err
	}
	return nil
}

func (d *decoder) readHeader(url string, format *astiav.InputFormat, options map[string]string) error {
	_, err := withOptions(options, func(o *astiav.Dictionary) error { return d.format.OpenInput(url, format, o) })
	if err != nil {
		return err
	}
	d.opened = true
	if d.request.KeepCodedVideo {
		if err := d.adoptVVC(); err != nil {
			return err
		}
	}
	d.noteDeclarations()
	d.tellOfMissingFeature()
	d.inventory.matroska = d.readMatroskaHeader()
	if err := d.checkStatedSize(); err != nil {
		return err
	}
	d.rememberChannels()
	// Looking into the streams decodes a frame twice, so it is left out where the header says enough.
	if d.headerSaysEnough() {
		return nil
	}
	return d.probeStreams()
}

func (d *decoder) headerSaysEnough() bool {
	describesStreams := d.demuxer == formatMatroska || d.demuxer == formatMOV
	return d.isImage() || d.demuxer == formatData || d.request.FirstFrameOnly && describesStreams
}

// takesRate reports whether the demuxer is to be told a frame rate, for an input without one of its own.
func (d *decoder) takesRate() bool {
	// A copy applies the rate itself, since FFmpeg mixes it with the one in the bitstream.
	return d.isImage() || d.request.Rate.Num != 0 && !d.request.KeepCodedVideo && av.TakesRate(d.format)
}

// isImage reports whether the input is still images. Those known by their content have demuxers such as png_pipe.
func (d *decoder) isImage() bool {
	return d.demuxer == formatImages || strings.HasSuffix(d.demuxer, "_pipe")
}

// canCutImagesFromPipe reports whether the input is a pipe, in which FFmpeg can find where each image ends.
func (d *decoder) canCutImagesFromPipe() bool {
	_, seeks := d.request.Reader.(io.Seeker)
	return !seeks && slices.Contains([]string{"jpeg_pipe", "png_pipe", "webp_pipe", "bmp_pipe", "j2k_pipe"}, d.demuxer)
}

// isBroadcast reports whether the container may start anywhere, and its times start anew.
func (d *decoder) isBroadcast() bool { return d.demuxer == formatMPEGTS || d.demuxer == formatMPEGPS }

// readerFailed reports whether the caller's reader has failed, which then explains any error of FFmpeg's.
func (d *decoder) readerFailed() bool { return d.io != nil && d.io.Err != nil }

// leadingElsewhere are the formats that name other files, hosts or programs instead of holding media.
var leadingElsewhere = []string{
	"concat", "hls", "dash", "imf", "webm_dash_manifest", "vobsub",
	"sdp", "rtsp", "rtp", "sap",
	"avisynth", "vapoursynth", "libvapoursynth",
}

var errNotMedia = fmt.Errorf("%w: it is not a video or an image in any known format", media.ErrUnsupported)

var extensionSyntax = regexp.MustCompile(`\.\w+$`)

// probe recognises the reader's content, adds to the demuxer's options, and returns the URL to open it by.
func (d *decoder) probe(ctx context.Context, options map[string]string) (url string, err error) {
	if d.io, err = av.NewReader(ctx, d.request.Reader); err != nil {
		return "", err
	}
	// FFmpeg gets no more of the name than helps it: it would read meanings into colons and percent signs.
	url = "input" + extensionSyntax.FindString(d.request.Name)
	names, err := d.io.Probe(d.format, url)
	d.demuxer, _, _ = strings.Cut(names, ",")
	if d.request.KeepCodedVideo && startsAsBareVVC(d.io.Head) {
		// This demuxer only passes bytes on.
		d.demuxer = formatData
		d.io.Attach(d.format)
		return url, nil
	}
	// These would show any text as a film.
	isText := d.demuxer == "tty" || d.demuxer == "bin"
	if err != nil || isText {
		return "", cmp.Or(d.io.Err, errNotMedia)
	}
	onlyPoints := slices.Contains(leadingElsewhere, d.demuxer)
	if !d.request.AllowExternal {
		if onlyPoints {
			return "", fmt.Errorf("it only points at other files or hosts (%s): %w", d.demuxer, demux.ErrReference)
		}
		return url, nil
	}
	options["protocol_whitelist"] = "file,crypto,data,http,https,tcp,tls,udp,rtp"
	options["enable_drefs"] = "1" // QuickTime's data references
	options["safe"] = "0"         // any path in a concat list
	if onlyPoints || d.demuxer == formatMOV {
		// Relative references start from the real name.
		url = "file:" + d.request.Name
	}
	return url, nil
}
