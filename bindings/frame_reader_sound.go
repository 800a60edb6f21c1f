//go:build cgo

package bindings

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/speaker"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
)

const (
	// usualFrameSize is the most instants in a frame of sound, unless the caller fixes their number.
	usualFrameSize = 1024
	// longestSilence is the longest pause between two runs, in seconds, that is filled.
	// After a longer one the timestamps jump, so that a wrong time cannot ask for endless silence.
	longestSilence = 60
)

// soundQueue cuts the PCM of a track into frames.
type soundQueue struct {
	track  media.TrackID
	warner warner
	// asked is the caller's sample format, or none.
	asked astiav.SampleFormat
	// frameSize, unless zero, is the instants that every frame is to have.
	frameSize int64
	// first is the format of the first frame. Timestamps count at its rate.
	first av.SoundFormat
	// notBefore is the time of the latest seek.
	notBefore time.Duration

	// runs are in order. next is their first instant that is not yet converted, at the rate of format.
	runs   []soundRun
	next   int64
	format av.SoundFormat

	// converted is the next frame as far as it has been read. It is nil until it is needed.
	converted *av.SoundQueue
	piece     *astiav.Frame
	pcm       []byte
}

// soundRun is PCM of one format that is heard from one instant up to another.
type soundRun struct {
	soundShape
	from, to int64
	// read fills p from an instant on.
	read func(p []byte, instant int64) error
}

// soundShape is how some PCM becomes frames.
type soundShape struct {
	sound *media.Sound
	route av.Route
	// stored is the format that holds the PCM exactly, and given that of the caller's frames.
	stored, given av.SoundFormat
}

// findSampleFormat returns the format of one of FFmpeg's names, or none for an empty name.
func findSampleFormat(name string) (astiav.SampleFormat, error) {
	if name == "" {
		return astiav.SampleFormatNone, nil
	}
	for format := astiav.SampleFormatU8; format.Name() != ""; format++ {
		if format.Name() == name {
			return format, nil
		}
	}
	return astiav.SampleFormatNone, fmt.Errorf("%w: there is no sample format %q", media.ErrUnsupported, name)
}

// shapeOf chooses the format for PCM that is played at a rate, and warns of what that loses.
func (q *soundQueue) shapeOf(sound *media.Sound, rate uint32) soundShape {
	s := soundShape{sound: sound, route: q.routeOf(sound), stored: formatOf(sound)}
	s.stored.Rate = int(rate)
	s.stored.Mask = s.route.Mask
	s.given = s.stored
	if q.asked != astiav.SampleFormatNone {
		s.given.Samples = q.asked
	}
	if !convertsExactly(s.stored, s.given, sound.Bits, 8*s.given.SampleSize()) {
		q.warner.lossOf(q.track, media.SubjectValues,
			"the values of sound track %d are rounded to fit %s", q.track, s.given.Samples.Name())
	}
	if float64(rate) != sound.Rate {
		q.warner.note("sound track %d states a rate of %g Hz, and is given at %d Hz", q.track, sound.Rate, rate)
	}
	return s
}

// routeOf leads channels into FFmpeg's order of speakers, which is the only one that its encoders take.
func (q *soundQueue) routeOf(sound *media.Sound) av.Route {
	if speaker.Known(sound.Speakers) == 0 {
		if sound.Channels > 2 {
			return av.Route{}
		}
		return av.Route{Mask: av.UsualMask(sound.Channels)}
	}
	routes := routesOf(sound.Speakers)
	if len(routes) == 0 {
		q.warner.lossOf(q.track, media.SubjectSpeakers,
			"FFmpeg has no layout for the speakers of sound track %d, %v; its channels are given without names",
			q.track, sound.Speakers)
		return av.Route{}
	}
	if !slices.IsSorted(routes[0].Order) {
		q.warner.note("the channels of sound track %d are put in FFmpeg's order, %v",
			q.track, reordered(sound.Speakers, routes[0].Order))
	}
	return routes[0]
}

func (q *soundQueue) describe(to *astiav.CodecParameters) {
	// FFmpeg names its PCM codecs by the values, and the format says whether they are planar.
	codec := av.FindCodec(pcmNames(&media.Sound{
		Bits:         8 * q.first.SampleSize(),
		Float:        isFloat(q.first),
		Unsigned:     q.first.SampleSize() == 1,
		LittleEndian: true,
	})[0])
	// Only a list of channels or a header can fail to be written, and there is neither.
	_ = av.CodedSound{
		Codec:      codec,
		Format:     int(q.first.Samples),
		Rate:       q.first.Rate,
		Channels:   q.first.Channels,
		Mask:       q.first.Mask,
		Bits:       8 * q.first.SampleSize(),
		BlockAlign: q.first.Channels * q.first.SampleSize(),
		FrameSize:  int(q.frameSize),
	}.Write(to)
}

