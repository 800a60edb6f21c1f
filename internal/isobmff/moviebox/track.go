package moviebox

import (
	"bytes"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

const (
	enabledFlag = 1
	inMovieFlag = 2
	fullVolume  = 0x100
)

// ReadTrack decodes a trak, and returns its data references and the boxes of its stbl.
func ReadTrack(trak box.Node) (t media.Track, sources []Source, stbl box.List) {
	boxes := trak.Children(0)
	readTrackHeader(boxes.Need("tkhd").ReadFull(1), &t)
	edts := boxes.Take("edts").Children(0)
	t.Edits = readEdits(edts.Take("elst"))
	for _, n := range boxes.Take("tref").Children(0).Nodes {
		reference, r := media.TrackReference{Type: n.Type}, n.Read()
		for r.Len() >= 4 {
			reference.Tracks = append(reference.Tracks, media.TrackID(r.U32()))
		}
		t.References = append(t.References, reference)
	}
	for _, n := range boxes.Take("trgr").Children(0).Nodes {
		r := n.ReadFull(0)
		t.Groups = append(t.Groups, media.TrackGroup{Type: n.Type, ID: r.U32(), Data: append([]byte(nil), r.Bytes(r.Len())...)})
	}

	mdia := boxes.Need("mdia").Children(0)
	r := mdia.Need("mdhd").ReadFull(1)
	r.Bytes(2 * r.Wide())
	t.Timescale, _, t.Language = r.U32(), r.Bytes(r.Wide()), readLanguage(r.U16())
	t.Handler, t.Name = readHandler(mdia.Need("hdlr"))
	if t.Volume != nil && *t.Volume == defaultVolume(&t) {
		t.Volume = nil
	}

	minf := mdia.Need("minf").Children(0)
	minf.TakeAll("vmhd", "smhd", "hdlr")
	if header := minf.Take("gmhd", "nmhd", "sthd", "hmhd"); header.Exist() && t.Handler != media.HandlerTimecode {
		t.MediaHeader = new(header.Box())
	}
	sources, stbl = ReadSources(minf.Take("dinf")), minf.Need("stbl").Children(0)
	minf.DropRest()
	boxes.Nodes = append(boxes.Nodes, mdia.TakeAll("elng", "udta")...)
	mdia.DropRest()
	t.Metadata = readMetadata(&boxes)
	return t, sources, stbl
}

func readTrackHeader(r *box.Reader, t *media.Track) {
	t.Disabled, t.NotInMovie = r.Flags&enabledFlag == 0, r.Flags&inMovieFlag == 0
	t.Created, t.Modified, t.ID = readTime(r), readTime(r), media.TrackID(r.U32())
	r.Bytes(4 + r.Wide() + 8)
	t.Layer, t.AlternateGroup, t.Volume, _ = int16(r.U16()), int16(r.U16()), new(int16(r.U16())), r.U16()
	t.Transform, t.DisplayWidth, t.DisplayHeight = readTransform(r), r.U32(), r.U32()
}

func defaultVolume(t *media.Track) int16 {
	return int16(box.Flag[uint16](t.Handler == media.HandlerSound, fullVolume))
}

func readEdits(elst box.Node) []media.Edit {
	if !elst.Exist() {
		return nil
	}
	var edits []media.Edit
	r := elst.ReadTable(1)
	for range r.Count(4, 2*r.Wide()+4) {
		duration, unused := r.Uint(r.Wide()), 64-8*r.Wide()
		mediaTime := int64(r.Uint(r.Wide())) << unused >> unused
		// All ones is a duration that the writer did not know.
		if duration<<unused == math.MaxUint64<<unused || duration >= 1<<60 {
			duration = 0
		}
		edits = append(edits, media.Edit{Duration: int64(duration), MediaTime: min(max(mediaTime, media.EmptyEdit), 1<<60), Rate: int32(r.U32())})
	}
	return edits
}

func readHandler(hdlr box.Node) (handler media.FourCC, name string) {
	r := hdlr.ReadFull(0)
	_, handler = r.Code(), r.Code()
	r.Bytes(min(12, r.Len()))
	text := r.Bytes(r.Len())
	// QuickTime's name starts with its length; ISO's ends with a zero.
	if len(text) > 0 && int(text[0]) == len(bytes.TrimRight(text[1:], "\x00")) {
		text = text[1:]
	}
	text, _, _ = bytes.Cut(text, []byte{0})
	return handler, decodeText(text)
}

// WriteHandler writes hdlr. QuickTime gives it a component type, and ISO none.
func WriteHandler(w *box.Writer, component, handler media.FourCC, name string) {
	w.Full("hdlr", 0, 0, func() {
		w.Code(component)
		w.Code(handler)
		if w.Zeros(12); component == "" {
			w.Text(name)
			return
		}
		name = name[:min(len(name), math.MaxUint8)]
		w.U8(uint8(len(name)))
		w.Bytes([]byte(name))
	})
}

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
	metadata := t.Metadata
	metadata.Boxes = slices.DeleteFunc(slices.Clone(t.Boxes), func(b media.Box) bool { return b.Type == "elng" })
	w.Box("trak", func() {
		writeTrackHeader(w, t, body.Duration)
		writeLinks(w, t)
		writeEdits(w, t.Edits)
		w.Box("mdia", func() {
			dated(w, "mdhd", 0, t.Created, t.Modified, body.MediaDuration, func(size int) {
				w.U32(t.Timescale)
				w.Uint(size, uint64(body.MediaDuration))
				w.U16(languageCode(t.Language, body.QuickTime), 0)
			})
			WriteHandler(w, map[bool]media.FourCC{true: "mhlr"}[body.QuickTime], t.Handler, t.Name)
			w.Boxes(slices.DeleteFunc(slices.Clone(t.Boxes), func(b media.Box) bool { return b.Type != "elng" })...)
			w.Box("minf", func() {
				if writeMediaHeader(w, t, body.QuickTime); body.QuickTime {
					WriteHandler(w, "dhlr", "url ", "")
				}
				writeSources(w, body.Sources)
				w.Boxes(media.Box{Type: "stbl", Payload: body.SampleTable})
			})
		})
		writeMetadata(w, metadata, body.QuickTime, true)
	})
}

