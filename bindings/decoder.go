//go:build cgo

package bindings

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"math"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// decoder reads a file through FFmpeg.
type decoder struct {
	warner
	request transcode.DecodeRequest
	io      *av.IO
	format  *astiav.FormatContext
	opened  bool
	demuxer string
	movie   media.Movie

	tracks      []inTrack
	byIndex     map[int]inTrack
	streamCount int

	packet *astiav.Packet
	// backlog holds packets that were read while looking for the start of other tracks.
	backlog     []*astiav.Packet
	backlogSize int
	// packetsEnd is where the last packet ends in the file.
	packetsEnd int64
	// exhausted is why the file gives no more packets, and end why the tracks
	// give no more. Each is io.EOF or a failure.
	exhausted, end error
}

// prime reads until every track knows what it holds and when it starts.
func (d *decoder) prime() error {
	const mostBacklog = 256 << 20
	waits := func(t inTrack) bool { return !t.ready() && !t.header().sparse }
	for d.end == nil && slices.ContainsFunc(d.tracks, waits) && d.backlogSize < mostBacklog {
		track := d.read()
		if track == nil && len(d.backlog) > 0 {
			// Only the backlog is left, and it has nothing for the tracks that wait.
			d.flush(waits)
			break
		}
		if track != nil && track.ready() {
			d.backlog, d.backlogSize = append(d.backlog, d.packet.Clone()), d.backlogSize+d.packet.Size()+512
		} else {
			d.put(track)
		}
	}
	all := d.tracks
	d.tracks = nil
	var failure error
	for _, t := range all {
		err := t.describe()
		if err == nil {
			d.tracks = append(d.tracks, t)
			continue
		}
		if h := t.header(); h.info.IsVideo() && !slices.ContainsFunc(d.tracks, func(t inTrack) bool { return t.header().info.IsVideo() }) {
			failure = cmp.Or(failure, err)
		} else {
			d.loss("stream %d is dropped: %v", h.stream.Index(), err)
		}
		delete(d.byIndex, t.header().stream.Index())
		t.free()
	}
	if ended := cmp.Or(d.end, d.exhausted); failure != nil && ended != nil && !errors.Is(ended, io.EOF) {
		return ended
	}
	d.placeTracks()
	return failure
}

// placeTracks counts time from the earliest track. QuickTime and MP4 have a zero of their own.
func (d *decoder) placeTracks() {
	nanosecond, origin := astiav.NewRational(1, 1e9), int64(math.MaxInt64)
	for _, t := range d.tracks {
		if h := t.header(); h.leads && h.first != astiav.NoPtsValue {
			origin = min(origin, astiav.RescaleQ(h.first, h.stream.TimeBase(), nanosecond))
		}
	}
	if d.demuxer == "mov" || origin == math.MaxInt64 {
		origin = 0
	}
	for _, t := range d.tracks {
		h := t.header()
		if h.first == astiav.NoPtsValue {
			h.first = astiav.RescaleQ(origin, nanosecond, h.stream.TimeBase())
		}
		h.info.Start = astiav.RescaleQ(astiav.RescaleQ(h.first, h.stream.TimeBase(), nanosecond)-origin, nanosecond, perSecond(h.info.Timescale))
	}
}

// read fills the packet from the file and returns its track, or nil once there are no more.
func (d *decoder) read() inTrack {
	for d.exhausted == nil {
		d.packet.Unref()
		av.TakeLog()
		err := d.format.ReadFrame(d.packet)
		if err != nil {
			d.exhausted = d.whyNoMore(err)
			break
		}
		if d.packetsEnd = d.packet.Pos() + int64(d.packet.Size()); d.packet.StreamIndex() >= d.streamCount && !d.request.PictureOnly {
			d.loss("stream %d starts only later in the file and is dropped", d.packet.StreamIndex())
		}
		switch track := d.byIndex[d.packet.StreamIndex()]; {
		case track == nil:
		case d.packet.Flags().Has(astiav.PacketFlagCorrupt):
			d.exhausted = d.whyDamaged(track.header())
		default:
			return track
		}
	}
	return nil
}

// put passes the packet to its track or, without one, ends them all.
func (d *decoder) put(track inTrack) {
	if track != nil {
		if err := track.put(d.packet); err != nil {
			d.end = cmp.Or(d.checkLength(), err)
		}
		return
	}
	d.flush(func(inTrack) bool { return true })
	if d.end == nil || !errors.Is(d.exhausted, io.EOF) {
		d.end = d.exhausted
	}
}

func (d *decoder) flush(which func(inTrack) bool) {
	for _, t := range d.tracks {
		if which(t) {
			d.end = cmp.Or(d.end, t.put(nil))
		}
	}
}

func (d *decoder) Movie() media.Movie { return d.movie }

func (d *decoder) Streams() []transcode.Stream {
	var streams []transcode.Stream
	for _, t := range d.tracks {
		streams = append(streams, t.header().info)
	}
	return streams
}

func (d *decoder) Next() (int, media.Packet, error) {
	for {
		if i := slices.IndexFunc(d.tracks, inTrack.ready); i >= 0 {
			if p, err := d.tracks[i].take(); !errors.Is(err, errNothing) {
				return i, p, err
			}
			continue
		}
		switch {
		case d.end != nil:
			return 0, media.Packet{}, d.end
		case len(d.backlog) > 0:
			d.packet.Free()
			if d.packet, d.backlog = d.backlog[0], d.backlog[1:]; d.byIndex[d.packet.StreamIndex()] != nil {
				d.put(d.byIndex[d.packet.StreamIndex()])
			}
		default:
			d.put(d.read())
		}
	}
}

func (d *decoder) Close() error {
	if d.format == nil {
		return nil
	}
	for _, t := range d.tracks {
		t.free()
	}
	for _, p := range append(d.backlog, d.packet) {
		p.Free()
	}
	if d.opened {
		d.format.CloseInput()
	}
	if d.format.Free(); d.io != nil {
		d.io.Free()
	}
	*d = decoder{end: fs.ErrClosed}
	return nil
}
