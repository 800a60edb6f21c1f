package matroska

import (
	"cmp"
	"encoding/binary"
	"slices"
	"time"

	"github.com/uncv-go/uncv/media"
)

// The elements of the header that are only ever written.
const (
	ebmlID               = 0x1A45DFA3
	docTypeID            = 0x4282
	docTypeVersionID     = 0x4287
	docTypeReadVersionID = 0x4285
	seekTargetID         = 0x53AB

	timestampScaleID = 0x2AD7B1
	durationID       = 0x4489
	dateID           = 0x4461
	muxingAppID      = 0x4D80
	writingAppID     = 0x5741

	trackNumberID     = 0xD7
	trackUIDID        = 0x73C5
	flagDefaultID     = 0x88
	flagLacingID      = 0x9C
	defaultDurationID = 0x23E383
	nameID            = 0x536E
	languageID        = 0x22B59C
	codecPrivateID    = 0x63A2
	codecDelayID      = 0x56AA

	targetsID     = 0x63C0
	tagTrackUIDID = 0x63C5
	tagStringID   = 0x4487
)

// File is all that one says before its clusters.
type File struct {
	// Tick is the unit of the blocks' times, and of Duration.
	Tick     time.Duration
	Duration int64
	// Created may be zero.
	Created time.Time
	Tags    []media.Tag
	Tracks  []Track
}

// Track is one track of a [File]. With neither Picture nor Sound it is subtitles.
type Track struct {
	// Language is an ISO 639-2 code, or empty.
	Name, Language string
	Disabled       bool
	Tags           []media.Tag

	Picture *PictureTrack
	Sound   *SoundTrack
}

// Outline is the bytes of a file that are not in its clusters or its cue points.
type Outline struct {
	// Front comes before the clusters, and Middle between them and the cue points, which end the file.
	Front, Middle []byte
	// FirstPosition is that of the first cluster, as cue points count.
	FirstPosition int64
}

// Outline returns that of a file whose clusters and cue points have so many bytes.
func (f *File) Outline(clustersSize, cuePointsSize int64) Outline {
	var described, middle, front writer
	described.parent(infoID, f.writeInfo)
	described.parent(tracksID, f.writeTracks)
	f.writeTags(&described)
	middle.head(cuesID, cuePointsSize)

	// A player reads the index only when it first seeks, if it is told where that is.
	firstPosition := int64(len(pointerToCues(0)) + len(described.bytes))
	cuesPosition := firstPosition + clustersSize
	front.parent(ebmlID, func(w *writer) {
		w.text(docTypeID, "matroska")
		w.number(docTypeVersionID, 4)
		w.number(docTypeReadVersionID, 2)
	})
	front.head(segmentID, cuesPosition+int64(len(middle.bytes))+cuePointsSize)
	return Outline{
		Front:         slices.Concat(front.bytes, pointerToCues(cuesPosition), described.bytes),
		Middle:        middle.bytes,
		FirstPosition: firstPosition,
	}
}

func pointerToCues(position int64) []byte {
	var w writer
	w.parent(seekHeadID, func(w *writer) {
		w.parent(seekID, func(w *writer) {
			w.binary(seekTargetID, binary.BigEndian.AppendUint32(nil, cuesID))
			w.number(seekPositionID, position)
		})
	})
	return w.bytes
}

func (f *File) writeInfo(w *writer) {
	w.number(timestampScaleID, f.Tick.Nanoseconds())
	w.float(durationID, float64(max(f.Duration, 1)))
	if !f.Created.IsZero() {
		epoch := time.Date(2001, time.January, 1, 0, 0, 0, 0, time.UTC)
		w.number(dateID, f.Created.Sub(epoch).Nanoseconds())
	}
	w.text(muxingAppID, "uncv")
	w.text(writingAppID, "uncv")
}

func (f *File) writeTracks(w *writer) {
	for i, t := range f.Tracks {
		w.parent(trackEntryID, func(w *writer) {
			w.number(trackNumberID, int64(i+1))
			w.number(trackUIDID, int64(i+1))
			t.write(w)
		})
	}
}

// The values of TrackType.
const (
	typeOfVideo     = 1
	typeOfSound     = 2
	typeOfSubtitles = 17
)

func (t *Track) write(w *writer) {
	w.number(flagLacingID, 0)
	if t.Disabled {
		w.number(flagDefaultID, 0)
	}
	w.text(nameID, t.Name)
	// No language would mean English.
	w.text(languageID, cmp.Or(t.Language, "und"))
	switch {
	case t.Picture != nil:
		w.number(trackTypeID, typeOfVideo)
		t.Picture.write(w)
	case t.Sound != nil:
		w.number(trackTypeID, typeOfSound)
		t.Sound.write(w)
	default:
		w.number(trackTypeID, typeOfSubtitles)
		w.text(codecID, "S_TEXT/UTF8")
	}
}

func (f *File) writeTags(w *writer) {
	var all writer
	writeTagsOf(&all, 0, f.Tags)
	for i, t := range f.Tracks {
		writeTagsOf(&all, i+1, t.Tags)
	}
	if len(all.bytes) > 0 {
		w.binary(tagsID, all.bytes)
	}
}

// writeTagsOf writes those of a track or, if that is zero, of the file.
func writeTagsOf(w *writer, track int, tags []media.Tag) {
	if len(tags) == 0 {
		return
	}
	w.parent(tagID, func(w *writer) {
		w.parent(targetsID, func(w *writer) {
			if track != 0 {
				w.number(tagTrackUIDID, int64(track))
			}
		})
		for _, tag := range tags {
			w.parent(simpleTagID, func(w *writer) {
				// Matroska prefers capitals, but FFmpeg would hand those on, and its names are in lower case.
				w.text(tagNameID, tag.Key)
				w.text(tagStringID, tag.Value)
			})
		}
	})
}
