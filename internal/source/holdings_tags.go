package source

import (
	"regexp"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/media"
)

// tagHoldings lists the tags of a track or, if that is zero, of the movie.
func (s *Source) tagHoldings(track media.TrackID, m media.Metadata) []Holding {
	tags := slices.Clone(m.Tags)
	for _, other := range moviebox.TagsWithoutText(m.Boxes) {
		tags = append(tags, media.Tag{Key: other.Key, Value: digestOf([]byte(other.Value))})
	}
	stated := map[media.Tag]bool{}
	for _, tag := range tags {
		stated[commonForm(tag)] = true
	}
	var list []Holding
	listed := map[media.Tag]bool{}
	for _, tag := range tags {
		common := commonForm(tag)
		if common.Value == "" || listed[common] || isWriterStamp(common) || repeatsAnother(common, stated) {
			continue
		}
		listed[common] = true
		list = append(list, Holding{
			Key:     account.Key{Kind: account.Tag, Track: track, Name: tag.Key},
			Words:   ofTrack(tag.Key, track),
			Value:   common.Value,
			match:   common.Key,
			implied: s.isListedOtherwise(track, common),
		})
	}
	return list
}

// isListedOtherwise reports whether a tag is listed as the source's timecode or as its reel.
func (s *Source) isListedOtherwise(track media.TrackID, common media.Tag) bool {
	hasTimecode := s.Timecode != nil || slices.ContainsFunc(s.Streams, (*Stream).IsTimecode)
	return common.Key == codec.TimecodeTag && hasTimecode || common.Key == codec.ReelTag && track == 0
}

// otherNames are the keys that some formats have for FFmpeg's usual ones.
var otherNames = map[string]string{
	"name": "title", "author": "artist", "year": "date", "comments": "comment", "©key": "keywords",
}

// commonForm returns a tag in the form that it has whichever format it has been through.
func commonForm(tag media.Tag) media.Tag {
	// Matroska writes keys in capitals, and with underscores for spaces.
	key := strings.ReplaceAll(strings.ToLower(tag.Key), " ", "_")
	key = strings.TrimPrefix(key, "com.apple.quicktime.")
	if usual, isOther := otherNames[key]; isOther {
		key = usual
	}
	return media.Tag{Key: key, Value: moviebox.DecodeText([]byte(tag.Value))}
}

// writerStamps match the keys that say which program wrote a file, when and how.
// They say nothing of the content, and would be untrue of the next file.
var writerStamps = regexp.MustCompile("^(" + strings.Join([]string{
	`encoder`, `encoder_options`, `encoder_settings`, `software`, `writer`,
	`creation_time`, `duration`, `variant_bitrate`,
	// QuickTime and MP4
	`©enc`, `major_brand`, `minor_version`, `compatible_brands`, `vendor_id`, `handler_name`,
	`itunsmpb`, `encoding_params`,
	// Matroska's statistics
	`bps(-\w+)?`, `number_of_(frames|bytes)(-\w+)?`, `_statistics_.*`,
	// MXF
	`uid`, `generation_uid`, `company_name`, `product_(name|uid|version|version_num)`, `toolkit_version(_num)?`,
	`application_platform`, `modification_date`, `operational_pattern_ul`, `(material|file)_package_umid`,
}, "|") + ")$")

func isWriterStamp(common media.Tag) bool { return writerStamps.MatchString(common.Key) }

// inLanguage matches a key such as "title-eng".
var inLanguage = regexp.MustCompile(`^(.+)-[a-z]{3}$`)

// repeatsAnother reports whether a tag is one of the copies that FFmpeg makes:
// of a text under its language, and of a comment as QuickTime's description.
func repeatsAnother(common media.Tag, stated map[media.Tag]bool) bool {
	if parts := inLanguage.FindStringSubmatch(common.Key); parts != nil {
		return stated[commonForm(media.Tag{Key: parts[1], Value: common.Value})]
	}
	return common.Key == "description" && stated[media.Tag{Key: "comment", Value: common.Value}]
}

// containerCodes match the keys that are a container's own code for a tag, which another reader gives a name.
var containerCodes = regexp.MustCompile(`^(©...|I[A-Z]{3}|tvsh|tven|tvnn|service_name)$`)

// isRenamed reports whether two tags are one under two names.
func isRenamed(a, b *Holding) bool {
	eitherIsCode := containerCodes.MatchString(a.Name) || containerCodes.MatchString(b.Name)
	return a.Kind == account.Tag && b.Kind == account.Tag && a.Value == b.Value && eitherIsCode
}
