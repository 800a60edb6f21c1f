package transcode

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// cutter selects frames of the main stream and what is shown with them, and
// moves every time onto one line that starts with the first of them.
type cutter struct {
	*source
	start, frames int64
	// active is false if nothing is cut.
	active bool

	// from and to are in the main stream's ticks, as shown. Until they are
	// reached, they are known only for a source with an index.
	from, to int64
	// seen counts main frames, and clock is when the last one ends.
	seen, clock int64
	// waiting are units that came before the frames that decide their fate.
	waiting []unit
	done    map[*stream]bool
	ended   bool
	out     unit
}

const unknownTime = math.MaxInt64 / 4

func newCutter(src *source, start, frames int64) (*cutter, error) {
	c := &cutter{source: src, start: start, frames: frames, active: start > 0 || frames > 0, to: unknownTime, done: map[*stream]bool{}}
	if !c.active {
		// Media that an edit hides at the start is kept, and all else waits for it.
		c.from = min(c.earliest(), 0)
		return c, nil
	}
	c.from = unknownTime
	i := slices.IndexFunc(src.feeds, func(f *feed) bool { return f.stream == src.main && f.timeOf != nil })
	if i < 0 {
		return c, nil
	}
	if start >= src.main.Frames {
		return nil, c.pastEnd(src.main.Frames)
	}
	from, err := src.feeds[i].timeOf(start)
	if c.from, c.seen = from+src.main.Start, start; frames > 0 && err == nil {
		c.to, err = src.feeds[i].timeOf(start + min(frames, src.main.Frames))
		c.to += src.main.Start
	}
	for _, f := range src.feeds {
		if f.seek != nil {
			f.seek(c.ticks(c.from, f.stream) - f.stream.Start - c.preroll(f.stream))
		}
	}
	return c, inFile(src.name, err)
}

// earliest returns when the first picture or PCM is shown.
func (c *cutter) earliest() int64 {
	time := c.main.Start
	for _, s := range c.streams {
		if s.isPicture() || s.Descriptions[0].Sound != nil {
			time = min(time, nearest(s.Start, s.Timescale, c.main.Timescale))
		}
	}
	return time
}

func (c *cutter) pastEnd(frames int64) error {
	return inFile(c.name, fmt.Errorf("there is no frame %d: frames count from 0, and the picture has %s", c.start, text.Count(frames, "frame")))
}

// total returns how many main frames are expected, or zero.
func (c *cutter) total() int64 {
	left := max(c.main.Frames-c.start, 0)
	if c.frames > 0 && (left == 0 || c.frames < left) {
		return c.frames
	}
	return left
}

// single reports whether there is certainly just one frame.
func (c *cutter) single() bool {
	return c.frames == 1 || c.total() == 1 && (!c.main.decoded || c.main.Frames == 1)
}

// ticks converts a time of the main stream.
func (c *cutter) ticks(time int64, s *stream) int64 {
	if time == unknownTime {
		return time
	}
	return nearest(time, c.main.Timescale, s.Timescale)
}

// preroll is the coded sound before the cut that a decoder needs to get going.
func (c *cutter) preroll(s *stream) int64 {
	if s.isCodedSound() {
		return int64(s.Timescale / 20)
	}
	return 0
}

// next returns the next unit, valid until the next call, or [io.EOF].
func (c *cutter) next() (*unit, error) {
	for {
		if i := slices.IndexFunc(c.waiting, func(u unit) bool { return c.decidable(&u) }); i >= 0 {
			c.out = c.waiting[i]
			c.waiting = slices.Delete(c.waiting, i, i+1)
			if keep, err := c.trim(&c.out); keep || err != nil {
				return &c.out, err
			}
			continue
		}
		if c.ended || len(c.done) == len(c.streams) {
			return nil, io.EOF
		}
		u, err := c.source.next()
		if c.ended = errors.Is(err, io.EOF); c.ended && c.seen <= c.start {
			return nil, c.pastEnd(c.seen)
		}
		keep := false
		if err == nil {
			u.Time += u.Start
			keep, err = c.admit(u)
		}
		if keep || err != nil && !c.ended {
			return u, err
		}
	}
}

