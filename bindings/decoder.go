//go:build cgo

package bindings

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/mpegts"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// decoder reads a file through FFmpeg.
type decoder struct {
	warner
	request transcode.DecodeRequest
	calls   longCalls
	io      *av.IO
	format  *astiav.FormatContext
	// opened means that the format context has an input to close.
	opened  bool
	demuxer string
	movie   media.Movie

	tracks []inTrack
	// byIndex finds a track by the index of its stream.
	byIndex map[int]inTrack
	// declarations are what the header says of each video stream, by its index.
	declarations map[int]*declaration
	// statedChannels is what the container calls the channels of each stream, by its index.
	statedChannels map[int][]av.Channel
	// inventory is what has been found that no track hands over.
	inventory inventory
	// tabled is what a transport stream says of VVC that is to be copied.
	tabled []mpegts.Stream
	// unsplit has the indexes of such streams whose packets are not frames, since FFmpeg does not know the codec.
	unsplit map[int]bool
	// sequence is set if the input is numbered images.
	sequence *sequence

	// earlierLog is the last error that FFmpeg logged without any call failing.
	earlierLog string

	packet *astiav.Packet
	// joiner is set once a broadcast is being read.
	joiner *joiner
	// backlog holds packets that were read while looking for the start of other tracks.
	backlog     []*astiav.Packet
	backlogSize int
	// packetsEnd is where the last packet ends in the file.
	packetsEnd int64
	// exhausted is why the file gives no more packets, and end why the tracks
	// give no more. Each is io.EOF or a failure.
	exhausted, end error
	isClosed       bool
}

// newDecoder returns a decoder that has yet to open its input, and must be closed.
func newDecoder(request transcode.DecodeRequest) *decoder {
	return &decoder{
		warner:  newWarner(request.Warn),
		request: request,
		calls:   longCalls{ctx: context.Background()},
		format:  astiav.AllocFormatContext(),
		packet:  astiav.AllocPacket(),
	}
}

// read fills the packet from the file and returns its track, or nil once there are no more.
func (d *decoder) read() inTrack {
	if d.exhausted == nil {
		d.exhausted = d.calls.cancelled()
	}
	if d.exhausted == nil {
		d.exhausted = d.nextPacket()
	}
	if d.exhausted != nil {
		return nil
	}
	track := d.byIndex[d.packet.StreamIndex()]
	switch {
	case track == nil:
		// Its track was dropped while it waited.
		return d.read()
	case d.packet.Flags().Has(astiav.PacketFlagCorrupt):
		d.exhausted = d.whyDamaged(track)
		return nil
	default:
		track.header().correctNegativeTime(d.packet)
		track.header().noteFirstPacket(d.packet)
		return track
	}
}

func (d *decoder) nextPacket() error {
	if !d.isBroadcast() {
		return d.readPacket()
	}
	if d.joiner == nil {
		d.joiner = newJoiner(d)
	}
	return d.joiner.next()
}

// readPacket fills the packet with the file's next one that a track wants.
func (d *decoder) readPacket() error {
	for {
		d.packet.Unref()
		// What is logged so far explains nothing of this packet, but may be of a frame that a thread is decoding.
		d.earlierLog = cmp.Or(av.TakeLog(), d.earlierLog)
		if err := d.format.ReadFrame(d.packet); err != nil {
			return d.whyNoMore(err)
		}
		d.packetsEnd = d.packet.Pos() + int64(d.packet.Size())
		if err := d.examinePacket(); err != nil || d.byIndex[d.packet.StreamIndex()] != nil {
			return err
		}
	}
}

// isAtEnd reports whether the file has no packet after the present one. It may use up the next.
func (d *decoder) isAtEnd() bool {
	if d.joiner != nil {
		return d.joiner.isAtEnd()
	}
	d.packet.Unref()
	return errors.Is(d.format.ReadFrame(d.packet), astiav.ErrEof)
}

// put passes the packet to its track or, without one, ends them all.
func (d *decoder) put(track inTrack) {
	if track != nil {
		if err := track.put(d.packet); err != nil {
			// If the file is cut off, that is the better explanation.
			d.end = cmp.Or(d.checkLength(), err)
		}
		return
	}
	d.flush(func(inTrack) bool { return true })
	// A failure of the file outranks one of a codec, which may only follow from it.
	if d.end == nil || !errors.Is(d.exhausted, io.EOF) {
		d.end = d.exhausted
	}
}

// putFromBacklog passes on the oldest packet of the backlog, unless its track has been dropped.
func (d *decoder) putFromBacklog() {
	d.packet.Free()
	d.packet = d.backlog[0]
	d.backlog = d.backlog[1:]
	if track := d.byIndex[d.packet.StreamIndex()]; track != nil {
		d.put(track)
	}
}

// flush tells some tracks that no more packets come.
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
		if d.isClosed {
			return 0, media.Packet{}, fs.ErrClosed
		}
		if err := d.calls.cancelled(); err != nil {
			return 0, media.Packet{}, err
		}
		ready := slices.IndexFunc(d.tracks, inTrack.ready)
		switch {
		case ready >= 0:
			p, err := d.tracks[ready].take()
			if !errors.Is(err, errNothing) {
				return ready, p, err
			}
		case d.end != nil:
			return 0, media.Packet{}, d.end
		case len(d.backlog) > 0:
			d.putFromBacklog()
		default:
			d.put(d.read())
		}
	}
}

func (d *decoder) Close() error {
	if !d.isClosed {
		d.isClosed = true
		d.calls.free(d.free)
	}
	return nil
}

func (d *decoder) free() {
	for _, t := range d.tracks {
		t.free()
	}
	for _, p := range append(d.backlog, d.packet) {
		p.Free()
	}
	if d.joiner != nil {
		d.joiner.free()
	}
	if d.opened {
		d.format.CloseInput()
	}
	d.format.Free()
	if d.io != nil {
		d.io.Free()
	}
}