// add queues the part of a run that comes after the latest seek.
func (q *soundQueue) add(run soundRun) {
	run.from = max(run.from, tickAt(q.notBefore, uint32(run.given.Rate)))
	if run.from < run.to {
		q.runs = append(q.runs, run)
	}
}

// addPacket queues PCM whose time and count are in instants. Its data must last.
func (q *soundQueue) addPacket(p media.Packet) {
	sound := p.Description.Sound
	read := func(to []byte, instant int64) error {
		_, err := p.Data.ReadAt(to, (instant-p.Time)*p.Size)
		return err
	}
	q.add(soundRun{soundShape: q.shapeOf(sound, uint32(formatOf(sound).Rate)), from: p.Time, to: p.End(), read: read})
}

// restart forgets all that is queued, and leaves out what is added from before a time.
func (q *soundQueue) restart(notBefore time.Duration) {
	q.free()
	q.notBefore = notBefore
	q.runs = nil
	q.format = av.SoundFormat{}
}

// frameStart returns the first instant of the next frame. Only a failed read leaves a part of that converted.
func (q *soundQueue) frameStart() int64 {
	if q.converted == nil {
		return q.next
	}
	return q.next - int64(q.converted.Len())
}

// nextFrame returns how many instants there are for the next frame, and whether more could not add to it.
func (q *soundQueue) nextFrame() (count int64, isWhole bool) {
	if len(q.runs) > 0 && q.frameStart() == q.next && !q.leadsTo(q.runs[0]) {
		q.free()
		q.format = q.runs[0].given
		q.next = q.runs[0].from
	}
	start := q.frameStart()
	size := cmp.Or(q.frameSize, usualFrameSize)
	for _, run := range q.runs {
		if run.given != q.format {
			return count, true
		}
		count = run.to - start
		if count >= size {
			return size, true
		}
	}
	return count, false
}

// leadsTo reports whether a run carries on the sound so far, if only after a pause.
func (q *soundQueue) leadsTo(run soundRun) bool {
	return run.given == q.format && run.from-q.next <= longestSilence*int64(q.format.Rate)
}

// timestamp returns that of an instant of the present format.
func (q *soundQueue) timestamp(instant int64) int64 {
	return timeline.Nearest(instant, uint32(cmp.Or(q.format.Rate, q.first.Rate)), uint32(q.first.Rate))
}

func (q *soundQueue) peek(atEnd bool) (start int64, isReady bool) {
	count, isWhole := q.nextFrame()
	mayBeShort := atEnd || q.frameSize == 0
	return q.timestamp(q.frameStart()), count > 0 && (isWhole || mayBeShort)
}

func (q *soundQueue) take(to *astiav.Frame) (err error) {
	count, _ := q.nextFrame()
	start := q.frameStart()
	if q.converted == nil {
		if q.converted, err = av.NewSoundQueue(q.format); err != nil {
			return err
		}
		q.piece = astiav.AllocFrame()
	}
	for q.next < start+count {
		if err := q.convert(start + count); err != nil {
			return err
		}
	}
	if err := q.converted.Take(to, int(count)); err != nil {
		return err
	}
	to.SetPts(q.timestamp(start))
	*av.Duration(to) = q.timestamp(start+count) - to.Pts()
	return nil
}

// convert goes through the first run or the pause before it, but not past an instant.
func (q *soundQueue) convert(end int64) error {
	run := q.runs[0]
	isPause := q.next < run.from
	count := min(end, run.to) - q.next
	if isPause {
		count = min(end, run.from) - q.next
	}
	if count > 0 {
		if err := q.fillPiece(run, int(count), isPause); err != nil {
			return err
		}
		q.converted.Expect(run.stored, run.route)
		if err := q.converted.Put(q.piece); err != nil {
			return fmt.Errorf("converting %v to %s: %w", run.sound, run.given.Samples.Name(), err)
		}
		q.next += count
	}
	if q.next >= run.to {
		q.runs[0] = soundRun{} // frees its data
		q.runs = q.runs[1:]
	}
	return nil
}

func (q *soundQueue) fillPiece(run soundRun, count int, isPause bool) error {
	if err := run.stored.Allocate(q.piece, count); err != nil {
		return err
	}
	if isPause {
		av.Silence(q.piece)
		return nil
	}
	q.pcm = resized(q.pcm, count*run.sound.FrameSize())
	if err := run.read(q.pcm, q.next); err != nil {
		return err
	}
	spread(q.piece, q.pcm, run.sound)
	return nil
}

func (q *soundQueue) skip() {
	q.free()
	if len(q.runs) > 0 {
		q.next = max(q.next, q.runs[0].to)
		q.runs = q.runs[1:]
	}
}

func (q *soundQueue) bytesHeld() int64 {
	if len(q.runs) == 0 {
		return 0
	}
	last := q.runs[len(q.runs)-1]
	return max(last.to-q.runs[0].from, 0) * int64(last.sound.FrameSize())
}

func (q *soundQueue) free() {
	if q.converted != nil {
		q.converted.Free()
		q.piece.Free()
		q.converted = nil
	}
}
