//go:build cgo

package bindings

import (
	"image"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// tagsOf makes tags of texts such as "title=Tape".
func tagsOf(texts ...string) []media.Tag {
	tags := []media.Tag{}
	for _, text := range texts {
		key, value, _ := strings.Cut(text, "=")
		tags = append(tags, media.Tag{Key: key, Value: value})
	}
	return tags
}

var noon = time.Date(2020, 1, 2, 12, 0, 0, 0, time.UTC)

func TestReadMovie(t *testing.T) {
	for name, c := range map[string]struct {
		tags, want []media.Tag
		created    time.Time
	}{
		"only all capitals are lowered": {
			tags: tagsOf("TITLE=A", "CameraMake=B"),
			want: tagsOf("title=A", "CameraMake=B"),
		},
		"the old file's tags go": {
			tags: tagsOf("ENCODER=x", "major_brand=qt", "BPS-ENG=1", "NUMBER_OF_FRAMES=2", "encoder_settings=kept"),
			want: tagsOf("encoder_settings=kept"),
		},
		"a time becomes a field": {
			tags:    tagsOf("creation_time=2020-01-02T12:00:00.000000Z"),
			want:    tagsOf(),
			created: noon,
		},
		"a time that cannot be read stays a tag": {
			tags: tagsOf("creation_time=last spring"),
			want: tagsOf("creation_time=last spring"),
		},
	} {
		movie := readMovie(c.tags)
		assert.Equal(t, c.want, movie.Tags, name)
		assert.Equal(t, c.created, movie.Created, name)
	}
}

func TestTracksGiveTheMovieItsFirstTimecode(t *testing.T) {
	var movie media.Movie
	var first, second media.Track
	private := readTrack(&first, &movie, tagsOf(
		"language=fra", "HANDLER_NAME=Camera", "timecode=01:00:00:00", "UNCV_SPEAKERS=1 0", "title=Main",
	))
	assert.Equal(t, "fra", first.Language)
	assert.Equal(t, "Camera", first.Name)
	assert.Equal(t, tagsOf("title=Main"), first.Tags)
	assert.Equal(t, "1 0", private[speakersTag])

	readTrack(&second, &movie, tagsOf("language=und", "timecode=02:00:00:00", "reel_name=A001"))
	assert.Empty(t, second.Language)
	assert.Empty(t, second.Tags)
	assert.Equal(t, tagsOf("timecode=01:00:00:00", "reel_name=A001"), movie.Tags)
}

func TestWrittenTags(t *testing.T) {
	tags := tagsOf("encoder=old", "title=A")
	assert.Equal(t, tagsOf("title=A"), writtenTags(tags, time.Time{}))
	assert.Equal(t, tagsOf("title=A", "language=fra", "creation_time=2020-01-02T12:00:00Z"),
		writtenTags(tags, noon.In(time.FixedZone("east", 3600)), tagsOf("language=fra")...))
	assert.Equal(t, tagsOf("encoder=old", "title=A"), tags)
}

func TestImageFieldsThatOnlyDescribeStorage(t *testing.T) {
	for key, want := range map[string]bool{
		"ImageWidth":       true,
		"StripOffsets":     true,
		"IFD1/XResolution": true,
		"0x013D":           true,
		"0x0141":           false,
		"Artist":           false,
		"ImageDescription": false,
		"LensSoftware":     false,
	} {
		assert.Equal(t, want, ofTheOldImage.MatchString(key), key)
	}
}

func TestTheApertureTag(t *testing.T) {
	p := media.NewPicture(pixfmt.MustParse("yuv420p"), 719, 575)
	assert.Empty(t, formatAperture(p))
	p.Aperture = &media.Aperture{
		Width:   ratio(41472, 59),
		Height:  ratio(574, 1),
		OffsetX: ratio(-1, 2),
		OffsetY: ratio(0, 1),
	}
	const text = "719x575 41472/59 574/1 -1/2 0/1"
	size := image.Pt(719, 575)
	assert.Equal(t, text, formatAperture(p))
	assert.Equal(t, p.Aperture, parseAperture(text, size))

	for name, text := range map[string]string{
		"empty":            "",
		"another size":     "720x576 704/1 574/1 0/1 0/1",
		"cut off":          "719x575 704/1 574/1",
		"no width":         "719x575 0/1 574/1 0/1 0/1",
		"negative height":  "719x575 704/1 -574/1 0/1 0/1",
		"division by zero": "719x575 704/1 574/1 0/1 0/0",
		"over 32 bits":     "719x575 2147483648/1 574/1 0/1 0/1",
	} {
		assert.Nil(t, parseAperture(text, size), name)
	}
}

func TestTheSpeakersTag(t *testing.T) {
	for text, want := range map[string][]media.Speaker{"": nil, "2": {2}, "1 0 127": {1, 0, 127}} {
		assert.Equal(t, want, parseSpeakers(text))
		assert.Equal(t, text, formatSpeakers(want))
	}
	for _, text := range []string{"0 130", "-1", "L R", "0,1"} {
		assert.Nil(t, parseSpeakers(text), text)
	}
}
