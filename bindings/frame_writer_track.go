//go:build cgo

package bindings

import (
	"fmt"
	"math"
	"time"

	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
)

// liveTrack is a track that is added with its first frame, and starts at that frame's time.
type liveTrack struct {
	file    *mux.Writer
	warner  warner
	arrived func()

	track     *mux.Track
	timescale uint32
	// hasStarted means that the first frame is placed. isUntimed means that it had no
	// timestamp, so that later ones have nothing to count from.
	hasStarted, isUntimed bool
}

func newLiveTrack(file *mux.Writer, warn func(media.Warning)) liveTrack {
	return liveTrack{file: file, warner: newWarner(warn), arrived: file.AwaitTrack()}
}

func (t *liveTrack) add(timescale uint32, d *media.Description) (err error) {
	t.track, err = t.file.AddTrack(media.Track{Timescale: timescale, Descriptions: []*media.Description{d}})
	if err != nil {
		return err
	}
	t.timescale = timescale
	t.arrived()
	return nil
}

// followOn places a frame that has no timestamp.
func (t *liveTrack) followOn() {
	if !t.hasStarted {
		t.hasStarted = true
		t.isUntimed = true
	}
}

// startAt places the first frame. If no file can state its time, the zero of all tracks moves there.
func (t *liveTrack) startAt(start int64) error {
	err := t.track.EndAt(start)
	const beyondAnyFile = 1 << 60
	if err != nil && (start < 0 || start >= beyondAnyFile) {
		origin := time.Duration(nearestTick(start, t.timescale, uint32(time.Second)))
		if t.file.SetOrigin(origin) != nil {
			return err
		}
		t.warner.note("a file cannot state the time %v, so all its times count from there", origin)
		err = t.track.EndAt(start)
	}
	t.hasStarted = err == nil
	return err
}

// ticksOf returns a timestamp in ticks of which a second has the time base's denominator.
func ticksOf(timestamp int64, base media.Rational) (int64, error) {
	most := math.MaxInt64 / 4 / base.Num
	if timestamp > most || timestamp < -most {
		return 0, fmt.Errorf("%w: the timestamp %d is out of range", media.ErrMalformed, timestamp)
	}
	return timestamp * base.Num, nil
}

// nearestTick converts a time that may be too large to be doubled.
func nearestTick(ticks int64, from, to uint32) int64 {
	seconds := ticks / int64(from)
	return media.Rescale(seconds, 1, to) + timeline.Nearest(ticks%int64(from), from, to)
}
