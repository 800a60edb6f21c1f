//go:build cgo

package bindings

import (
	"cmp"
	"math"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/bitstream"
	"github.com/uncv-go/uncv/internal/vvc"
)

// ranking is how the frames of a copied video are put in the order in which they are shown.
type ranking struct {
	// byCount means that the container does not say, so that it goes by the bitstream's picture order counts.
	// The counter finds those of VVC, and the parser those of H.264 and HEVC.
	byCount bool
	counter vvc.Counter
	parser  *av.Parser
	// beats are the container's times for frames that go by count, if it has any. The nth to be shown gets the nth.
	beats []int64
	// following is the timestamp for a packet that has none.
	following int64
	// hasPlaced means that a frame has been given its time.
	hasPlaced bool
}

// isBare reports whether the input is a bitstream without a container.
func (d *decoder) isBare() bool {
	return d.demuxer == formatData || av.TakesRate(d.format) && !d.isImage()
}

// takeAskedRate makes a bare bitstream run at the rate that the caller gives, whatever it states itself.
func (v *codedVideoIn) takeAskedRate() {
	own := v.info.Rate
	asked := v.request.Rate.Reduced()
	if !v.isBare() || v.request.Rate.Num == 0 || asked.Equal(own) {
		return
	}
	if v.hasOwnRate {
		v.note("the bitstream states %v frames a second, and only the container gets %v", own, asked)
	}
	base := av.Fraction(v.stream.TimeBase())
	v.setRate(asked)
	// Its packets have durations at its own rate.
	v.clock.unit = base.Float() * float64(v.clock.timescale) * own.Float() / asked.Float()
	v.clock.snaps = true
}

func (v *codedVideoIn) startRanking() (err error) {
	r := &v.ranking
	// FFmpeg makes up timestamps for these, as if no frame were reordered.
	hasFalseTimes := v.isBare() || v.demuxer == formatAVI || v.isMXFWithoutOrder()
	lacksTimes := hasFalseTimes || v.early[0].Pts() == astiav.NoPtsValue
	r.byCount = v.syntax != nil && lacksTimes
	switch {
	case !r.byCount:
	case v.video.Coding == codecVVC:
		err = r.counter.Learn(v.video.Sets)
	default:
		r.parser, err = av.NewParser(v.stream.CodecParameters())
	}
	return err
}

// isMXFWithoutOrder reports whether the index of an MXF file hides that frames are reordered, as FFmpeg's own does.
func (v *codedVideoIn) isMXFWithoutOrder() bool {
	byTime := func(a, b *astiav.Packet) int { return cmp.Compare(a.Pts(), b.Pts()) }
	return v.demuxer == formatMXF && v.video.Delay > 0 && slices.IsSortedFunc(v.early, byTime)
}

// rank gives a frame its place in the order of showing.
func (v *codedVideoIn) rank(f *bitstream.Frame, p *astiav.Packet, units [][]byte) (err error) {
	r := &v.ranking
	switch {
	case !r.byCount:
		f.Rank = v.timestampOf(p)
		return nil
	case r.parser != nil:
		f.Rank = r.parser.Count(p)
	default:
		f.Rank, f.Restarts, err = r.counter.Count(units)
	}
	if !v.isBare() {
		r.beats = append(r.beats, v.beatOf(p))
	}
	return err
}

// beatOf returns, for the nth packet, when the nth frame is shown.
func (v *codedVideoIn) beatOf(p *astiav.Packet) int64 {
	switch {
	case v.demuxer == formatMXF:
		// Its timeline counts frames as they are shown.
		return v.decoded * v.usualLength()
	case p.Dts() == astiav.NoPtsValue:
		return astiav.NoPtsValue
	default:
		// A decoder holds back as many frames as may be reordered.
		return p.Dts() + int64(v.video.Delay)*v.usualLength()
	}
}

// usualLength returns how long a frame lasts at the video's rate, in the units of its timestamps.
func (v *codedVideoIn) usualLength() int64 {
	return int64(math.Round(float64(v.clock.step) / v.clock.unit))
}

// timestampOf returns when a packet is shown. One without a time, as a second field often is, follows the last.
func (v *codedVideoIn) timestampOf(p *astiav.Packet) int64 {
	time := p.Pts()
	if time == astiav.NoPtsValue {
		time = v.ranking.following
	}
	if p.Pts() == astiav.NoPtsValue && v.video.Delay > 0 && v.syntax != nil {
		v.note("some frames have no timestamps, and are taken to follow those that are stored before them")
	}
	length := p.Duration()
	if length <= 0 {
		length = v.usualLength()
	}
	v.ranking.following = time + length
	return time
}

// placeFrame finds when a frame starts and how long it lasts, given the next one to be shown, if any.
func (v *codedVideoIn) placeFrame(frame, next *bitstream.Frame) (time int64, duration uint32) {
	own, until := v.ranking.timestamps(frame, next)
	if !v.ranking.hasPlaced {
		v.ranking.hasPlaced = true
		v.first = own
		v.clock.first = own
	}
	return v.advanceClock(frame.Length, until)
}

// timestamps returns those of two frames that are shown in a row. Either may be missing.
func (r *ranking) timestamps(frame, next *bitstream.Frame) (own, until int64) {
	times := []int64{frame.Rank}
	if next != nil {
		times = append(times, next.Rank)
	}
	if r.byCount {
		times = slices.Clone(r.beats[:min(len(r.beats), 2)])
		r.beats = r.beats[min(len(r.beats), 1):]
	}
	times = append(times, astiav.NoPtsValue, astiav.NoPtsValue)
	return times[0], times[1]
}
