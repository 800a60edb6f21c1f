//go:build cgo

package bindings

import (
	"errors"
	"io"
	"math"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/internal/mpegts"
	"github.com/uncv-go/uncv/media"
)

// longestBroadcastPause is in seconds. A longer gap in a broadcast's timestamps means that they start anew.
const longestBroadcastPause = 10

// joiner finds where one recording of a broadcast follows another, and moves
// the second to the end of the first. The picture decides by how much, and the
// other tracks move by the same, so that they stay in sync.
type joiner struct {
	*decoder
	// ahead are the packets that have been read and not yet given.
	ahead []queuedPacket
	// count numbers the packets, and failure is why there are no more.
	count   int64
	failure error

	joins   []join
	streams map[int]*joinedStream
}

type queuedPacket struct {
	*astiav.Packet
	number int64
}

// join is a place where a recording starts.
type join struct {
	// packet is the number of its first packet of the picture, and offset is added to its timestamps.
	packet, offset int64
}

// joinedStream is how far a stream has come. Its times have the offset added.
type joinedStream struct {
	// passed counts the joins that it has been moved for.
	passed int
	offset int64
	// next is when its next packet should be decoded, and end when all so far have been shown.
	next, end int64
	packets   int64
}

// joinDistance is how many packets of all streams may lie between the sides of one join.
const joinDistance = 128

func newJoiner(d *decoder) *joiner { return &joiner{decoder: d, streams: map[int]*joinedStream{}} }

// next fills the decoder's packet with the next one that a track wants.
func (j *joiner) next() error {
	j.readAhead(1)
	if len(j.ahead) == 0 {
		return j.failure
	}
	head := j.ahead[0]
	if j.isInDoubt(head.Packet) {
		j.readAhead(joinDistance)
	}
	j.ahead = j.ahead[1:]
	j.packet.Free()
	j.packet = head.Packet
	// A join breaks the count of packets, which the demuxer takes for damage. The decoder still finds any.
	if j.isNearJoin(head.number) {
		head.SetFlags(head.Flags().Del(astiav.PacketFlagCorrupt))
	}
	if !j.isMain(head.Packet) {
		j.follow(head.Packet)
	}
	return nil
}

// isAtEnd reports whether the file has ended with the packet that was last given.
func (j *joiner) isAtEnd() bool {
	j.readAhead(1)
	return len(j.ahead) == 0 && (errors.Is(j.failure, io.EOF) || errors.Is(j.failure, media.ErrTruncated))
}

func (j *joiner) readAhead(packets int) {
	for len(j.ahead) < packets && j.failure == nil {
		j.failure = j.readPacket()
		if j.failure != nil {
			return
		}
		p := queuedPacket{Packet: j.packet, number: j.count}
		j.packet = astiav.AllocPacket()
		j.count++
		if j.isMain(p.Packet) {
			j.lead(p)
		}
		j.ahead = append(j.ahead, p)
	}
}

func (j *joiner) isMain(p *astiav.Packet) bool {
	main := j.mainVideo()
	return main != nil && main.stream.Index() == p.StreamIndex()
}

func (j *joiner) streamOf(p *astiav.Packet) *joinedStream {
	if j.streams[p.StreamIndex()] == nil {
		j.streams[p.StreamIndex()] = &joinedStream{next: astiav.NoPtsValue, end: astiav.NoPtsValue}
	}
	return j.streams[p.StreamIndex()]
}

// isInDoubt reports whether it takes later packets to tell what to do with one.
func (j *joiner) isInDoubt(p *astiav.Packet) bool {
	return p.Flags().Has(astiav.PacketFlagCorrupt) || !j.isMain(p) && j.streamOf(p).jumpsAt(p)
}

func (j *joiner) isNearJoin(packet int64) bool {
	for _, join := range slices.Backward(j.joins) {
		if join.packet < packet+joinDistance {
			return join.packet > packet-joinDistance
		}
	}
	return false
}

