package mux

import (
	"image"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/isobmff/sampletable"
	"github.com/uncv-go/uncv/media"
)

// writeMovie writes moov. That of a fragmented file lists no samples.
func (w *Writer) writeMovie(b *box.Writer) error {
	movie := w.options.Movie
	movie.Timescale = w.movieTimescale()
	// The tracks are written first, since mvhd has the duration of the longest.
	var traks box.Writer
	var longest int64
	var ids []media.TrackID
	for _, t := range w.tracks {
		duration, err := t.writeTrack(&traks, &movie)
		if err != nil {
			return err
		}
		longest = max(longest, duration)
		ids = append(ids, t.info.ID)
	}
	b.Box("moov", func() {
		moviebox.WriteMovieHeader(b, &movie, longest, w.nextTrackID())
		b.Bytes(traks.Data)
		if w.fragments != nil {
			sampletable.WriteDefaults(b, ids)
		}
		moviebox.WriteMetadata(b, movie.Metadata, w.options.Format == QuickTime)
	})
	return nil
}

// writeTrack returns the track's duration in the movie's timescale.
func (t *Track) writeTrack(b *box.Writer, movie *media.Movie) (int64, error) {
	// A track without samples still needs an entry.
	if len(t.entries) == 0 {
		if _, err := t.describe(nil, ""); err != nil {
			return 0, err
		}
	}
	table := &t.table
	if t.writer.fragments != nil {
		table = table.WithoutSamples()
	}
	var stbl box.Writer
	t.writeEntries(&stbl)
	if err := table.Write(&stbl); err != nil {
		return 0, err
	}
	info := t.info
	info.Edits = t.editsIn(movie.Timescale)
	fillDisplay(&info, movie)
	body := moviebox.TrackBody{
		QuickTime:     t.writer.options.Format == QuickTime,
		MediaDuration: table.Duration(),
		Sources:       t.sources,
		SampleTable:   stbl.Data,
	}
	body.Duration = t.writer.finishEdits(&info, table.Duration(), movie.Timescale)
	moviebox.WriteTrack(b, &info, body)
	return body.Duration, nil
}

// editsIn returns the track's edits for a multiple of the timescale that they were given in.
func (t *Track) editsIn(timescale uint32) []media.Edit {
	info := t.info
	info.Edits = slices.Clone(info.Edits)
	for i, e := range info.Edits {
		info.Edits[i].Duration = media.Rescale(e.Duration, t.writer.givenTimescale(), timescale)
	}
	// A fragment states its own time. Elsewhere only an edit can start a track late.
	if t.writer.fragments != nil || t.table.Len() == 0 {
		return info.Edits
	}
	return moviebox.EditsFrom(&info, t.start(), timescale)
}

// writeEntries writes stsd.
func (t *Track) writeEntries(b *box.Writer) {
	var version uint8
	for _, e := range t.entries {
		version = max(version, e.Version)
	}
	b.Full("stsd", version, 0, func() {
		b.Int(len(t.entries))
		for _, e := range t.entries {
			b.Boxes(e.Box)
		}
	})
}

// finishEdits makes a track's edits ready to be written, and returns its duration in the movie's timescale.
func (w *Writer) finishEdits(info *media.Track, mediaDuration int64, timescale uint32) int64 {
	isFragmented := w.fragments != nil
	if w.options.Format == QuickTime || (isFragmented && !moviebox.KnowsRepeatedDuration(info.Repeat, info.Edits)) {
		info.Repeat = nil
	}
	// Only an edit list can say that it repeats.
	if info.Repeat != nil && len(info.Edits) == 0 {
		info.Edits = []media.Edit{{Rate: media.NormalRate}}
	}
	if isFragmented && info.Repeat == nil {
		return 0
	}
	edits, length := moviebox.ClosedEdits(info, mediaDuration, timescale)
	info.Edits = edits
	return moviebox.RepeatedDuration(info.Repeat, length)
}

// fillDisplay derives the header's size and matrix from the picture, unless they are given.
func fillDisplay(info *media.Track, movie *media.Movie) {
	p := info.Picture()
	if p == nil {
		return
	}
	width, height := displaySize(p)
	if info.DisplayWidth == 0 && info.DisplayHeight == 0 {
		info.DisplayWidth = uint32(width * (1 << 16))
		info.DisplayHeight = uint32(height * (1 << 16))
	}
	if info.Transform == (media.Transform{}) {
		// The movie's matrix applies after the track's, so the track turns only by what is left.
		ofMovie, _ := movie.Transform.Orientation()
		ofTrack := p.Orientation.Then(ofMovie.Inverse())
		info.Transform = ofTrack.Transform(image.Pt(int(width), int(height)))
	}
}

// displaySize returns the size at which a picture is shown, before it is turned.
func displaySize(p *media.Picture) (width, height float64) {
	size := p.Unpadded().Size()
	width = float64(size.X)
	// A single field is shown as high as a frame.
	height = float64(size.Y * picturebox.FrameHeight(p) / p.Height)
	if p.Aperture != nil {
		width = p.Aperture.Width.Float()
		height = p.Aperture.Height.Float()
	}
	if p.Aspect.Num != 0 {
		width *= p.Aspect.Float()
	}
	return min(width, math.MaxUint16), min(height, math.MaxUint16)
}
