package source

import (
	"math"
	"reflect"
	"slices"

	"github.com/uncv-go/uncv/media"
)

// arrivingTrack gives the samples of one track of an [arrival].
type arrivingTrack struct {
	arrival *arrival
	stream  *Stream
	// waiting are the packets that have arrived, and held is their bytes.
	waiting []arrivedPacket
	held    int64
	// time is that of the next sample to be given. lastEnd is where the last to arrive ends, as its fragment counts.
	time, lastEnd int64
	// known has the stream's description for each of the reader's.
	known map[*media.Description]*media.Description

	// ignoresGaps means that a sample need not wait for the next, which tells how long it really lasts.
	ignoresGaps bool
	isStopped   bool
}

type arrivedPacket struct {
	media.Packet
	// fragment is the number of the one that it came in.
	fragment int64
}

func newArrivingTrack(a *arrival, stream *Stream, ignoresGaps bool) *arrivingTrack {
	t := &arrivingTrack{arrival: a, stream: stream, ignoresGaps: ignoresGaps}
	t.known = map[*media.Description]*media.Description{}
	i := slices.IndexFunc(a.samples.Tracks, func(track media.Track) bool { return track.ID == stream.ID })
	// An output has to know of the sample entries that the start has not used.
	if entries := a.samples.Tracks[i].Descriptions; len(entries) > 1 {
		for _, d := range entries {
			if !slices.Contains(stream.Descriptions, t.describe(d)) {
				stream.Descriptions = append(slices.Clip(stream.Descriptions), d)
			}
		}
	}
	return t
}

// describe returns the stream's own description that equals one of the reader's, or else that one.
func (t *arrivingTrack) describe(d *media.Description) *media.Description {
	if known := t.known[d]; known != nil {
		return known
	}
	for _, own := range t.stream.Descriptions {
		if reflect.DeepEqual(own, d) {
			t.known[d] = own
			return own
		}
	}
	return d
}

// add copies a packet that has just arrived.
func (t *arrivingTrack) add(p media.Packet) error {
	if err := t.arrival.checkRoom(p.Data.Size); err != nil {
		return err
	}
	data, err := p.Data.Bytes()
	if err != nil {
		return err
	}
	p.Data = media.DataOf(data)
	p.Description = t.describe(p.Description)
	t.lengthenLast(p.Time - t.lastEnd)
	t.lastEnd = p.Time + p.Count*int64(p.Duration)
	t.held += p.Data.Size
	for p.Count > 0 && err == nil {
		part := p
		shorten(&part, t.stream.Timescale)
		t.waiting = append(t.waiting, arrivedPacket{Packet: part, fragment: t.arrival.fragments})
		p = withoutFirst(p, part.Count)
		err = t.arrival.checkRoom(0)
	}
	return err
}

// withoutFirst returns a run of samples without so many at its start.
func withoutFirst(p media.Packet, count int64) media.Packet {
	p.Count -= count
	p.Data = p.Data.Slice(count*p.Size, p.Count*p.Size)
	return p
}

// lengthenLast makes the last sample reach across a gap to the next fragment, as it does in a file.
func (t *arrivingTrack) lengthenLast(gap int64) {
	if gap == 0 || len(t.waiting) == 0 {
		return
	}
	last := t.waiting[len(t.waiting)-1]
	duration := int64(last.Duration) + gap
	if duration < 1 || duration > math.MaxUint32 {
		return
	}
	t.waiting = t.waiting[:len(t.waiting)-1]
	if last.Count > 1 {
		before := last
		before.Count--
		before.Data.Size = before.Count * before.Size
		t.waiting = append(t.waiting, before)
		last.Packet = withoutFirst(last.Packet, before.Count)
	}
	last.Duration = uint32(duration)
	t.waiting = append(t.waiting, last)
}

// hasSample reports whether one can be given without reading on.
func (t *arrivingTrack) hasSample() bool {
	isLastKnown := t.ignoresGaps || t.arrival.end != nil
	return len(t.waiting) > 1 || len(t.waiting) == 1 && isLastKnown
}

// isSparse reports whether the track may well have nothing in many fragments.
func (t *arrivingTrack) isSparse() bool {
	return !t.stream.IsVideo() && t.stream.Handler != media.HandlerSound
}

// isBacklogged reports whether more is waiting than any usual interleaving of tracks explains.
func (t *arrivingTrack) isBacklogged() bool {
	const manyBytes = 16 << 20
	first, last := t.waiting[0], t.waiting[len(t.waiting)-1]
	isLong := last.Time-first.Time >= int64(t.stream.Timescale)/2 || t.held > manyBytes
	return t.arrival.fragments-first.fragment >= 2 && isLong
}

// IsReady implements [ArrivingReader].
func (t *arrivingTrack) IsReady() bool { return t.hasSample() || t.arrival.end != nil }

// Stop implements [ArrivingReader].
func (t *arrivingTrack) Stop() {
	t.isStopped = true
	t.waiting = nil
	t.held = 0
}

func (t *arrivingTrack) Read(s *Sample) error {
	for !t.IsReady() {
		if t.arrival.isOverdue(t) {
			return ErrNotYet
		}
		t.arrival.advance()
	}
	if !t.hasSample() {
		return t.arrival.end
	}
	p := t.waiting[0].Packet
	t.waiting[0] = arrivedPacket{}
	t.waiting = t.waiting[1:]
	t.held -= p.Data.Size
	p.Time = t.time
	t.time = p.End()
	splitSound(&p)
	return s.fill(t.stream, p)
}
