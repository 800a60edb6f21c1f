//go:build cgo

package bindings

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// Decode implements [transcode.Codecs].
func (Codecs) Decode(ctx context.Context, request transcode.DecodeRequest) (transcode.Decoder, error) {
	d := &decoder{request: request, warner: newWarner(request.Warn), format: astiav.AllocFormatContext(), packet: astiav.AllocPacket()}
	av.TakeLog()
	err := d.open(ctx)
	if err == nil {
		err = d.addTracks()
	}
	if err == nil {
		err = d.prime()
	}
	if err != nil {
		_ = d.Close() // it only frees
		return nil, err
	}
	return d, nil
}

// leadingElsewhere are the formats that name other files, hosts or programs instead of holding media.
var leadingElsewhere = []string{"concat", "hls", "dash", "imf", "sdp", "rtsp", "rtp", "sap", "vobsub", "avisynth", "vapoursynth", "webm_dash_manifest", "libvapoursynth"}

var errNotMedia = fmt.Errorf("%w: it is not a video or an image in any known format", media.ErrUnsupported)

func (d *decoder) open(ctx context.Context) (err error) {
	rate := cmp.Or(d.request.Rate, media.Rational{Num: 25, Den: 1})
	options := map[string]string{"protocol_whitelist": "none"}
	var url string
	var format *astiav.InputFormat
	if d.request.Reader == nil {
		url, err = d.findNumbered(options)
		format, d.demuxer = astiav.FindInputFormat("image2"), "image2"
	} else {
		url, err = d.probe(ctx, options)
	}
	if err != nil {
		return err
	}
	if d.isImage() || d.request.Rate.Num != 0 && slices.Contains([]string{"mjpeg", "rawvideo"}, d.demuxer) {
		options["framerate"] = rate.String()
	}
	if _, err = withOptions(options, func(o *astiav.Dictionary) error { return d.format.OpenInput(url, format, o) }); err == nil {
		// Looking into the streams decodes a frame twice, so it is left out where the header says enough.
		if d.opened = true; !d.isImage() && (!d.request.FirstFrameOnly || d.demuxer != "matroska" && d.demuxer != "mov") {
			err = d.format.FindStreamInfo(nil)
		}
	}
	if err = explain(err, d.io); err == nil || d.io != nil && d.io.Err != nil {
		return err
	}
	return cmp.Or(d.checkLength(), fmt.Errorf("%w: it cannot be opened as %s: %w", media.ErrMalformed, d.demuxer, err))
}

func (d *decoder) isImage() bool {
	return d.demuxer == "image2" || strings.HasSuffix(d.demuxer, "_pipe")
}

// isBroadcast reports whether the container may start anywhere, and its times start anew.
func (d *decoder) isBroadcast() bool { return d.demuxer == "mpegts" || d.demuxer == "mpeg" }

func (d *decoder) probe(ctx context.Context, options map[string]string) (url string, err error) {
	if d.io, err = av.NewReader(ctx, d.request.Reader); err != nil {
		return "", err
	}
	// FFmpeg gets no more of the name than helps it: it would read meanings into colons and percent signs.
	url = "input" + regexp.MustCompile(`\.\w+$`).FindString(d.request.Name)
	names, err := d.io.Probe(d.format, url)
	d.demuxer, _, _ = strings.Cut(names, ",")
	switch {
	// Some demuxers would show any text as a film.
	case err != nil || d.demuxer == "tty" || d.demuxer == "bin":
		return "", cmp.Or(d.io.Err, errNotMedia)
	case d.request.AllowExternal:
		options["protocol_whitelist"], options["enable_drefs"], options["safe"] = "file,crypto,data,http,https,tcp,tls,udp,rtp", "1", "0"
		if slices.Contains(leadingElsewhere, d.demuxer) || d.demuxer == "mov" {
			url = "file:" + d.request.Name
		}
	case slices.Contains(leadingElsewhere, d.demuxer):
		return "", fmt.Errorf("it only points at other files or hosts (%s): %w", d.demuxer, demux.ErrReference)
	}
	return url, nil
}

var numberSyntax = regexp.MustCompile(`^(.*)(%0?\d*d)(.*)$`)