func writeTrackHeader(w *box.Writer, t *media.Track, duration int64) {
	flags := box.Flag[uint32](!t.Disabled, enabledFlag) | box.Flag[uint32](!t.NotInMovie, inMovieFlag)
	dated(w, "tkhd", flags, t.Created, t.Modified, duration, func(size int) {
		w.U32(uint32(t.ID), 0)
		w.Uint(size, uint64(duration))
		w.Zeros(8)
		volume := defaultVolume(t)
		if t.Volume != nil {
			volume = *t.Volume
		}
		w.U16(uint16(t.Layer), uint16(t.AlternateGroup), uint16(volume), 0)
		writeTransform(w, t.Transform)
		w.U32(t.DisplayWidth, t.DisplayHeight)
	})
}

func writeLinks(w *box.Writer, t *media.Track) {
	if len(t.References) > 0 {
		w.Box("tref", func() {
			for _, reference := range t.References {
				w.Box(reference.Type, func() {
					for _, id := range reference.Tracks {
						w.U32(uint32(id))
					}
				})
			}
		})
	}
	if len(t.Groups) > 0 {
		w.Box("trgr", func() {
			for _, group := range t.Groups {
				w.Full(group.Type, 0, 0, func() {
					w.U32(group.ID)
					w.Bytes(group.Data)
				})
			}
		})
	}
}

func writeEdits(w *box.Writer, edits []media.Edit) {
	if len(edits) == 0 {
		return
	}
	version := box.Flag[uint8](slices.ContainsFunc(edits, func(e media.Edit) bool { return max(e.Duration, e.MediaTime) > math.MaxInt32 }), 1)
	w.Box("edts", func() {
		w.Full("elst", version, 0, func() {
			w.Int(len(edits))
			for _, e := range edits {
				w.Uint(4<<version, uint64(e.Duration))
				w.Uint(4<<version, uint64(e.MediaTime))
				w.U32(uint32(e.Rate))
			}
		})
	})
}

func writeMediaHeader(w *box.Writer, t *media.Track, quickTime bool) {
	switch {
	case t.MediaHeader != nil:
		w.Boxes(*t.MediaHeader)
	case t.IsVideo():
		w.Full("vmhd", 0, 1, func() { w.Zeros(8) })
	case t.Handler == media.HandlerSound:
		w.Full("smhd", 0, 0, func() { w.Zeros(4) })
	case !quickTime:
		w.Full("nmhd", 0, 0, func() {})
	default:
		w.Box("gmhd", func() {
			const ditherCopy, grey, white, fontSize = 0x40, 0x8000, 0xFFFF, 12
			w.Full("gmin", 0, 0, func() { w.U16(ditherCopy, grey, grey, grey, 0, 0) })
			if t.Handler == media.HandlerTimecode {
				w.Box("tmcd", func() {
					w.Full("tcmi", 0, 0, func() {
						w.U16(0, 0, fontSize, 0, 0, 0, 0, white, white, white)
						w.U8(0)
					})
				})
			}
		})
	}
}
