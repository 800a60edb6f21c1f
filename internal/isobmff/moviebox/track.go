package moviebox

import (
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// The flags of tkhd.
const (
	enabledFlag = 1
	inMovieFlag = 2
)

// fullVolume is 1 in 8.8 fixed point.
const fullVolume = 0x100

// ReadTrack decodes a trak, and returns its data references and the boxes of its stbl.
func ReadTrack(trak box.Node) (t media.Track, sources []Source, stbl box.List) {
	boxes := trak.Children(0)
	readTrackHeader(boxes.Need("tkhd").ReadFull(1), &t)
	edts := boxes.Take("edts").Children(0)
	t.Edits = readEdits(edts.Take("elst"))
	t.References = readReferences(boxes.Take("tref"))
	t.Groups = readGroups(boxes.Take("trgr"))

	mdia := boxes.Need("mdia").Children(0)
	readMediaHeader(mdia.Need("mdhd").ReadFull(1), &t)
	t.Handler, t.Name = readHandler(mdia.Need("hdlr"))
	if t.Volume != nil && *t.Volume == defaultVolume(&t) {
		t.Volume = nil
	}

	// The headers of video, sound and timecode are written afresh. Any other is kept.
	minf := mdia.Need("minf").Children(0)
	minf.TakeAll("vmhd", "smhd", "hdlr")
	header := minf.Take("gmhd", "nmhd", "sthd", "hmhd")
	if header.Exist() && t.Handler != media.HandlerTimecode {
		t.MediaHeader = new(header.Box())
	}
	sources = ReadSources(minf.Take("dinf"))
	stbl = minf.Need("stbl").Children(0)
	minf.DropRest()

	// The metadata of mdia is kept with that of the track.
	boxes.Nodes = append(boxes.Nodes, mdia.TakeAll("elng", "udta")...)
	mdia.DropRest()
	t.Metadata = readMetadata(&boxes)
	return t, sources, stbl
}

func readTrackHeader(r *box.Reader, t *media.Track) {
	t.Disabled = r.Flags&enabledFlag == 0
	t.NotInMovie = r.Flags&inMovieFlag == 0
	t.Created = readTime(r)
	t.Modified = readTime(r)
	t.ID = media.TrackID(r.U32())
	r.Bytes(4 + r.Wide() + 8) // reserved, duration, reserved
	t.Layer = int16(r.U16())
	t.AlternateGroup = int16(r.U16())
	t.Volume = new(int16(r.U16()))
	r.U16() // reserved
	t.Transform = readTransform(r)
	t.DisplayWidth = r.U32()
	t.DisplayHeight = r.U32()
}

func readMediaHeader(r *box.Reader, t *media.Track) {
	r.Bytes(2 * r.Wide()) // creation_time, modification_time
	t.Timescale = r.U32()
	r.Bytes(r.Wide()) // duration, which the samples tell
	t.Language = readLanguage(r.U16())
}

func readReferences(tref box.Node) []media.TrackReference {
	var references []media.TrackReference
	for _, n := range tref.Children(0).Nodes {
		reference := media.TrackReference{Type: n.Type}
		r := n.Read()
		for r.Len() >= 4 {
			reference.Tracks = append(reference.Tracks, media.TrackID(r.U32()))
		}
		references = append(references, reference)
	}
	return references
}

func readGroups(trgr box.Node) []media.TrackGroup {
	var groups []media.TrackGroup
	for _, n := range trgr.Children(0).Nodes {
		r := n.ReadFull(0)
		group := media.TrackGroup{Type: n.Type, ID: r.U32()}
		group.Data = append(group.Data, r.Bytes(r.Len())...) // nil if nothing follows
		groups = append(groups, group)
	}
	return groups
}

// defaultVolume returns what a nil volume stands for.
func defaultVolume(t *media.Track) int16 {
	if t.Handler == media.HandlerSound {
		return fullVolume
	}
	return 0
}
