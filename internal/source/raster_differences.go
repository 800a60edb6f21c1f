package source

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
)

// This file lists what the later files of a sequence hold and the first does not.
// A source has one header, so none of that reaches an output.

// TimecodeJumps is the key of the timecodes of a sequence that do not follow from that of its first file.
var TimecodeJumps = differenceKey("timecode")

func differenceKey(what string) account.Key {
	return account.Key{Kind: account.SideData, Name: "each file's own " + what}
}

// holdDifference lists one more value of a thing. The words are used for the first that comes.
func (s *imageSequence) holdDifference(key account.Key, n int64, words, value string) {
	s.extras.add(Holding{Key: key, Words: words, Value: fmt.Sprintf("frame %d: %s", n, value), match: key.Name})
}

func (s *imageSequence) holdDifferences(n int64, file *raster.File) {
	s.holdFurtherFrames(n, file)
	s.holdTimecodeJump(n, file.Timecode)
	parts := []struct {
		name    string
		inWords func(*raster.File) string
	}{
		{"frame rate", s.rateInWords},
		{"text", tagsInWords},
		{"Exif or XMP", metadataInWords},
		{"header data", extrasInWords},
	}
	for _, part := range parts {
		if value := part.inWords(file); value != part.inWords(s.first) {
			key := differenceKey(part.name)
			words := fmt.Sprintf("%s (that of %s differs from the first file's)", key.Name, s.files.Name(n))
			s.holdDifference(key, n, words, value)
		}
	}
}

// holdFurtherFrames lists the pictures of a file beside the one that the sequence takes.
func (s *imageSequence) holdFurtherFrames(n int64, file *raster.File) {
	isNoFrame := func(i raster.Image) bool { return !i.IsFrame }
	// The other images of the first file are listed one by one.
	hasOtherImages := n > 0 && !s.ItemsOmitted && slices.ContainsFunc(file.Images, isNoFrame)
	if file.Frames == 1 && !hasOtherImages {
		return
	}
	key := differenceKey("further pictures")
	words := fmt.Sprintf("every picture but the first of a file that has several (such as %s)", s.files.Name(n))
	s.extras.add(Holding{Key: key, Words: words, Value: fmt.Sprint(n), Unseen: true, match: key.Name})
}

func (s *imageSequence) holdTimecodeJump(n int64, stated string) {
	// A text that is no timecode is a tag of the source.
	expected := s.first.Timecode
	if s.Timecode != nil {
		expected = s.Timecode.Format.Format(s.Timecode.Frame + n)
	}
	// Some writers put zero in every file for no timecode.
	standsStillAtZero := stated == s.first.Timecode && strings.Trim(stated, "0:") == ""
	if stated != expected && !standsStillAtZero {
		words := fmt.Sprintf("%s (%s has %s, not %s)",
			TimecodeJumps.Name, s.files.Name(n), cmp.Or(stated, "none"), cmp.Or(expected, "none"))
		s.holdDifference(TimecodeJumps, n, words, stated)
	}
}

// rateInWords says nothing of a rate that the user overrides.
func (s *imageSequence) rateInWords(file *raster.File) string {
	if isRate(s.options.Rate) || !isRate(file.Rate) {
		return ""
	}
	return file.Rate.Reduced().String()
}

func tagsInWords(file *raster.File) string {
	isStamp := func(tag media.Tag) bool { return isWriterStamp(commonForm(tag)) }
	return fmt.Sprintf("%q", slices.DeleteFunc(slices.Clone(file.Tags), isStamp))
}

func metadataInWords(file *raster.File) string {
	var words []string
	for _, block := range file.Metadata {
		words = append(words, digestOf(block.Data))
	}
	return fmt.Sprint(words)
}

func extrasInWords(file *raster.File) string { return fmt.Sprint(file.Extras) }
