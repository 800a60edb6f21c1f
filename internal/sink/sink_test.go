package sink

import (
	"image"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/source"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func TestTheNameAndTheCodecChooseTheFormat(t *testing.T) {
	for _, c := range []struct {
		options Options
		want    Format
	}{
		{Options{Path: "a.MP4"}, mp4Format{}},
		{Options{Path: "a.mp4", Codec: "uncv"}, mp4Format{}},
		{Options{Path: "a.mp4", Codec: "libx264"}, codedFormat{}},
		{Options{Path: "a.mp4", Format: "HEIF"}, heifFormat{}},
		{Options{Path: "a.heic"}, heifFormat{}},
		{Options{Path: "a.mov", Codec: "V210"}, quickTimeFormat{}},
		{Options{Path: "a.mov", Codec: "prores"}, codedFormat{}},
		{Options{Path: "a.yuv"}, headerlessFormat{}},
		{Options{Path: "a.mkv"}, codedFormat{}},
		{Options{Path: "-", Medium: Stream}, codedFormat{}},
		{Options{Path: "-", Medium: Stream, Fragment: time.Second}, mp4Format{}},
	} {
		c.options.Codecs = &fakeCodecs{}
		got, err := Choose(&c.options)
		require.NoError(t, err, "%+v", c.options)
		assert.IsType(t, c.want, got, "%+v", c.options)
	}
}

func TestAFormatRefusesOptionsThatItDoesNotTake(t *testing.T) {
	for words, options := range map[string]Options{
		"no extension":        {Path: "a"},
		"takes a layout":      {Path: "a.heif", Codec: "png"},
		"not a codec":         {Path: "a.raw", Codec: "png"},
		"can be fragmented":   {Path: "a.heif", Fragment: time.Second},
		"can be compressed":   {Path: "a.mp4", Compression: media.Zlib},
		"refer to its input":  {Path: "a.mov", Reference: true},
		"only a plain":        {Path: "a.mp4", Reference: true, Fragment: time.Second},
		"need a codec":        {Path: "a.mp4", CodecOptions: map[string]string{"crf": "1"}},
		"needs a video codec": {Path: "a.mov", AudioCodec: "aac"},
	} {
		_, err := Choose(&options)
		assert.ErrorIs(t, err, fault.ErrOptions, words)
		assert.ErrorContains(t, err, words)
	}
	_, err := Choose(&Options{Path: "a.mkv"})
	assert.ErrorIs(t, err, fault.ErrNeedsCodecs)
}

func TestWhatEachSinkDoesNotKeep(t *testing.T) {
	const (
		video    = "video track 1 (2vuy)"
		sound    = "sound track 2 (twos)"
		timecode = "timecode track 3 (tmcd)"
		exif     = "item 9 (Exif)"
		aspect   = "pixel aspect ratio (10:11)"
	)
	planar := []string{"yuv422p"}
	for name, c := range map[string]struct {
		options Options
		frames  int64
		want    []string
	}{
		"MP4":        {options: Options{Path: "a.mp4"}},
		"sequence":   {options: Options{Path: "a.heif"}},
		"fragments":  {options: Options{Path: "a.mp4", Fragment: time.Second}, want: []string{exif}},
		"QuickTime":  {options: Options{Path: "a.mov"}, want: []string{exif}},
		"one image":  {options: Options{Path: "a.heif"}, frames: 1, want: []string{sound, timecode, "title"}},
		"headerless": {options: Options{Path: "a.yuv"}, want: []string{sound, timecode, "title", exif, "odd!", aspect}},
		"a codec": {
			options: Options{Path: "a.mkv", Codecs: &fakeCodecs{formats: planar}},
			want:    []string{exif, "odd!"},
		},
		"a codec without sound": {
			options: Options{Path: "a.y4m", Codecs: &fakeCodecs{formats: planar, noSound: true}},
			want:    []string{sound, exif, "odd!"},
		},
		"a still": {
			options: Options{Path: "a.jpg", Codecs: &fakeCodecs{formats: planar, still: true}},
			want:    []string{video, sound, timecode, "title", exif, "odd!"},
		},
	} {
		src := sourceOf(t, capture())
		src.Movie.Tags = []media.Tag{{Key: "title", Value: "Tape 12"}}
		src.Items = []*source.Item{{Item: media.Item{ID: 9, Type: media.ItemExif}, Data: media.DataOf([]byte("exif"))}}
		// The labels that QuickTime implies are not what is tested here.
		src.Main.Picture().Labels = media.Labels{Aspect: media.Rational{Num: 10, Den: 11}}
		r, err := write(t, src, c.frames, c.options)
		require.NoError(t, err, name)
		assert.Equal(t, c.want, r.lost(), name)
	}
}