// lead moves a packet of the picture, and notes any join that it starts.
func (j *joiner) lead(p queuedPacket) {
	s := j.streamOf(p.Packet)
	jumps := s.jumpsAt(p.Packet) && p.Pts() != astiav.NoPtsValue
	if jumps {
		s.offset = j.onFrame(s.end) - p.Pts()
	}
	if jumps || s.packets > 0 && j.startsRecording(p.Packet) {
		j.joins = append(j.joins, join{packet: p.number, offset: s.offset})
		j.note("another recording is joined on at frame %d; all tracks go on from there, in sync", s.packets)
	}
	s.move(p.Packet)
}

// onFrame returns the time at which a frame is due, if a time is that but for the rounding of durations.
func (j *joiner) onFrame(time int64) int64 {
	main := j.mainVideo()
	step := broadcastSecond / main.info.Rate.Float()
	due := main.firstStored + int64(math.Round(math.Round(float64(time-main.firstStored)/step)*step))
	if main.firstStored == astiav.NoPtsValue || max(due-time, time-due) > broadcastRounding {
		return time
	}
	return due
}

// startsRecording finds a join at which the timestamps go on. It looks only after the demuxer has seen a break.
func (j *joiner) startsRecording(p *astiav.Packet) bool {
	isBroken := func(q queuedPacket) bool { return q.Flags().Has(astiav.PacketFlagCorrupt) }
	file, _, known := j.content()
	mayStart := known && p.Flags().Has(astiav.PacketFlagKey) && j.demuxer == formatMPEGTS
	return mayStart && slices.ContainsFunc(j.ahead, isBroken) && mpegts.StartsAnew(file, p.Pos())
}

// follow moves a packet of another track, by the offset of whichever join brings it nearest to its place.
func (j *joiner) follow(p *astiav.Packet) {
	s := j.streamOf(p)
	before := s.offset
	if s.next == astiav.NoPtsValue && len(j.joins) > 0 {
		// The track was not in the recordings before.
		s.passed = len(j.joins)
		s.offset = j.joins[s.passed-1].offset
	}
	for i := s.passed; i < len(j.joins) && s.jumpsAt(p); i++ {
		if s.distance(p, j.joins[i].offset) < s.distance(p, s.offset) {
			s.offset = j.joins[i].offset
			s.passed = i + 1
		}
	}
	s.move(p)
	if track := j.byIndex[p.StreamIndex()]; track != nil && s.offset != before {
		h := track.header()
		h.joinTimes = append(h.joinTimes, p.Pts())
	}
}

// These are in the ticks of all streams of a broadcast.
const (
	broadcastSecond = 90000
	// broadcastRounding is how far the roundings on both sides of a join can take a frame from its time.
	broadcastRounding = 3
)

// jumpsAt reports whether a packet's time is too far from the expected one to be of the same recording.
func (s *joinedStream) jumpsAt(p *astiav.Packet) bool {
	if s.next == astiav.NoPtsValue || p.Dts() == astiav.NoPtsValue {
		return false
	}
	late := p.Dts() + s.offset - s.next
	mostEarly := broadcastSecond/10 + p.Duration()
	return late < -mostEarly || late > longestBroadcastPause*broadcastSecond
}

func (s *joinedStream) distance(p *astiav.Packet, offset int64) int64 {
	late := p.Dts() + offset - s.next
	return max(late, -late)
}

func (s *joinedStream) move(p *astiav.Packet) {
	s.packets++
	if p.Dts() != astiav.NoPtsValue {
		p.SetDts(p.Dts() + s.offset)
		s.next = p.Dts() + p.Duration()
	}
	if p.Pts() != astiav.NoPtsValue {
		p.SetPts(p.Pts() + s.offset)
		s.end = max(s.end, p.Pts()+p.Duration())
	}
}

func (j *joiner) free() {
	for _, p := range j.ahead {
		p.Free()
	}
}
