package transcode

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
)

// drop leaves out the streams that the output has no place for, with a warning for each.
func (j *job) drop(why string, unwanted func(*stream) bool) {
	j.cut.keep(func(s *stream) bool {
		if s == j.cut.main || !unwanted(s) {
			return true
		}
		j.loss("%s is dropped: %s", describeStream(s), why)
		j.dropped[describeStream(s)] = true
		return false
	})
}

// dropAllButPicture is drop for an output that holds nothing else.
func (j *job) dropAllButPicture(why string) {
	j.drop(why, func(*stream) bool { return true })
	if j.cut.timecode != nil {
		j.loss("the timecode is dropped: %s", why)
	}
	j.cut.timecode, j.dropped[timecodeTag] = nil, true
	j.dropTags(nil, why)
}

// dropTags warns of the movie's texts that are not among those kept, under any name.
func (j *job) dropTags(kept []media.Tag, why string) {
	values := map[string]bool{}
	for _, t := range kept {
		values[t.Value] = true
	}
	var lost []string
	for _, t := range j.cut.movie.Tags {
		// The name of the program that wrote the input says nothing of the output.
		if !values[t.Value] && t.Key != "encoder" && t.Key != "software" {
			lost = append(lost, t.Key)
		}
	}
	if named := strings.Join(lost[:min(len(lost), 4)], ", "); len(lost) > 4 {
		j.loss("text metadata (%s and %d more) is dropped: %s", named, len(lost)-4, why)
	} else if len(lost) > 0 {
		j.loss("text metadata (%s) is dropped: %s", named, why)
	}
}

func describeStream(s *stream) string {
	what := map[media.FourCC]string{media.HandlerSound: "sound", media.HandlerTimecode: "timecode", "text": "text", "sbtl": "subtitle", "clcp": "caption"}[s.Handler]
	if s.IsVideo() {
		what = "video"
	}
	return fmt.Sprintf("%s track %d (%s)", cmp.Or(what, s.Handler.String()), s.ID, s.Coding)
}

// dropItems warns of the items, such as Exif, that an output has no place for.
func (j *job) dropItems(why string) {
	for _, item := range j.otherItems() {
		j.loss("item %d (%v) is dropped: %s", item.ID, item.Type, why)
	}
}

// dropUnknown warns of what only ISOBMFF and QuickTime can carry.
func (j *job) dropUnknown(why string) {
	j.dropItems(why)
	boxes := slices.Concat(j.cut.movie.FileBoxes, j.cut.movie.Boxes)
	for _, s := range j.cut.streams {
		if boxes = append(boxes, s.Boxes...); s.isPicture() {
			boxes = append(boxes, s.Picture().Boxes...)
		}
	}
	for _, b := range boxes {
		if b.Type == "udta" {
			boxes = append(boxes, moviebox.OtherUserData(b)...)
		}
	}
	// The texts of user data are tags, and tapt follows from the labels.
	boxes = slices.DeleteFunc(boxes, func(b media.Box) bool { return b.Type == "udta" || b.Type == "meta" || b.Type == "tapt" })
	if len(boxes) > 0 {
		j.loss("boxes that are not understood (%s) are dropped: %s", boxNames(boxes), why)
	}
}

// dropSampleData warns of what a frame carries beside its picture.
func (j *job) dropSampleData(u *unit) {
	if u.Timestamp != nil || u.ContentID != "" {
		j.loss("the frames' TAI timestamps and content IDs are dropped: the output has no place for them")
		j.dropped[sampleData] = true
	}
}

// The names of things other than labels and tracks that may be dropped.
const (
	sampleData = "timestamps and content IDs"
	editLists  = "edit lists"
)

// dropEdits warns of edit lists that an output cannot follow.
func (j *job) dropEdits() {
	for _, s := range j.cut.streams {
		if editsMatter(s, j.cut.movie.Timescale) {
			j.loss("the edit list of %s is dropped; all its stored media is kept, in order", describeStream(s))
			j.dropped[editLists] = true
		}
	}
}

// dropLabels warns of the labels of a picture that another, made from it, lacks.
func (j *job) dropLabels(wanted, got *media.Picture) {
	kept := labels.Meaning(got)
	var lost []string
	for i, label := range labels.Meaning(wanted) {
		if label.Value != kept[i].Value {
			if j.dropped[label.Name] = true; label.Value != labels.Absent {
				lost = append(lost, fmt.Sprintf("%s (%s)", label.Name, label.Value))
			}
		}
	}
	if len(lost) > 0 {
		j.loss("the output does not keep: %s", strings.Join(lost, "; "))
	}
}
