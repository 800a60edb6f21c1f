package demux

import (
	"encoding/binary"
	"fmt"
	"slices"
	"sort"

	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/sampletable"
	"github.com/uncv-go/uncv/media"
)

// Track is a track of a [File]. Its samples count from 0.
type Track struct {
	media.Track

	file    *File
	node    box.Node
	index   sampletable.Fragmented
	entries []*entry.Entry
	// sources holds the data of each entry, and locations names the file that it is in.
	sources   []media.Data
	locations []string
	// descriptions has one for each combination of entry and groups that has been met.
	descriptions map[string]*description
	// spans says from which sample on each description applies.
	spans []span
	err   error
}

type span struct {
	first       int64
	description *description
}

// Err returns why the track's samples cannot be read, or nil. Such a track does
// not keep the rest of the file from being read.
func (t *Track) Err() error { return t.err }

// Len returns the number of samples.
func (t *Track) Len() int64 { return t.index.Len() }

// Start returns the time that the track's first fragment states, in the track's timescale: a segment's
// place on the recording's clock. Samples' times count from there, and the edits begin with as long a pause.
// It is zero in a file without fragments, where only the edits can delay a track.
func (t *Track) Start() int64 { return t.index.Start }

// Duration returns the total of the samples' durations, in the track's timescale.
func (t *Track) Duration() int64 { return t.index.Duration() }

// Size returns the bytes that the samples take in the file.
func (t *Track) Size() int64 { return t.index.Bytes() }

// Rate returns the samples per second, or false if their durations vary.
func (t *Track) Rate() (media.Rational, bool) {
	duration, steady := t.index.SteadyDuration()
	return media.Rational{Num: int64(t.Timescale), Den: int64(duration)}.Reduced(), steady
}

// SampleAt returns the sample that is under way at a time in the track's
// timescale, or [Track.Len] if all have ended. Edits are not applied.
func (t *Track) SampleAt(time int64) int64 { return t.index.SampleAt(time) }

// Offset returns where sample n starts in the file that holds it, or -1.
func (t *Track) Offset(n int64) int64 {
	if n < 0 || n >= t.Len() {
		return -1
	}
	r, _ := t.index.At(n)
	return r.Offset
}

// Coding returns the type of the first sample entry, such as "uncv" or "v210".
func (t *Track) Coding() media.FourCC {
	if len(t.entries) == 0 {
		return ""
	}
	return t.entries[0].Node.Type
}

// Packet returns sample n without reading it. PCM sound comes with as many of
// the following samples as lie next to it. A frame's data is as uncv has it:
// expanded if it is compressed, and with unsigned chroma if it is QuickTime's yuv2.
func (t *Track) Packet(n int64) (media.Packet, error) {
	p, _, err := t.packet(n)
	return p, err
}

// packet is [Track.Packet], and also returns the sample's description.
func (t *Track) packet(n int64) (media.Packet, *description, error) {
	if t.err != nil {
		return media.Packet{}, nil, t.err
	}
	if n < 0 || n >= t.Len() {
		return media.Packet{}, nil, fmt.Errorf("%w: sample %d of %d in track %d", ErrOutOfRange, n, t.Len(), t.ID)
	}
	r, count := t.index.At(n)
	// Only sound comes in bulk, and only if no sample has information of its own.
	if t.Handler != media.HandlerSound || len(t.index.Auxiliaries) > 0 {
		count = 1
	}
	count = t.index.Unbroken(n, count)
	d := t.descriptionAt(n)
	source := t.sources[r.Entry]
	p := media.Packet{
		Sample: media.Sample{
			Description:       d.Description,
			Time:              r.Time + t.index.Delay(n),
			Duration:          r.Duration,
			CompositionOffset: r.CompositionOffset,
			Size:              r.Size,
			Dependent:         r.Dependent,
		},
		Count: count,
		Data:  source.Slice(r.Offset, count*r.Size),
	}
	if d.Picture != nil {
		e := t.entries[r.Entry]
		if e.Compressed != nil {
			p.Data = e.Compressed.Expand(p.Data, d.Picture.Layout, d.geometry, &t.file.cache)
			p.Size = p.Data.Size
		}
		if e.Short != nil {
			p.Data = e.Short.Pad(p.Data)
			p.Size = p.Data.Size
		}
		if e.QuickTime == "yuv2" {
			p.Data = entry.UnsignedChroma(p.Data)
		}
	}
	err := t.readAuxiliaries(n, &p.Sample, source)
	return p, d, err
}

// descriptionAt returns the description of sample n.
func (t *Track) descriptionAt(n int64) *description {
	next := sort.Search(len(t.spans), func(i int) bool { return t.spans[i].first > n })
	return t.spans[next-1].description
}

// readAuxiliaries reads sample n's timestamp and content ID, if it has them.
func (t *Track) readAuxiliaries(n int64, to *media.Sample, source media.Data) error {
	if len(t.index.Auxiliaries) > 1 && !fetch.IsNear(source.Source) {
		var both fetch.Batch
		for _, a := range t.index.Auxiliaries {
			both.AddData(source.Slice(a.At(n)))
		}
		release, err := both.Hold()
		if err != nil {
			return err
		}
		defer release()
	}
	for _, a := range t.index.Auxiliaries {
		offset, size := a.At(n)
		if size == 0 {
			continue
		}
		info, err := source.Slice(offset, size).Bytes()
		if err != nil {
			return err
		}
		r := box.Parse(media.Box{Type: a.Type, Payload: info}).Read()
		if a.Type == sampletable.Timestamps {
			to.Timestamp = entry.ReadTimestamp(r)
		} else {
			to.ContentID = r.Text()
		}
		if r.Err() != nil {
			return fmt.Errorf("%w: the timestamp of sample %d is too short", media.ErrMalformed, n)
		}
	}
	return nil
}

// StartTimecode returns the first frame number of a timecode track.
func (t *Track) StartTimecode() (*media.Timecode, int64, error) {
	p, err := t.Packet(0)
	if err != nil {
		return nil, 0, err
	}
	if p.Description.Timecode == nil || p.Size < 4 {
		return nil, 0, fmt.Errorf("%w: track %d holds no timecode", media.ErrMalformed, t.ID)
	}
	number, err := p.Data.Slice(0, 4).Bytes()
	return p.Description.Timecode, int64(int32(binary.BigEndian.Uint32(number))), err
}

func (t *Track) refersTo(kind media.FourCC, id media.TrackID) bool {
	return slices.ContainsFunc(t.References, func(r media.TrackReference) bool {
		return r.Type == kind && slices.Contains(r.Tracks, id)
	})
}

// servesAnother reports whether the track is another's auxiliary, description or thumbnail.
func (t *Track) servesAnother() bool {
	return slices.ContainsFunc(t.References, func(r media.TrackReference) bool {
		return r.Type == "auxl" || r.Type == "cdsc" || r.Type == "thmb"
	})
}

// Auxiliaries returns the tracks that add alpha, depth or the like to this one.
func (t *Track) Auxiliaries() []*Track {
	unrelated := func(other *Track) bool { return !other.refersTo("auxl", t.ID) }
	return slices.DeleteFunc(slices.Clone(t.file.Tracks), unrelated)
}
