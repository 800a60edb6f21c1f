package demux

import (
	"cmp"
	"fmt"
	"math"
	"path"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/internal/isobmff/sampletable"
	"github.com/uncv-go/uncv/media"
)

func (f *File) readTrack(trak box.Node) *Track {
	info, sources, stbl := moviebox.ReadTrack(trak)
	t := &Track{Track: info, file: f, node: trak, descriptions: map[string]*description{}}
	if t.Timescale == 0 {
		trak.Malformed("its timescale is zero")
	}
	// The entries follow the version, the flags and a count.
	stsd := stbl.Need("stsd").Load(media.LimitMetadataBytes)
	for _, n := range stsd.Children(8).Nodes {
		t.readEntry(n, sources)
	}
	for _, kind := range []media.FourCC{"stss", "stsh", "ctts", "cslg"} {
		if t.Coding() == "uncv" && stbl.Has(kind) {
			stbl.Parent().Breaks(rule.SyncSamples, "an uncv track has a %v box", kind)
		}
	}
	t.index = sampletable.Fragmented{Table: new(sampletable.Table), Entries: len(t.entries)}
	t.index.DropsPauses = f.options.DropLongPauses
	t.index.Read(&stbl, t.entries)
	// These are hints about what the tables say anyway.
	stbl.TakeAll("sdtp", "cslg", "stsh", "stps")
	stbl.DropRest()
	return t
}

// unbounded is the size of a source whose end is not known.
const unbounded = math.MaxInt64 / 2

// readEntry adds a sample entry, and the source that holds its samples.
func (t *Track) readEntry(n box.Node, sources []moviebox.Source) {
	e := entry.Read(n, t.Handler)
	if e.Sound != nil && e.Sound.Rate <= 1 {
		// The field is too narrow for high rates, and writers then leave the rate to the timescale.
		e.Sound.Rate = float64(t.Timescale)
	}
	data, err := t.file.sourceData(sources, e.DataReference)
	if err != nil {
		// The error is the track's alone, so the file must not seem cut off.
		data.Size = unbounded
	}
	t.entries = append(t.entries, e)
	var location string
	if e.DataReference >= 1 && e.DataReference <= len(sources) {
		location = path.Clean(sources[e.DataReference-1].Location)
	}
	t.sources = append(t.sources, data)
	t.locations = append(t.locations, location)
	t.err = cmp.Or(t.err, e.Err, err)
}

// checkExtent makes sure that every sample is there.
func (t *Track) checkExtent() {
	t.dropCutSamples()
	t.checkReuse()
	t.dropCutAuxiliaries()
}

// dropCutSamples keeps the samples that are whole. Unless the file is being salvaged, any other is an error.
func (t *Track) dropCutSamples() {
	whole := t.index.Whole(func(entry int) int64 { return t.sources[entry].Size })
	if whole >= t.Len() {
		return
	}
	if !t.file.options.Salvage {
		t.node.Fail(fmt.Errorf("%w: only %d of the %d samples of track %d are in the file",
			media.ErrTruncated, whole, t.Len(), t.ID))
	}
	t.node.Loss("track %d is cut off after %d of %d samples", t.ID, whole, t.Len())
	t.index.Truncate(whole)
}

// checkReuse keeps a small file from asking for endless work.
func (t *Track) checkReuse() {
	var room int64
	counted := map[string]bool{}
	for i, source := range t.sources {
		// Several entries may have their samples in one file.
		if !counted[t.locations[i]] {
			counted[t.locations[i]] = true
			room = min(room+min(source.Size, unbounded), unbounded)
		}
	}
	t.node.Allows(media.LimitReuse, t.Size()/max(room, 1))
	// Samples may share bytes, but each frame takes at least one of the index.
	if t.Handler != media.HandlerSound && t.Len() > room+t.file.data.Size {
		t.node.Malformed("track %d has more samples than the file has bytes", t.ID)
	}
}

// dropCutAuxiliaries is dropCutSamples for auxiliary information, of which a type is kept whole or not at all.
func (t *Track) dropCutAuxiliaries() {
	t.index.Auxiliaries = slices.DeleteFunc(t.index.Auxiliaries, func(a *sampletable.Auxiliary) bool {
		if len(t.sources) > 0 && a.Whole(t.sources[0].Size) {
			return false
		}
		t.node.Loss("the %v information of track %d is cut off", a.Type, t.ID)
		if !t.file.options.Salvage {
			t.node.Fail(fmt.Errorf("%w: the %v information of track %d is not all in the file",
				media.ErrTruncated, a.Type, t.ID))
		}
		return true
	})
}

// checkSamples records the rules that the track's timing and flags break.
func (t *Track) checkSamples() {
	if rate, steady := t.Rate(); steady && len(t.entries) > 0 {
		t.entries[0].CheckRate(rate)
	}
	if t.Coding() != "uncv" || t.Picture() == nil {
		return
	}
	if t.index.HasDependentSamples() {
		t.node.Breaks(rule.SyncSamples, "not every frame is a sync sample shown at its decoding time")
	}
	if picturebox.NonVisual(t.Picture()) && !t.NotInMovie {
		t.node.Breaks(rule.NonVisual, "a track without visual components should not be in the movie")
	}
}

// foldStart turns the time of the first fragment into an edit, so that every
// track's samples start at zero.
func (t *Track) foldStart() {
	t.Edits = moviebox.EditsFrom(&t.Track, t.index.Start, t.file.Timescale)
}

// readRepeat finds whether the track loops. How often depends on the length of its edits, and so of its samples.
func (t *Track) readRepeat() {
	if len(t.Edits) > 0 {
		_, length := moviebox.ClosedEdits(&t.Track, t.Duration(), t.file.Timescale)
		t.Repeat = moviebox.ReadRepeat(t.node, length)
	}
}
