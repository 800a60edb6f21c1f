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

	"github.com/uncv-go/uncv/media"
)

// Tags that say what Matroska and NUT have no field for.
const (
	apertureTag = "uncv_clean_aperture"
	speakersTag = "uncv_speakers"

	createdTag  = "creation_time"
	languageTag = "language"
	handlerTag  = "handler_name"
	timecodeTag = "timecode"
	reelTag     = "reel_name"
)

// ofTheOldFile matches the tags that describe a container or an encoding, and would be untrue of the next.
var ofTheOldFile = regexp.MustCompile(`^(encoder|duration|major_brand|minor_version|compatible_brands|vendor_id|stereo_mode|rotate|variant_bitrate|bps(-\w+)?|number_of_.*|_statistics_.*)$`)

// ofTheOldImage matches the TIFF and Exif fields that only say how the pixels were stored, or that become labels.
var ofTheOldImage = regexp.MustCompile(`(?i)(^|/)(software|image(width|length)|bitspersample|compression|photometricinterpretation|strip\w+|rowsperstrip|tile\w+|` +
	`samplesperpixel|sampleformat|extrasamples|planarconfiguration|predictor|fillorder|colormap|(new)?subfiletype|orientation|[xy]resolution|resolutionunit|` +
	`ycbcr\w+|referenceblackwhite|0x0(0fe|10a|13d|14[02-5]|15[23]))$`)

// normalised undoes Matroska's upper case, and leaves out what is not about the content.
func normalised(tags []media.Tag) []media.Tag {
	for i, t := range tags {
		if t.Key == strings.ToUpper(t.Key) {
			tags[i].Key = strings.ToLower(t.Key)
		}
	}
	return slices.DeleteFunc(tags, func(t media.Tag) bool { return ofTheOldFile.MatchString(t.Key) })
}

func takeTag(tags *[]media.Tag, key string) (value string) {
	if i := slices.IndexFunc(*tags, func(t media.Tag) bool { return t.Key == key }); i >= 0 {
		value = (*tags)[i].Value
		*tags = slices.Delete(*tags, i, i+1)
	}
	return value
}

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
	t.Created, t.Name = takeCreated(&t.Tags), takeTag(&t.Tags, handlerTag)
	if t.Language = takeTag(&t.Tags, languageTag); t.Language == "und" {
		t.Language = ""
	}
	for _, key := range []string{timecodeTag, reelTag} {
		if value := takeTag(&t.Tags, key); value != "" && !slices.ContainsFunc(m.Tags, func(t media.Tag) bool { return t.Key == key }) {
			m.Tags = append(m.Tags, media.Tag{Key: key, Value: value})
		}
	}
	return map[string]string{apertureTag: takeTag(&t.Tags, apertureTag), speakersTag: takeTag(&t.Tags, speakersTag)}
}

func writtenTags(tags []media.Tag, created time.Time, more ...media.Tag) []media.Tag {
	if !created.IsZero() {
		more = append(more, media.Tag{Key: createdTag, Value: created.UTC().Format(time.RFC3339Nano)})
	}
	return append(slices.DeleteFunc(slices.Clone(tags), func(t media.Tag) bool { return ofTheOldFile.MatchString(t.Key) }), more...)
}

// The picture's size comes first, because other programs copy tags even when they scale.
const apertureSyntax = "%dx%d %d/%d %d/%d %d/%d %d/%d"

func formatAperture(p *media.Picture) string {
	a := p.Aperture
	if a == nil {
		return ""
	}
	return fmt.Sprintf(apertureSyntax, p.Unpadded().Dx(), p.Unpadded().Dy(),
		a.Width.Num, a.Width.Den, a.Height.Num, a.Height.Den, a.OffsetX.Num, a.OffsetX.Den, a.OffsetY.Num, a.OffsetY.Den)
}

func parseAperture(text string, size image.Point) *media.Aperture {
	var of image.Point
	var n [8]int32
	_, err := fmt.Sscanf(text, apertureSyntax, &of.X, &of.Y, &n[0], &n[1], &n[2], &n[3], &n[4], &n[5], &n[6], &n[7])
	if err != nil || of != size || min(n[0], n[1], n[2], n[3], n[5], n[7]) < 1 {
		return nil
	}
	at := func(i int) media.Rational { return media.Rational{Num: int64(n[i]), Den: int64(n[i+1])} }
	return &media.Aperture{Width: at(0), Height: at(2), OffsetX: at(4), OffsetY: at(6)}
}

func formatSpeakers(list []media.Speaker) string {
	var numbers []string
	for _, s := range list {
		numbers = append(numbers, strconv.Itoa(int(s)))
	}
	return strings.Join(numbers, " ")
}

func parseSpeakers(text string) (list []media.Speaker) {
	for field := range strings.FieldsSeq(text) {
		n, err := strconv.ParseUint(field, 10, 7)
		if err != nil {
			return nil
		}
		list = append(list, media.Speaker(n))
	}
	return list
}
