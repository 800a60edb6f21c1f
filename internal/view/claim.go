package view

import (
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/matroska"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// This file puts in the header what the source says beside its samples, and claims it in the account.

func (b *builder) claimDescriptions() error {
	src := b.Timeline.Source
	b.header.Created = src.Movie.Created
	for _, h := range src.Holdings(src.Streams) {
		if b.take(h) {
			b.keepIfHeld(h.Key)
		}
	}
	for _, t := range b.tracks {
		if err := b.claimLabels(t); err != nil {
			return err
		}
	}
	return b.claimTimecode()
}

// keepIfHeld claims a thing, and adds nothing to the account if the source has none.
func (b *builder) keepIfHeld(key account.Key) {
	if b.held[key] {
		b.Account.Keep(key)
	}
}

// take puts a tag or a setting in the header, and reports whether there is a place for it.
func (b *builder) take(h source.Holding) bool {
	if h.Track == 0 {
		return h.Kind == account.Tag && takeTag(&b.header.Tags, h, b.Timeline.Source.Movie.Tags)
	}
	i := slices.IndexFunc(b.tracks, func(t *track) bool { return t.stream.ID == h.Track })
	if i < 0 {
		return false
	}
	t := b.tracks[i]
	switch {
	case h.Kind == account.Tag:
		return takeTag(&t.header.Tags, h, t.stream.Tags)
	case h.Kind != account.Setting:
		return false
	case h.Name == source.SettingName:
		t.header.Name = h.Value
	case h.Name == source.SettingLanguage:
		t.header.Language = t.stream.Language
	case h.Name == source.SettingDisabled:
		t.header.Disabled = true
	default:
		return false
	}
	return true
}

// takeTag adds a tag to a list if it is among some texts. Any other is a picture or the like.
func takeTag(to *[]media.Tag, h source.Holding, texts []media.Tag) bool {
	isText := slices.ContainsFunc(texts, func(t media.Tag) bool { return t.Key == h.Name })
	if isText {
		*to = append(*to, media.Tag{Key: h.Name, Value: h.Value})
	}
	return isText
}

// claimTimecode gives the first frame's timecode to the file and to its picture: programs look in one or the other.
func (b *builder) claimTimecode() error {
	first, err := b.planner.ClaimFirstTimecode()
	if first == nil {
		return err
	}
	tags := []media.Tag{{Key: codec.TimecodeTag, Value: first.String()}}
	if reel := first.Format.Reel; reel != "" {
		tags = append(tags, media.Tag{Key: codec.ReelTag, Value: reel})
		b.keepIfHeld(source.SettingKey(0, source.SettingReel))
	}
	// Of two tags with one key, FFmpeg takes the later.
	b.header.Tags = append(b.header.Tags, tags...)
	b.main.header.Tags = append(b.main.header.Tags, tags...)
	b.keepIfHeld(account.Key{Kind: account.Timecode})
	for _, s := range b.Timeline.Streams {
		if s.IsTimecode() {
			b.Account.Keep(account.TrackKey(s.ID))
		}
	}
	return nil
}

// claimLabels compares the labels of all a track's descriptions with the one set that it states.
func (b *builder) claimLabels(t *track) error {
	if t.picture == nil {
		return nil
	}
	stated := b.statedOf(t.picture)
	for _, d := range t.stream.Descriptions {
		made, err := b.planner.Plan(t.stream, d)
		if err != nil {
			return err
		}
		// Each packet has its own palette.
		stated.Extensions = specialExtensions(made.Output)
		b.planner.CompareLabels(t.stream, made.Output, stated)
	}
	b.noteWhatFFmpegChanges(t, stated)
	return nil
}

// noteWhatFFmpegChanges tells of labels that the view states, but that do not always get through FFmpeg.
func (b *builder) noteWhatFFmpegChanges(t *track, stated *media.Picture) {
	transfer := labels.Colour(stated).Transfer
	if t.header.Picture.Tag == tagOfEXR && transfer != media.TransferLinear && transfer != media.TransferUnspecified {
		b.Account.Lose(t.stream.LabelKey(labels.NameColour), account.Changed,
			"FFmpeg may take the floats for linear light, though their transfer is labelled %v", transfer)
	}
	if b.options.Amended || b.format != Matroska {
		return
	}
	if labels.States(t.picture, labels.NameOrientation) {
		b.Account.NoteOf(t.stream.LabelKey(labels.NameOrientation),
			"the picture is labelled %v, which FFmpeg reads from version 6.1 on", t.picture.Orientation)
	}
	if rate := t.stream.Rate; t.stream.Steady && !matroska.IsRateExact(rate) {
		b.Account.NoteOf(account.TrackKey(t.stream.ID),
			"the frames have their exact times, but FFmpeg will give their rate of %v as a fraction near it", rate)
	}
}

// statedOf returns a picture with only the labels that a reader of the view gets.
func (b *builder) statedOf(p *media.Picture) *media.Picture {
	stated := *p
	stated.Boxes = nil
	stated.Labels = matroska.KeptLabels(p.Labels)
	if b.format == NUT {
		stated.Labels = media.Labels{Aspect: p.Aspect}
	}
	if b.options.Amended {
		stated.ICCProfile = p.ICCProfile
		stated.Orientation = p.Orientation
	}
	return &stated
}