func TestTheBytesOfAHeaderlessFile(t *testing.T) {
	for want, request := range map[string]plan.Request{
		"ABuvCDwx": {},
		"uAvBwCxD": {Layout: new(pixfmt.MustParse("2vuy"))},
		"ABCD":     {Components: []int{1}},
		"BuvDwx":   {Region: image.Rect(1, 0, 2, 1)},
	} {
		r, err := write(t, sourceOf(t, capture()), 0, Options{Path: "a.raw", Picture: request})
		require.NoError(t, err)
		assert.Equal(t, want, string(kit.Load(t, r.path)))
	}
}

func TestTheTracksOfEachContainer(t *testing.T) {
	for _, c := range []struct {
		options         Options
		handler, coding media.FourCC
		frame           string
	}{
		{Options{Path: "a.mp4"}, "vide", "uncv", "uAvB"},
		{Options{Path: "a.mp4", Fragment: time.Millisecond}, "vide", "uncv", "uAvB"},
		{Options{Path: "a.heif"}, "pict", "uncv", "uAvB"},
		{Options{Path: "a.mov"}, "vide", "2vuy", "uAvB"},
		// v216 has the same order, in 16 bits with the low byte first.
		{Options{Path: "a.mov", Codec: "v216"}, "vide", "v216", "\x00u\x00A\x00v\x00B"},
	} {
		r, err := write(t, sourceOf(t, capture()), 0, c.options)
		require.NoError(t, err)
		f, err := demux.Open(r.path, demux.Options{})
		require.NoError(t, err)
		require.Len(t, f.Tracks, 3)
		assert.Equal(t, c.handler, f.Tracks[0].Handler)
		assert.Equal(t, c.coding, f.Tracks[0].Coding())
		assert.Equal(t, c.options.Fragment > 0, f.Fragmented)
		assert.Contains(t, string(kit.Load(t, r.path)), c.frame)
		assert.NoError(t, f.Close())
	}
}

func TestQuickTimeConvertsOnlyWhenATypeIsNamed(t *testing.T) {
	grey := kit.Image(2, 1, []byte("ab"), kit.Grey())
	_, err := write(t, sourceOf(t, grey), 0, Options{Path: "a.mov"})
	assert.ErrorIs(t, err, media.ErrUnsupported)
	_, err = write(t, sourceOf(t, grey), 0, Options{Path: "a.mov", Codec: "2vuy"})
	assert.NoError(t, err)
}

func TestAnEncoderGetsTheNearestPixelFormatAndTheTimecodeAsATag(t *testing.T) {
	for _, c := range []struct {
		offered []string
		layout  *pixfmt.Layout
		want    string
		frame   string
	}{
		{offered: []string{"yuv444p", "yuv422p", "rgb24"}, want: "yuv422p", frame: "ABuv"},
		{offered: []string{"yuv422p", "uyvy422"}, want: "uyvy422", frame: "uAvB"},
		{offered: []string{"gray", "yuv444p"}, want: "yuv444p", frame: "ABuuvv"},
		{
			offered: []string{"yuv422p", "yuv444p"}, layout: new(pixfmt.MustParse("v308")),
			want: "yuv444p", frame: "ABuuvv",
		},
	} {
		codecs := &fakeCodecs{formats: c.offered}
		options := Options{Path: "a.mkv", Codecs: codecs, Picture: plan.Request{Layout: c.layout}}
		_, err := write(t, sourceOf(t, capture()), 0, options)
		require.NoError(t, err)
		require.Len(t, codecs.request.Streams, 2)
		assert.Equal(t, c.want, codecs.request.Streams[0].PixelFormat.Name)
		assert.Equal(t, c.frame, string(codecs.frames[0]))
		assert.Contains(t, codecs.request.Movie.Tags, media.Tag{Key: "timecode", Value: "00:00:01:01"})
	}
}

func TestReviewTakesBackWhatTheOutputLacks(t *testing.T) {
	title := []media.Tag{{Key: "title", Value: "Tape 12"}}
	for name, c := range map[string]struct {
		change func(output *source.Source)
		want   []string
	}{
		"all kept":   {func(*source.Source) {}, nil},
		"a new name": {func(o *source.Source) { o.Movie.Tags = []media.Tag{{Key: "INAM", Value: "Tape 12"}} }, nil},
		"no tags":    {func(o *source.Source) { o.Movie.Tags = nil }, []string{"title"}},
		"no timecode": {
			func(o *source.Source) { o.Streams = o.Streams[:2] },
			[]string{"the timecode"},
		},
		"no aspect": {
			func(o *source.Source) { o.Main.Picture().Aspect = media.Rational{} },
			[]string{"pixel aspect ratio (10:11)"},
		},
	} {
		src := sourceOf(t, capture())
		src.Movie.Tags = title
		src.Main.Picture().Boxes = nil
		r, err := write(t, src, 0, Options{Path: "a.mkv", Codecs: &fakeCodecs{formats: []string{"yuv422p"}}})
		require.NoError(t, err)
		output := sourceOf(t, capture())
		output.Movie.Tags = title
		output.Main.Picture().Boxes = nil
		c.change(output)
		r.ReadBack().Review(output)
		assert.Equal(t, c.want, r.lost(), name)
	}
}
