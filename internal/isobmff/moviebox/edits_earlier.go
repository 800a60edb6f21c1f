package moviebox

import (
	"io"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// Lead is a stretch of a track's media that comes just before what its edit list shows, and is to be shown too.
type Lead struct {
	// Track is the place of the track in the movie.
	Track int
	// Start is when the stretch is to be shown, and Length how long it is. Both are in ticks of the track's Timescale.
	Start, Length int64
	Timescale     uint32
}

// ShowLeads amends, in place, the edit lists that are one pause and one stretch of media. It leaves any other
// as it is. It reports false, and writes nothing, if the file does not have its whole moov box yet.
func ShowLeads(file media.Data, to io.WriterAt, leads []Lead) (found bool, err error) {
	root := box.Root(file, 0, &box.Report{})
	moov, ok := root.ChildAt(0)
	for ok && moov.Type != "moov" {
		moov, ok = root.ChildAt(moov.End())
	}
	if !ok || moov.End() > file.Size {
		return false, nil
	}
	boxes := moov.Children(0)
	header := boxes.Take("mvhd").ReadFull(1)
	header.Bytes(2 * header.Wide()) // when it was made and changed
	movieTimescale := header.U32()
	tracks := boxes.TakeAll("trak")
	for _, lead := range leads {
		if lead.Track < len(tracks) && movieTimescale > 0 && err == nil {
			err = lead.show(tracks[lead.Track], movieTimescale, to)
		}
	}
	return true, err
}

func (l Lead) show(trak box.Node, movieTimescale uint32, to io.WriterAt) error {
	boxes := trak.Children(0)
	edts := boxes.Take("edts")
	lists := edts.Children(0)
	edits := readEdits(lists.Take("elst"))
	if len(edits) != 2 || edits[0].MediaTime != media.EmptyEdit || edits[1].MediaTime < l.Length {
		return nil
	}
	pause := min(media.Rescale(l.Start, l.Timescale, movieTimescale), edits[0].Duration)
	// Zero stands for all the rest.
	if edits[1].Duration > 0 {
		edits[1].Duration += edits[0].Duration - pause
	}
	edits[1].MediaTime -= l.Length
	edits[0].Duration = pause
	if pause == 0 {
		edits = edits[1:]
	}
	var w box.Writer
	writeEdits(&w, edits, false)
	const headerSize = 8
	left := int(edts.End()-edts.Start) - len(w.Data)
	switch {
	case left >= headerSize:
		w.Box("free", func() { w.Zeros(left - headerSize) })
	case left != 0:
		return nil
	}
	_, err := to.WriteAt(w.Data, edts.Start)
	return err
}
