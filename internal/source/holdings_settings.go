package source

import (
	"fmt"
	"image"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/language"
	"github.com/uncv-go/uncv/internal/speaker"
	"github.com/uncv-go/uncv/media"
)

// The names of the settings: what the header of a track or a movie says beside its tags.
const (
	SettingReel           = "reel name"
	SettingLanguage       = "language"
	SettingName           = "name"
	SettingSpeakers       = media.SubjectSpeakers
	SettingDisabled       = "disabled state"
	SettingVolume         = "volume"
	SettingAlternateGroup = "alternate group"
	SettingLayer          = "layer"
	SettingDisplaySize    = "display size"
	SettingMatrix         = "matrix"
	SettingReferences     = "references"
	SettingGroups         = "track groups"
	SettingRepeat         = "looping"
)

// SettingKey returns the key of a setting of a track or, if that is zero, of the movie.
func SettingKey(track media.TrackID, name string) account.Key {
	return account.Key{Kind: account.Setting, Track: track, Name: name}
}

// settings is a list in which a setting without a value takes no place.
type settings struct {
	track media.TrackID
	list  []Holding
}

func (s *settings) add(name, value string) {
	if value != "" {
		h := Holding{Key: SettingKey(s.track, name), Words: ofTrack(name, s.track), Value: value, match: name}
		s.list = append(s.list, h)
	}
}

func (s *Source) movieSettings(streams []*Stream) []Holding {
	var all settings
	all.add(SettingReel, strings.Join(s.reels(streams), ", "))
	all.add(SettingMatrix, matrixInWords(s.Movie.Transform))
	return all.list
}

