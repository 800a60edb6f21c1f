package view

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/matroska"
	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func labelled(layout string, l media.Labels) stored {
	p := picture(layout, 48, 4)
	p.Labels = l
	return video(p, noiseOf(p, 1), noiseOf(p, 2))
}

func TestFFprobeShowsTheLabels(t *testing.T) {
	t.Parallel()
	tape := media.Labels{
		Colour: &media.Colour{Primaries: 6, Transfer: 1, Matrix: 6},
		Aspect: media.Rational{Num: 4320, Den: 4739},
		Fields: media.Fields{Scan: media.Interlaced, BottomFirst: true},
	}
	bright := media.Labels{
		Colour:         &media.Colour{Primaries: 9, Transfer: 16, Matrix: 9, FullRange: true},
		ChromaLocation: media.ChromaTopLeft,
		Fields:         media.Fields{Scan: media.Interlaced},
		ContentLight:   &media.ContentLight{Max: 1000, MaxAverage: 400},
		Mastering: &media.MasteringDisplay{
			Red: media.Chromaticity{X: 25000, Y: 12500}, Green: media.Chromaticity{X: 6250, Y: 37500},
			Blue: media.Chromaticity{X: 3125, Y: 9375}, White: media.Chromaticity{X: 15625, Y: 18750},
			MaxLuminance: 10000000, MinLuminance: 5000,
		},
	}
	twoViews := media.Labels{Stereo: &media.Stereo{Packing: media.PackingSideBySide, Views: media.ViewsRightFirst}}
	file := movie(t, labelled("v210", tape), labelled("p010le", bright), labelled("rgb24", twoViews))
	v := open(t, file, Options{})
	assert.Empty(t, v.account.Warnings())

	streams := probe(t, v.saved(t)).Streams
	streams[0].has(t, "r_frame_rate", "30000/1001", "avg_frame_rate", "30000/1001", "field_order", "bt",
		"color_primaries", "smpte170m", "color_transfer", "bt709", "color_space", "smpte170m", "color_range", "tv",
		"sample_aspect_ratio", "4320:4739")
	streams[1].has(t, "field_order", "tb", "color_transfer", "smpte2084", "color_range", "pc",
		"chroma_location", "topleft", "max_content", "1000", "max_average", "400")
	for key, wanted := range map[string]float64{
		"red_x": 0.5, "green_y": 0.75, "blue_x": 0.0625, "white_point_y": 0.375,
		"max_luminance": 1000, "min_luminance": 0.5,
	} {
		var got media.Rational
		_, err := fmt.Sscanf(streams[1][key], "%d/%d", &got.Num, &got.Den)
		require.NoError(t, err)
		assert.InDelta(t, wanted, got.Float(), 1e-9, key)
	}
	streams[2].has(t, "stereo_mode", "right_left", "sample_aspect_ratio", "1:1", "color_range", "pc")
}

func TestLabelsThatCannotBeStatedAreInTheAccount(t *testing.T) {
	aperture := media.Aperture{
		Width: media.Rational{Num: 40, Den: 1}, Height: media.Rational{Num: 4, Den: 1},
		OffsetX: media.Rational{Den: 1}, OffsetY: media.Rational{Den: 1},
	}
	for _, c := range []struct {
		labels    media.Labels
		name      string
		isAmended bool
	}{
		{media.Labels{Aperture: &aperture}, "clean aperture", false},
		{media.Labels{ICCProfile: []byte("profile")}, "ICC profile", true},
		{media.Labels{ChromaLocation: media.ChromaBottom}, "chroma location", false},
		{media.Labels{Fields: media.Fields{Scan: media.SingleField}}, "field order", false},
		{media.Labels{Stereo: &media.Stereo{Packing: media.PackingAlternateFrames}}, "stereo packing", false},
	} {
		file := movie(t, labelled("yuv420p", c.labels))
		assert.Contains(t, open(t, file, Options{}).losses(), c.name)
		assert.Equal(t, c.isAmended, open(t, file, Options{Amended: true}).losses() == "", c.name)
	}
}

func TestEveryOrientationIsStated(t *testing.T) {
	t.Parallel()
	var tracks []stored
	var wanted []media.Orientation
	for i := range 8 {
		wanted = append(wanted, media.Orientation{Turns: i % 4, Mirror: i >= 4})
		tracks = append(tracks, labelled("gray", media.Labels{Orientation: wanted[i]}))
	}
	file := movie(t, tracks...)
	v := open(t, file, Options{})
	videos, err := matroska.ReadVideos(media.DataOf(v.bytes(t)))
	require.NoError(t, err)
	for i, o := range wanted {
		assert.Equal(t, o, videos[i].Orientation)
	}

	// FFmpeg cannot decode the source, but reads its matrices.
	inView := probe(t, v.saved(t)).Streams
	if inView[1]["displaymatrix"] == "" {
		t.Skip("this FFmpeg reads no orientation from Matroska")
	}
	for i, s := range probe(t, testkit.Save(t, "in.mp4", file)).Streams {
		assert.Equal(t, turning(s), turning(inView[i]), wanted[i])
	}
}

// turning returns the four numbers of a display matrix that do not shift.
func turning(stream facts) (m [4]int) {
	var unused int
	_, _ = fmt.Sscanf(
		stream["displaymatrix"],
		`\n00000000: %d %d %d\n00000001: %d %d`,
		&m[0],
		&m[1],
		&unused,
		&m[2],
		&m[3],
	)
	return m
}

func TestTimecodeTagsAndSubtitlesOfACapture(t *testing.T) {
	t.Parallel()
	const subtitles = "1\n00:00:00,100 --> 00:00:00,200\nGrüße\n\n2\n00:00:00,300 --> 00:00:00,400\nB\n\n"
	words := testkit.Save(t, "in.srt", []byte(subtitles))
	path := testkit.Save(t, "in.mov", nil)
	testkit.FFmpeg(t, "-f lavfi -i testsrc=s=48x4:r=60000/1001:d=0.5 -i "+words+" -c:v v210 -c:s mov_text"+
		" -timecode 01:00:00;04 -metadata title=Tape -metadata:s:v reel_name=A1 -metadata:s:s language=fra "+path)
	v := open(t, testkit.Load(t, path), Options{})
	assert.Empty(t, v.losses())
	assert.Contains(t, v.account.Warnings()[0].Message, "rate of 60000/1001")
	assert.Equal(t, media.Rational{Num: 60000, Den: 1001}, v.Tracks()[0].Rate)

	view := v.saved(t)
	seen := probe(t, view)
	seen.Format.has(t, "title", "Tape", "timecode", "01:00:00;04")
	seen.Streams[0].has(t, "timecode", "01:00:00;04", "reel_name", "A1")
	seen.Streams[1].has(t, "codec_name", "subrip", "language", "fra")
	assert.Equal(t, subtitles, testkit.FFmpeg(t, "-i "+view+" -f srt -"))
}
