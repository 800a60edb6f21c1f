package moviebox

import (
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// TrackBody is what a trak holds beside a [media.Track].
type TrackBody struct {
	QuickTime bool
	// Duration is in the movie's timescale, MediaDuration in the track's.
	Duration, MediaDuration int64
	Sources                 []Source
	// SampleTable is the payload of stbl.
	SampleTable []byte
}

// WriteTrack writes a trak.
func WriteTrack(w *box.Writer, t *media.Track, body TrackBody) {
	// Of the kept boxes, the extended language belongs in mdia and the rest in trak.
	var ofMedia []media.Box
	ofTrack := media.Metadata{Tags: t.Tags}
	for _, b := range t.Boxes {
		if b.Type == "elng" {
			ofMedia = append(ofMedia, b)
		} else {
			ofTrack.Boxes = append(ofTrack.Boxes, b)
		}
	}
	w.Box("trak", func() {
		writeTrackHeader(w, t, body.Duration)
		writeReferences(w, t.References)
		writeGroups(w, t.Groups)
		writeEdits(w, t.Edits, t.Repeat != nil)
		w.Box("mdia", func() {
			writeMediaHeader(w, t, body)
			var component media.FourCC
			if body.QuickTime {
				component = "mhlr"
			}
			WriteHandler(w, component, t.Handler, t.Name)
			w.Boxes(ofMedia...)
			writeMediaInformation(w, t, body)
		})
		writeMetadata(w, ofTrack, body.QuickTime, true)
	})
}

func writeTrackHeader(w *box.Writer, t *media.Track, duration int64) {
	volume := defaultVolume(t)
	if t.Volume != nil {
		volume = *t.Volume
	}
	flags := box.Flag[uint32](!t.Disabled, enabledFlag) | box.Flag[uint32](!t.NotInMovie, inMovieFlag)
	tkhd := datedHeader{boxType: "tkhd", flags: flags, created: t.Created, modified: t.Modified, duration: duration}
	tkhd.write(w, func(durationSize int) {
		w.U32(uint32(t.ID))
		w.Zeros(4) // reserved
		w.Uint(durationSize, storedDuration(duration))
		w.Zeros(8) // reserved
		w.U16(uint16(t.Layer), uint16(t.AlternateGroup), uint16(volume))
		w.Zeros(2) // reserved
		writeTransform(w, t.Transform)
		w.U32(t.DisplayWidth, t.DisplayHeight)
	})
}

func writeReferences(w *box.Writer, references []media.TrackReference) {
	if len(references) == 0 {
		return
	}
	w.Box("tref", func() {
		for _, reference := range references {
			w.Box(reference.Type, func() {
				for _, id := range reference.Tracks {
					w.U32(uint32(id))
				}
			})
		}
	})
}

func writeGroups(w *box.Writer, groups []media.TrackGroup) {
	if len(groups) == 0 {
		return
	}
	w.Box("trgr", func() {
		for _, group := range groups {
			w.Full(group.Type, 0, 0, func() {
				w.U32(group.ID)
				w.Bytes(group.Data)
			})
		}
	})
}

func writeMediaHeader(w *box.Writer, t *media.Track, body TrackBody) {
	mdhd := datedHeader{boxType: "mdhd", created: t.Created, modified: t.Modified, duration: body.MediaDuration}
	mdhd.write(w, func(durationSize int) {
		w.U32(t.Timescale)
		w.Uint(durationSize, uint64(body.MediaDuration))
		w.U16(languageCode(t.Language, body.QuickTime))
		w.U16(0) // QuickTime's quality
	})
}

func writeMediaInformation(w *box.Writer, t *media.Track, body TrackBody) {
	w.Box("minf", func() {
		writeInformationHeader(w, t, body.QuickTime)
		if body.QuickTime {
			// QuickTime also names the handler of the data references.
			WriteHandler(w, "dhlr", "url ", "")
		}
		writeSources(w, body.Sources)
		w.Boxes(media.Box{Type: "stbl", Payload: body.SampleTable})
	})
}

// writeInformationHeader writes the first box of minf, whose type goes with the kind of track.
func writeInformationHeader(w *box.Writer, t *media.Track, quickTime bool) {
	switch {
	case t.MediaHeader != nil:
		w.Boxes(*t.MediaHeader)
	case t.IsVideo():
		w.Full("vmhd", 0, 1, func() { w.Zeros(8) }) // graphicsmode, opcolor
	case t.Handler == media.HandlerSound:
		w.Full("smhd", 0, 0, func() { w.Zeros(4) }) // balance, reserved
	case quickTime:
		writeBaseHeader(w, t.Handler)
	default:
		w.Full("nmhd", 0, 0, func() {})
	}
}

// writeBaseHeader writes gmhd, QuickTime's header for what is neither video nor sound.
func writeBaseHeader(w *box.Writer, handler media.FourCC) {
	const (
		ditherCopy = 0x40
		grey       = 0x8000
		white      = 0xFFFF
		fontSize   = 12
	)
	w.Box("gmhd", func() {
		w.Full("gmin", 0, 0, func() {
			w.U16(ditherCopy)       // graphics mode
			w.U16(grey, grey, grey) // opcolor
			w.U16(0, 0)             // balance, reserved
		})
		if handler != media.HandlerTimecode {
			return
		}
		// This says how a player draws the timecode.
		w.Box("tmcd", func() {
			w.Full("tcmi", 0, 0, func() {
				w.U16(0, 0, fontSize, 0)   // font, face, size, reserved
				w.U16(0, 0, 0)             // text colour
				w.U16(white, white, white) // background colour
				w.U8(0)                    // length of the font's name
			})
		})
	})
}