// reels returns the names of the source's tapes, wherever its format has them.
func (s *Source) reels(streams []*Stream) []string {
	var names []string
	add := func(name string) {
		if name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if s.Timecode != nil {
		add(s.Timecode.Format.Reel)
	}
	for _, stream := range streams {
		for _, d := range stream.Descriptions {
			if d.Timecode != nil {
				add(d.Timecode.Reel)
			}
		}
	}
	for _, tag := range s.Movie.Tags {
		if commonForm(tag).Key == codec.ReelTag {
			add(tag.Value)
		}
	}
	return names
}

// trackSettings lists the settings of a stream, which is one of some.
func (s *Source) trackSettings(stream *Stream, streams []*Stream) []Holding {
	// A timecode is neither seen nor heard, and each writer fills in its header in its own way.
	if stream.Handler == media.HandlerTimecode {
		return nil
	}
	all := settings{track: stream.ID}
	all.add(SettingLanguage, language.Canonical(stream.Language))
	if len(all.list) > 0 {
		all.list[0].implied = s.isEnglishByDefault()
	}
	if !handlerNames.MatchString(stream.Name) {
		all.add(SettingName, strings.TrimSpace(stream.Name))
	}
	all.add(SettingSpeakers, speakersOf(stream))
	if stream.Disabled {
		all.add(SettingDisabled, "disabled")
	}
	all.add(SettingVolume, volumeOf(stream))
	all.add(SettingAlternateGroup, alternativesOf(stream, streams))
	all.add(SettingReferences, referencesOf(stream, streams))
	all.add(SettingGroups, groupsOf(stream))
	all.add(SettingRepeat, RepeatInWords(stream.Repeat))
	if stream.IsVideo() {
		if stream.Layer != 0 {
			all.add(SettingLayer, strconv.Itoa(int(stream.Layer)))
		}
		all.add(SettingDisplaySize, ownDisplaySize(&stream.Track, stream.Picture()))
		all.add(SettingMatrix, matrixInWords(stream.Transform))
	}
	return all.list
}

// isEnglishByDefault reports whether a file's English only means that its writer
// left QuickTime's language field at zero. One that means it says so of some tracks only.
func (s *Source) isEnglishByDefault() bool {
	saysOtherwise := func(stream *Stream) bool {
		return stream.Handler != media.HandlerTimecode && stream.Language != "eng"
	}
	return s.isQuickTime && !slices.ContainsFunc(slices.Concat(s.Streams, s.unwanted), saysOtherwise)
}

// handlerNames match the names that programs give to every track of a kind.
var handlerNames = regexp.MustCompile(`(?i)` + strings.Join([]string{
	`handler?\b`, `^\W*(video|sound|audio|picture|image|text|subtitles?|data)\W*$`,
	`^\W*(core media|apple|gpac|gopro|mainconcept|l-smash|libheif|libavif|bento4)`,
	`produced by google`, `@gpac`, `\(c\) .*google`,
	// Apple translates "media handler".
	`^gestionnaire`, `^gestor`, `mediensteuerung`,
}, "|"))

// speakersOf says nothing of the mono and stereo that go without saying.
func speakersOf(s *Stream) string {
	if !s.IsPCM() {
		return ""
	}
	list := speaker.Canonical(s.Descriptions[0].Sound.Speakers)
	if speaker.Plain(list) {
		return ""
	}
	var names []string
	for _, position := range list {
		names = append(names, position.String())
	}
	return strings.Join(names, " ")
}

func volumeOf(s *Stream) string {
	const full = 1 << 8
	switch {
	case s.Handler != media.HandlerSound || s.Volume == nil || *s.Volume == full:
		return ""
	case *s.Volume == 0:
		return "muted"
	default:
		return fmt.Sprintf("%.4g%%", float64(*s.Volume)*100/full)
	}
}

// RepeatInWords says how often a track is shown. It says nothing of one that is shown just once.
func RepeatInWords(r *media.Repeat) string {
	// A writer may round the durations of the track and of its edits differently.
	const nearlyOnce = 1.001
	switch {
	case r == nil:
		return ""
	case r.Forever:
		return "for ever"
	case r.Times.Float() < nearlyOnce:
		return ""
	default:
		const decimals = 100
		return fmt.Sprint(math.Round(r.Times.Float()*decimals)/decimals, " times")
	}
}

// alternativesOf names the tracks of a stream's alternate group. Some writers
// put all the tracks of a kind in one, and most containers imply that, so it says nothing.
func alternativesOf(s *Stream, streams []*Stream) string {
	var members []string
	isAllOfItsKind := true
	for _, other := range streams {
		isMember := other.AlternateGroup == s.AlternateGroup
		if other.Handler == media.HandlerTimecode {
			continue
		}
		if isMember {
			members = append(members, placeOf(other, streams))
		}
		isAllOfItsKind = isAllOfItsKind && (isMember || other.Role() != s.Role())
	}
	if s.AlternateGroup == 0 || len(members) < 2 || isAllOfItsKind {
		return ""
	}
	return strings.Join(members, ", ")
}

// referencesOf leaves out the reference to the timecode, which every container makes in its own way.
func referencesOf(s *Stream, streams []*Stream) string {
	var list []string
	for _, r := range s.References {
		for _, other := range streams {
			if r.Type != media.HandlerTimecode && slices.Contains(r.Tracks, other.ID) {
				list = append(list, fmt.Sprintf("%v to %s", r.Type, placeOf(other, streams)))
			}
		}
	}
	slices.Sort(list)
	return strings.Join(list, ", ")
}

// placeOf names a stream without its ID, which another file need not share: "sound #2".
func placeOf(s *Stream, streams []*Stream) string {
	place := 1
	for _, other := range streams[:slices.Index(streams, s)] {
		if other.Role() == s.Role() {
			place++
		}
	}
	name, isNamed := handlerWords[s.Role()]
	if !isNamed {
		name = s.Role().String()
	}
	return fmt.Sprintf("%s #%d", name, place)
}

// groupsOf leaves out the groups that only say how one picture is stored in several tracks.
func groupsOf(s *Stream) string {
	var list []string
	for _, g := range s.Groups {
		if g.Type != media.ComponentGroup && g.Type != media.TileGroup {
			list = append(list, fmt.Sprintf("%v %d", g.Type, g.ID))
		}
	}
	return strings.Join(list, ", ")
}

// ownDisplaySize returns a header's display size, unless it follows from the picture.
func ownDisplaySize(t *media.Track, p *media.Picture) string {
	const one = 1 << 16
	width := float64(t.DisplayWidth) / one
	height := float64(t.DisplayHeight) / one
	if p == nil || width == 0 || height == 0 || followsFromPicture(width, height, p) {
		return ""
	}
	return fmt.Sprintf("%.6gx%.6g", width, height)
}

// followsFromPicture reports whether a display size is one that some writer would work out from a picture.
// They differ in whether they apply the aperture and the aspect, which side they stretch, and how they round.
func followsFromPicture(width, height float64, p *media.Picture) bool {
	type size struct{ width, height float64 }
	whole := func(r image.Rectangle) size { return size{float64(r.Dx()), float64(r.Dy())} }
	sizes := []size{whole(p.Bounds()), whole(p.Unpadded())}
	if p.Aperture != nil {
		sizes = append(sizes, size{p.Aperture.Width.Float(), p.Aperture.Height.Float()})
	}
	aspect := 1.0
	if p.Aspect.Num != 0 {
		aspect = p.Aspect.Float()
	}
	const rounding = 1.5 // some round to an even number
	isNear := func(stated, worked float64) bool { return math.Abs(stated-min(worked, math.MaxUint16)) < rounding }
	fits := func(s size) bool {
		isFrameOfField := p.Fields.Scan == media.SingleField && isNear(height, 2*s.height)
		isTurned := p.Orientation.Transposes() && isNear(width, s.height) && isNear(height, s.width)
		return isTurned || isNear(width, s.width) && (isNear(height, s.height) || isFrameOfField)
	}
	return slices.ContainsFunc(sizes, func(s size) bool {
		return fits(s) || fits(size{s.width * aspect, s.height}) || fits(size{s.width, s.height / aspect})
	})
}

// matrixInWords says what a matrix does beside turning the picture, which is a label.
func matrixInWords(m media.Transform) string {
	orientation, onlyTurns := m.Orientation()
	switch shift := m.Shift(); {
	case !onlyTurns:
		return fmt.Sprint([9]int32(m))
	case orientation == media.Orientation{} && shift != image.Point{}:
		// A turned picture is only shifted to bring it back into view.
		return fmt.Sprintf("a shift by %d, %d", shift.X, shift.Y)
	default:
		return ""
	}
}