func (c *cutter) admit(u *unit) (keep bool, err error) {
	if u.stream == c.main {
		n := c.seen
		if c.seen, c.clock = n+1, u.End(); n == c.start && c.active {
			c.from = u.Time
		}
		if c.frames > 0 && n == c.start+c.frames-1 {
			c.to = u.End()
			c.finish(u.stream)
		}
		u.Time -= c.from
		return n >= c.start && (c.frames == 0 || n < c.start+c.frames), nil
	}
	if c.decidable(u) && !slices.ContainsFunc(c.waiting, func(w unit) bool { return w.stream == u.stream }) {
		return c.trim(u)
	}
	held := *u
	if u.transient {
		data, err := u.Data.Bytes()
		if err != nil {
			return false, err
		}
		held.Data = media.DataOf(data)
	}
	c.waiting = append(c.waiting, held)
	return false, nil
}

func (c *cutter) finish(s *stream) {
	c.done[s] = true
	c.feeds = slices.DeleteFunc(c.feeds, func(f *feed) bool { return f.stream == s })
}

func (c *cutter) decidable(u *unit) bool {
	known := c.from != unknownTime && (c.frames == 0 || c.to != unknownTime)
	return known || c.ended || c.seen > 0 && u.End()+c.preroll(u.stream) <= c.ticks(c.clock, u.stream)
}

// trim cuts a unit down to the selected time, and reports whether anything is left.
func (c *cutter) trim(u *unit) (keep bool, err error) {
	from, to := c.ticks(c.from, u.stream), c.ticks(c.to, u.stream)
	switch early, late := from-u.Time, u.End()-to; {
	case !c.active:
	case u.Time >= to:
		c.finish(u.stream)
		return false, nil
	case u.End()+c.preroll(u.stream) <= from:
		return false, nil
	case u.Count > 1 && u.Duration > 0:
		dropped := max(early-c.preroll(u.stream), 0) / int64(u.Duration)
		u.Count -= dropped + max(late, 0)/int64(u.Duration)
		u.Time, u.Data = u.Time+dropped*int64(u.Duration), u.Data.Slice(dropped*u.Size, u.Count*u.Size)
	case u.Handler != media.HandlerSound:
		if u.Description.Timecode != nil && early > 0 {
			frame, err := frameNumber(&u.Packet)
			if err != nil {
				return false, inFile(c.name, err)
			}
			u.Data = timecode{u.Description.Timecode, frame}.after(early, u.Timescale).data()
			u.Size = u.Data.Size
		}
		u.Time, u.Duration = max(u.Time, from), u.Duration-uint32(max(early, 0)+max(late, 0))
	}
	u.Time -= from
	return true, nil
}

// firstTimecode returns the timecode of the first selected frame, or nil.
func (c *cutter) firstTimecode() (*timecode, error) {
	t, err := c.startTimecode()
	if t == nil || err != nil || c.start == 0 {
		return t, err
	}
	for _, s := range c.streams {
		if s.track != nil && s.Descriptions[0].Timecode != nil && c.from != unknownTime {
			p, err := s.track.Packet(min(s.track.SampleAt(max(c.ticks(c.from, s)-s.Start, 0)), s.track.Len()-1))
			if err != nil {
				return nil, inFile(c.name, err)
			}
			frame, err := frameNumber(&p)
			return new(timecode{t.Timecode, frame}.after(c.ticks(c.from, s)-s.Start-p.Time, s.Timescale)), inFile(c.name, err)
		}
	}
	return new(t.after(c.start*c.main.Rate.Den, uint32(c.main.Rate.Num))), nil
}

// frameNumber reads a timecode sample.
func frameNumber(p *media.Packet) (int64, error) {
	if p.Size < 4 {
		return 0, fmt.Errorf("%w: a timecode sample has %d bytes", media.ErrMalformed, p.Size)
	}
	number, err := p.Data.Slice(0, 4).Bytes()
	return int64(int32(binary.BigEndian.Uint32(number))), err
}

// editsMatter reports whether a track's edits do more than delay it.
func editsMatter(s *stream, movieTimescale uint32) bool {
	shown := slices.DeleteFunc(slices.Clone(s.Edits), func(e media.Edit) bool { return e.MediaTime == media.EmptyEdit })
	if len(shown) == 0 || s.track == nil {
		return false
	}
	if len(shown) > 1 || shown[0].Rate != media.NormalRate {
		return true
	}
	// Coded sound always hides its encoder's delay, and durations are rounded.
	hidden := s.track.Duration() - media.Rescale(shown[0].Duration+1, movieTimescale, s.Timescale)
	return !s.isCodedSound() && (shown[0].MediaTime > 0 || shown[0].Duration > 0 && hidden > 0)
}
