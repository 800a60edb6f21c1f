//go:build cgo

package bindings

import (
	"fmt"
	"image"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/speaker"
	"github.com/uncv-go/uncv/media"
)

// Tags that say what Matroska and NUT have no field for.
const (
	apertureTag = "uncv_clean_aperture"
	speakersTag = "uncv_speakers"
	rateTag     = "uncv_frame_rate"
)

// FFmpeg's names for the tags that a track or a movie has a field or a use for.
const (
	createdTag  = "creation_time"
	languageTag = "language"
	handlerTag  = "handler_name"
	timecodeTag = codec.TimecodeTag
	reelTag     = codec.ReelTag
)

// anyOf returns the regular expression for a whole text that matches one of some patterns.
func anyOf(patterns ...string) string { return "^(" + strings.Join(patterns, "|") + ")$" }

// ofTheOldFile matches the tags that describe a container or an encoding, and would be untrue of the next.
var ofTheOldFile = regexp.MustCompile(anyOf(
	`encoder`, `duration`, `stereo_mode`, `rotate`, `variant_bitrate`,
	// QuickTime and MP4
	`major_brand`, `minor_version`, `compatible_brands`, `vendor_id`,
	// Matroska's statistics
	`bps(-\w+)?`, `number_of_.*`, `_statistics_.*`,
))

func isOfTheOldFile(t media.Tag) bool { return ofTheOldFile.MatchString(t.Key) }

// ofTheOldImage matches the TIFF and Exif fields that only say how the pixels
// were stored, or that become labels. A name may follow its directory's and a slash.
var ofTheOldImage = regexp.MustCompile(`(?i)(^|/)(` + strings.Join([]string{
	`software`, `(new)?subfiletype`, `image(width|length)`,
	`bitspersample`, `samplesperpixel`, `sampleformat`, `extrasamples`, `planarconfiguration`,
	`compression`, `predictor`, `fillorder`, `strip\w+`, `rowsperstrip`, `tile\w+`,
	`photometricinterpretation`, `colormap`, `ycbcr\w+`, `referenceblackwhite`,
	`orientation`, `[xy]resolution`, `resolutionunit`,
	// Some of the same, where FFmpeg has no name for them
	`0x0(0fe|10a|13d|14[02-5]|15[23])`,
}, "|") + `)$`)

// normalised undoes Matroska's upper case, and leaves out what is not about the content.
func normalised(tags []media.Tag) []media.Tag {
	for i, t := range tags {
		if t.Key == strings.ToUpper(t.Key) {
			tags[i].Key = strings.ToLower(t.Key)
		}
	}
	return slices.DeleteFunc(tags, isOfTheOldFile)
}

// tagIndex returns the place of the first tag with a key, or -1.
func tagIndex(tags []media.Tag, key string) int {
	return slices.IndexFunc(tags, func(t media.Tag) bool { return t.Key == key })
}

// takeTag removes a tag and returns its value, if there is one.
func takeTag(tags *[]media.Tag, key string) (value string) {
	if i := tagIndex(*tags, key); i >= 0 {
		value = (*tags)[i].Value
		*tags = slices.Delete(*tags, i, i+1)
	}
	return value
}

// takeCreated removes the time of creation and returns it. One that cannot be read stays a tag.
func takeCreated(tags *[]media.Tag) time.Time {
	text := takeTag(tags, createdTag)
	created, err := time.Parse(time.RFC3339Nano, text)
	if err != nil && text != "" {
		*tags = append(*tags, media.Tag{Key: createdTag, Value: text})
	}
	return created
}

func readMovie(tags []media.Tag) (m media.Movie) {
	m.Tags = normalised(tags)
	m.Created = takeCreated(&m.Tags)
	return m
}

// readTrack fills in a track, gives the movie its timecode, and returns the private tags.
func readTrack(t *media.Track, m *media.Movie, tags []media.Tag) map[string]string {
	t.Tags = normalised(tags)
	t.Created = takeCreated(&t.Tags)
	t.Name = takeTag(&t.Tags, handlerTag)
	t.Language = takeTag(&t.Tags, languageTag)
	if t.Language == "und" {
		t.Language = ""
	}
	for _, key := range []string{timecodeTag, reelTag} {
		value := takeTag(&t.Tags, key)
		if value != "" && tagIndex(m.Tags, key) < 0 {
			m.Tags = append(m.Tags, media.Tag{Key: key, Value: value})
		}
	}
	return map[string]string{
		apertureTag: takeTag(&t.Tags, apertureTag),
		speakersTag: takeTag(&t.Tags, speakersTag),
		rateTag:     takeTag(&t.Tags, rateTag),
	}
}

// writtenTags returns the tags for an output: those that are still true, some more, and the time of creation.
func writtenTags(tags []media.Tag, created time.Time, more ...media.Tag) []media.Tag {
	if !created.IsZero() {
		more = append(more, media.Tag{Key: createdTag, Value: created.UTC().Format(time.RFC3339Nano)})
	}
	return append(slices.DeleteFunc(slices.Clone(tags), isOfTheOldFile), more...)
}

// The picture's size comes first, because other programs copy tags even when they scale.
const apertureSyntax = "%dx%d %d/%d %d/%d %d/%d %d/%d"

func formatAperture(p *media.Picture) string {
	a := p.Aperture
	if a == nil {
		return ""
	}
	size := p.Unpadded().Size()
	return fmt.Sprintf(apertureSyntax, size.X, size.Y,
		a.Width.Num, a.Width.Den, a.Height.Num, a.Height.Den,
		a.OffsetX.Num, a.OffsetX.Den, a.OffsetY.Num, a.OffsetY.Den)
}

// parseAperture returns nil unless the text is a valid aperture for a picture of that size.
func parseAperture(text string, size image.Point) *media.Aperture {
	// A clap box has 32 bits for each number.
	type fraction struct{ num, den int32 }
	var statedSize image.Point
	var width, height, x, y fraction
	_, err := fmt.Sscanf(text, apertureSyntax, &statedSize.X, &statedSize.Y,
		&width.num, &width.den, &height.num, &height.den,
		&x.num, &x.den, &y.num, &y.den)
	if err != nil || statedSize != size {
		return nil
	}
	if min(width.num, height.num) < 1 || min(width.den, height.den, x.den, y.den) < 1 {
		return nil
	}
	rational := func(f fraction) media.Rational { return media.Rational{Num: int64(f.num), Den: int64(f.den)} }
	return &media.Aperture{Width: rational(width), Height: rational(height), OffsetX: rational(x), OffsetY: rational(y)}
}

func formatSpeakers(list []media.Speaker) string {
	var numbers []string
	for _, s := range list {
		numbers = append(numbers, strconv.Itoa(int(s)))
	}
	return strings.Join(numbers, " ")
}

// parseSpeakers returns nil unless the text is all positions.
func parseSpeakers(text string) (list []media.Speaker) {
	for field := range strings.FieldsSeq(text) {
		n, err := strconv.ParseUint(field, 10, 8)
		if err != nil || media.Speaker(n) > speaker.RightTotal {
			return nil
		}
		list = append(list, media.Speaker(n))
	}
	return list
}
