package matroska

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/uncv-go/uncv/media"
)

// The IDs of the elements that are looked at, from RFC 9559.
const (
	clusterID = 0x1F43B675

	seekHeadID     = 0x114D9B74
	seekID         = 0x4DBB
	seekPositionID = 0x53AC

	infoID     = 0x1549A966
	prevUUIDID = 0x3CB923
	nextUUIDID = 0x3EB923

	trackTypeID         = 0x83
	codecID             = 0x86
	trackOperationID    = 0xE2
	contentEncodingsID  = 0x6D80
	contentEncodingID   = 0x6240
	contentEncryptionID = 0x5035

	chaptersID           = 0x1043A770
	editionEntryID       = 0x45B9
	editionFlagOrderedID = 0x45DD
	chapterAtomID        = 0xB6
	chapterTimeStartID   = 0x91
	chapterTimeEndID     = 0x92
	chapterSegmentUUIDID = 0x6E67
	chapterDisplayID     = 0x80
	chapStringID         = 0x85

	tagsID      = 0x1254C367
	tagID       = 0x7373
	simpleTagID = 0x67C8
	tagNameID   = 0x45A3
	tagBinaryID = 0x4485
)

// Header is what a file's header says beyond FFmpeg's account of it.
type Header struct {
	// Encrypted lists the indexes of encrypted streams, counted as FFmpeg does.
	Encrypted []int
	// Extras are the things that FFmpeg passes over.
	Extras []media.Extra
}

// ReadHeader reads what it can. Damage is for the demuxer to find.
func ReadHeader(file media.Data) Header {
	var h Header
	for _, section := range sections(file) {
		switch section.id {
		case infoID:
			h.readLinks(section)
		case tracksID:
			h.readTracks(section)
		case chaptersID:
			h.readEditions(section)
		case tagsID:
			h.readTags(section)
		}
	}
	return h
}

// sections returns the segment's children that come before its frames, and those that their indexes point at.
func sections(file media.Data) []element {
	const mostSections = 64
	segment, _, _ := find(file, segmentID) // without one there are no sections
	var found []element
	add := func(e element) {
		isThis := func(other element) bool { return other.payload.Offset == e.payload.Offset }
		if e.id != clusterID && !slices.ContainsFunc(found, isThis) && len(found) < mostSections {
			found = append(found, e)
		}
	}
	for e, err := range elements(segment.payload) {
		if err != nil || e.id == clusterID {
			break
		}
		add(e)
	}
	// The list grows meanwhile, because one index may point at another.
	for i := 0; i < len(found); i++ { //nolint:intrange // a range would not see it grow
		if found[i].id != seekHeadID {
			continue
		}
		for _, seek := range found[i].all(seekID) {
			position := min(seek.numberIn(seekPositionID), uint64(segment.payload.Size))
			if e, err := readElement(segment.payload, int64(position)); err == nil {
				add(e)
			}
		}
	}
	return found
}

func (h *Header) addProperty(name, value string) {
	h.Extras = append(h.Extras, media.Extra{Kind: media.ExtraProperty, Name: name, Value: value})
}

func (h *Header) readLinks(info element) {
	before := info.field(prevUUIDID)
	after := info.field(nextUUIDID)
	if before != nil || after != nil {
		h.addProperty("the link to other Matroska files", fmt.Sprintf("after %x, before %x", before, after))
	}
}

// streamTypes are the types of track that FFmpeg makes streams of: video, sound, subtitles and metadata.
var streamTypes = []uint64{0x01, 0x02, 0x11, 0x21}

func (h *Header) readTracks(tracks element) {
	index := 0
	for _, track := range tracks.all(trackEntryID) {
		codec := text(track.field(codecID))
		if len(track.all(trackOperationID)) > 0 {
			h.addProperty("the rule that makes one track of several", "")
		}
		if !slices.Contains(streamTypes, track.numberIn(trackTypeID)) || codec == "" {
			h.Extras = append(h.Extras, media.Extra{
				Kind:   media.ExtraTrack,
				Name:   fmt.Sprintf("%q data of type %d", codec, track.numberIn(trackTypeID)),
				Reason: "FFmpeg does not read it",
			})
			continue
		}
		if len(track.all(contentEncodingsID, contentEncodingID, contentEncryptionID)) > 0 {
			h.Encrypted = append(h.Encrypted, index)
		}
		index++
	}
}

// readEditions finds the structure that FFmpeg flattens into one list, with one title to a chapter.
func (h *Header) readEditions(chapters element) {
	editions := chapters.all(editionEntryID)
	isFlat := len(editions) <= 1
	var outlines []string
	for _, edition := range editions {
		outline := outlineOf(edition, 0)
		outlines = append(outlines, outline)
		if edition.numberIn(editionFlagOrderedID) != 0 {
			h.addProperty("the order of play that the ordered chapters set", outline)
		}
		isFlat = isFlat && !slices.ContainsFunc(edition.all(chapterAtomID), hasMoreThanATitle)
	}
	if !isFlat {
		const name = "the chapters' structure (editions, subchapters or translations)"
		h.addProperty(name, strings.Join(outlines, " | "))
	}
}

func hasMoreThanATitle(chapter element) bool {
	return len(chapter.all(chapterAtomID)) > 0 || len(chapter.all(chapterDisplayID)) > 1
}

// outlineOf puts the chapters of an edition, or of a chapter, into words.
func outlineOf(parent element, depth int) string {
	const deepest = 16
	if depth > deepest {
		return ""
	}
	var outline strings.Builder
	for _, chapter := range parent.all(chapterAtomID) {
		at := func(id uint32) time.Duration { return time.Duration(chapter.numberIn(id)).Round(time.Millisecond) }
		otherFile := chapter.field(chapterSegmentUUIDID)
		fmt.Fprintf(&outline, "[%v-%v%x", at(chapterTimeStartID), at(chapterTimeEndID), otherFile)
		for _, title := range chapter.all(chapterDisplayID, chapStringID) {
			fmt.Fprintf(&outline, " %q", text(title.head()))
		}
		outline.WriteString(outlineOf(chapter, depth+1) + "]")
	}
	return outline.String()
}

// readTags finds the tags that are not text.
func (h *Header) readTags(tags element) {
	for _, tag := range tags.all(tagID, simpleTagID) {
		for _, binary := range tag.all(tagBinaryID) {
			name := fmt.Sprintf("the binary tag %q", text(tag.field(tagNameID)))
			h.addProperty(name, binary.digest())
		}
	}
}
