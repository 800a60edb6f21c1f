package mux

import (
	"cmp"
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/internal/isobmff/sampletable"
	"github.com/uncv-go/uncv/media"
)

// writeMovie writes moov. That of a fragmented file lists no samples.
func (w *Writer) writeMovie(b *box.Writer) error {
	movie := w.options.Movie
	movie.Timescale = cmp.Or(movie.Timescale, w.tracks[0].info.Timescale)
	var traks box.Writer
	var longest int64
	var ids []media.TrackID
	for _, t := range w.tracks {
		duration, err := t.writeTrack(&traks, &movie)
		if err != nil {
			return err
		}
		longest, ids = max(longest, duration), append(ids, t.info.ID)
	}
	b.Box("moov", func() {
		moviebox.WriteMovieHeader(b, &movie, longest, w.nextTrackID())
		if b.Bytes(traks.Data); w.fragments != nil {
			sampletable.WriteDefaults(b, ids)
		}
		moviebox.WriteMetadata(b, movie.Metadata, w.options.Format == QuickTime)
	})
	return nil
}

// writeTrack returns the track's duration in the movie's timescale.
func (t *Track) writeTrack(b *box.Writer, movie *media.Movie) (int64, error) {
	if len(t.entries) == 0 {
		if _, err := t.formOf(nil, ""); err != nil {
			return 0, err
		}
	}
	table := &t.table
	if t.writer.fragments != nil {
		table = table.WithoutSamples()
	}
	var stbl box.Writer
	var version uint8
	for _, e := range t.entries {
		version = max(version, e.Version)
	}
	stbl.Full("stsd", version, 0, func() {
		stbl.Int(len(t.entries))
		for _, e := range t.entries {
			stbl.Boxes(e.Box)
		}
	})
	if err := table.Write(&stbl); err != nil {
		return 0, err
	}
	info := t.info
	fillDisplay(&info, movie)
	body := moviebox.TrackBody{QuickTime: t.writer.options.Format == QuickTime, MediaDuration: table.Duration(), Sources: t.sources, SampleTable: stbl.Data}
	if t.writer.fragments == nil {
		body.Duration = finishEdits(&info, table.Duration(), movie.Timescale)
	}
	moviebox.WriteTrack(b, &info, body)
	return body.Duration, nil
}

// finishEdits gives an open-ended last edit its length, and returns the length of them all.
func finishEdits(info *media.Track, mediaDuration int64, timescale uint32) (total int64) {
	if len(info.Edits) == 0 {
		return media.Rescale(mediaDuration, info.Timescale, timescale)
	}
	info.Edits = slices.Clone(info.Edits)
	if last := &info.Edits[len(info.Edits)-1]; last.Duration == 0 && last.MediaTime != media.EmptyEdit {
		last.Duration = media.Rescale(max(mediaDuration-last.MediaTime, 0), info.Timescale, timescale)
	}
	for _, e := range info.Edits {
		total += e.Duration
	}
	return total
}

// fillDisplay derives the header's size and matrix from the picture, unless they are given.
func fillDisplay(info *media.Track, movie *media.Movie) {
	p := info.Picture()
	if p == nil {
		return
	}
	width, height := displaySize(p)
	if info.DisplayWidth == 0 && info.DisplayHeight == 0 {
		info.DisplayWidth, info.DisplayHeight = uint32(width*(1<<16)), uint32(height*(1<<16))
	}
	if ofMovie, _ := movie.Transform.Orientation(); info.Transform == (media.Transform{}) {
		info.Transform = p.Orientation.Then(ofMovie.Inverse()).Transform(image.Pt(int(width), int(height)))
	}
}
