package sink

import (
	"cmp"
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// reviewStream stands in for the review of an output that goes to a stream.
// Nothing can be read back, so only what the container is known to keep is counted on.
func (s *codedSink) reviewStream() {
	for _, stream := range s.Timeline.Streams {
		if stream.IsPicture() {
			wanted := s.wanted(stream)
			kept := wanted
			kept.Padding = image.Point{}
			kept.Boxes = nil
			kept.Labels = s.labelsInStream(stream, wanted.Labels)
			s.compareLabelsOf(stream, &wanted, &kept)
		}
	}
	keepsAnyTag := s.isMatroska() || s.isFormat("nut")
	if !keepsAnyTag && !s.isFormat("mp4", "mov") {
		s.reviewTimecode(nil)
	}
	s.dropHoldings("a stream cannot be read back to see that it is kept", func(key account.Key) bool {
		return keepsAnyTag && s.goesAsText(key) || s.hasField(key)
	})
}

// isFormat reports whether the output has one of some formats, by its name or as a stream's default.
func (s *codedSink) isFormat(names ...string) bool {
	return slices.Contains(names, cmp.Or(s.options.formatName(), s.request.Format))
}

func (s *codedSink) isMatroska() bool { return s.isFormat("matroska", "mkv", "webm") }

func (s *codedSink) isTransportStream() bool { return s.isFormat("mpegts", "ts", "m2ts") }

// labelsInStream returns those of some labels that the output is known to keep.
func (s *codedSink) labelsInStream(stream *source.Stream, wanted media.Labels) media.Labels {
	kept := media.Labels{Aspect: wanted.Aspect}
	if stream.IsCodedVideo() {
		kept = s.labelsOfCopy(stream, wanted)
	}
	if !s.isFormat("mp4", "mov") {
		return kept
	}
	kept.Orientation = wanted.Orientation
	// QuickTime has no place for the range.
	if s.isFormat("mp4") || wanted.Colour != nil && !wanted.Colour.FullRange {
		kept.Colour = wanted.Colour
	}
	return kept
}

// labelsOfCopy returns the labels that stay in a bitstream, and those that its container is given.
func (s *codedSink) labelsOfCopy(stream *source.Stream, wanted media.Labels) media.Labels {
	kept := bitstreamPicture(stream).Labels
	if s.isMatroska() || s.isFormat("mp4", "mov", "nut") {
		kept.Aspect = wanted.Aspect
	}
	// The encoder tells of a colour that a descriptor cannot express.
	if s.isMatroska() || s.isTransportStream() && stream.Coding == "vvc" {
		kept.Colour = wanted.Colour
	}
	if s.isMatroska() {
		kept.Fields = wanted.Fields
		kept.ChromaLocation = wanted.ChromaLocation
		kept.Mastering = wanted.Mastering
		kept.ContentLight = wanted.ContentLight
	}
	return kept
}

// usualTags are those of a movie for which MP4 and QuickTime have boxes.
var usualTags = []string{"title", "artist", "album", "date", "comment", "genre", "copyright"}

// hasField reports whether a container that does not take any tag has a place for a tag or a setting.
func (s *codedSink) hasField(key account.Key) bool {
	isLanguage := key == source.SettingKey(key.Track, source.SettingLanguage)
	switch {
	case s.isTransportStream():
		return isLanguage && slices.ContainsFunc(s.Timeline.Streams, func(stream *source.Stream) bool {
			return stream.ID == key.Track && stream.Handler == media.HandlerSound
		})
	case !s.isFormat("mp4", "mov"):
		return false
	case key.Kind == account.Tag:
		return key.Track == 0 && slices.Contains(usualTags, key.Name) && s.goesAsText(key)
	default:
		return isLanguage || key.Name == source.SettingName
	}
}

// goesAsText reports whether a container that takes any tag keeps a tag or a setting.
func (s *codedSink) goesAsText(key account.Key) bool {
	owner := s.source.Movie.Metadata
	var stream *source.Stream
	if i := slices.IndexFunc(s.Timeline.Streams, func(x *source.Stream) bool { return x.ID == key.Track }); i >= 0 {
		stream = s.Timeline.Streams[i]
		owner = stream.Metadata
	}
	if key.Track != 0 && stream == nil {
		return false
	}
	if key.Kind == account.Tag {
		return slices.ContainsFunc(owner.Tags, func(tag media.Tag) bool { return tag.Key == key.Name })
	}
	switch key.Name {
	case source.SettingReel, source.SettingLanguage, source.SettingName, source.SettingSpeakers:
		return true
	case source.SettingDisabled:
		// It is only told by another track of its kind being the default.
		return !stream.IsMain && slices.ContainsFunc(s.Timeline.Streams, func(other *source.Stream) bool {
			return other.Role() == stream.Role() && !other.Disabled
		})
	default:
		return false
	}
}