// findNumbered looks for the first of a sequence of images, which may have any number.
func (d *decoder) findNumbered(options map[string]string) (url string, err error) {
	folder, pattern := filepath.Split(d.request.Name)
	entries, err := os.ReadDir(cmp.Or(folder, "."))
	parts := numberSyntax.FindStringSubmatch(pattern)
	if err != nil || parts == nil {
		return "", cmp.Or(err, fs.ErrNotExist)
	}
	var numbers []int
	for _, entry := range entries {
		n, err := strconv.Atoi(strings.TrimSuffix(strings.TrimPrefix(entry.Name(), parts[1]), parts[3]))
		if err == nil && n >= 0 && numberedName(pattern, n) == entry.Name() {
			numbers = append(numbers, n)
		}
	}
	if slices.Sort(numbers); len(numbers) == 0 {
		return "", errors.New("there is no such file, and no image has a name of this pattern")
	}
	for i, n := range numbers {
		if n != numbers[0]+i {
			return "", fmt.Errorf("%w: the sequence lacks %s", media.ErrMalformed, numberedName(pattern, numbers[0]+i))
		}
	}
	options["protocol_whitelist"], options["pattern_type"], options["start_number"] = "file", "sequence", strconv.Itoa(numbers[0])
	return "file:" + strings.ReplaceAll(folder, "%", "%%") + pattern, nil
}

// numberedName fills in a pattern as FFmpeg does: a width always pads with zeros.
func numberedName(pattern string, n int) string {
	parts := numberSyntax.FindStringSubmatch(pattern)
	width, _ := strconv.Atoi(strings.Trim(parts[2], "%d")) // none is zero
	return fmt.Sprintf("%s%0*d%s", parts[1], width, n, parts[3])
}

func (d *decoder) addTracks() error {
	streams := d.format.Streams()
	isFilm := func(s *astiav.Stream) bool {
		return s.CodecParameters().MediaType() == astiav.MediaTypeVideo && !av.IsCover(s) && !slices.Contains(d.request.Skip, d.idOf(s))
	}
	main := slices.IndexFunc(streams, isFilm)
	if main < 0 {
		main = slices.IndexFunc(streams, av.IsCover)
	}
	if main < 0 && len(d.request.Skip) == 0 {
		return cmp.Or(d.checkLength(), demux.ErrNoPicture)
	}
	d.movie, d.byIndex = readMovie(av.Tags(d.format.Metadata())), map[int]inTrack{}
	for i, s := range streams {
		kind := s.CodecParameters().MediaType()
		track, err := inTrack(nil), errSkipped
		switch header := d.header(s); {
		case i == main || isFilm(s):
			track, err = newVideoIn(header)
		case d.request.PictureOnly || slices.Contains(d.request.Skip, header.info.ID) || kind == astiav.MediaTypeAudio && d.request.SkipSound:
		case kind == astiav.MediaTypeAudio:
			track, err = newSoundIn(header)
		default:
			track, err = newTextIn(header)
		}
		switch {
		case err == nil:
			d.tracks, d.byIndex[i] = append(d.tracks, track), track
			continue
		case i == main:
			return err
		case !errors.Is(err, errSkipped):
			d.loss("stream %d is dropped: %v", i, err)
		}
		av.Discard(s)
	}
	if n := av.Chapters(d.format); n > 0 && !d.request.PictureOnly && d.demuxer != "mov" {
		d.loss("the chapters (%d) are dropped", n)
	}
	d.streamCount = len(streams)
	return nil
}

var errSkipped = errors.New("it is not wanted")

func (d *decoder) idOf(s *astiav.Stream) media.TrackID {
	if d.demuxer == "mov" || d.demuxer == "mpegts" {
		return media.TrackID(s.ID())
	}
	return media.TrackID(s.Index() + 1)
}

func (d *decoder) header(s *astiav.Stream) *inHeader {
	h := &inHeader{decoder: d, stream: s, first: astiav.NoPtsValue}
	h.info.ID, h.info.Coding = d.idOf(s), s.CodecParameters().CodecID().Name()
	h.private = readTrack(&h.info.Track, &d.movie, av.Tags(s.Metadata()))
	kind := s.CodecParameters().MediaType()
	h.info.Disabled = kind != astiav.MediaTypeVideo && !av.IsDefault(s) && slices.ContainsFunc(d.format.Streams(), func(other *astiav.Stream) bool {
		return other.CodecParameters().MediaType() == kind && av.IsDefault(other)
	})
	return h
}
