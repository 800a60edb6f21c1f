package transcode

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
)

// DifferenceKind is a respect in which two files can differ.
type DifferenceKind string

// The kinds of difference.
const (
	DifferentPicture  DifferenceKind = "picture"
	DifferentFrames   DifferenceKind = "frames"
	DifferentLabel    DifferenceKind = "label"
	DifferentTiming   DifferenceKind = "timing"
	DifferentSound    DifferenceKind = "sound"
	DifferentTimecode DifferenceKind = "timecode"
	DifferentTracks   DifferenceKind = "tracks"
)

// Difference is the first way in which two files differ.
type Difference struct {
	Kind DifferenceKind
	// Frame is the frame, or the sample of another track, counted from 0; -1 if none is meant.
	Frame int64
	// Component and Position place a differing value, in pixels.
	Component string
	Position  image.Point
	// Message says all of it in words.
	Message string
}

func (d *Difference) Error() string { return d.Message }

func differ(kind DifferenceKind, frame int64, format string, args ...any) error {
	return &Difference{Kind: kind, Frame: frame, Message: fmt.Sprintf(format, args...)}
}

// Verify compares two files: frame values whatever the layout or codec, labels,
// timing, sound, timecode and other tracks. It returns the frames compared, and
// a [*Difference] as its error if the files differ. A headerless description
// applies to whichever file has no header.
func Verify(ctx context.Context, a, b string, input Input) (frames int64, err error) {
	defer guard.Contain(&err)
	s := newSession(ctx, input)
	sources, err := openComparable(func(i int, how reading) (*source, error) {
		how.compose, how.withAlpha, how.seekable = true, true, true
		return s.openEither([]string{a, b}[i], how)
	})
	if err != nil {
		return 0, err
	}
	c := comparison{session: s}
	for i, src := range sources {
		defer src.close()
		c.sides[i].cutter, _ = newCutter(src, 0, 0) // only a cut can fail
	}
	err = c.run()
	return c.frames, err
}

// openComparable opens two sources with their sound in the same form: coded if
// both have it so, which is exact, and otherwise decoded.
func openComparable(open func(i int, how reading) (*source, error)) (sources [2]*source, err error) {
	var coded [2][]bool
	for _, how := range []reading{{keepCodedSound: true}, {decodeSound: true}} {
		for i := range sources {
			if how.again = sources[i]; how.again != nil && !slices.Contains(coded[i], true) {
				continue
			}
			next, err := open(i, how)
			if err != nil {
				sources[0].close()
				sources[1].close()
				return sources, err
			}
			// The earlier source may hold the content of a pipe.
			if sources[i] = next; how.again != nil {
				next.closers = slices.Concat(how.again.closers, next.closers)
			}
			for _, each := range next.streams {
				if each.Handler == media.HandlerSound {
					coded[i] = append(coded[i], each.isCodedSound())
				}
			}
		}
		if slices.Equal(coded[0], coded[1]) {
			break
		}
	}
	return sources, nil
}

// openEither takes a file as headerless only if it is nothing else.
func (s *session) openEither(path string, how reading) (*source, error) {
	if s.Headerless != nil && ownFormats[strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))] != toHeaderless {
		described := s.quiet()
		described.Headerless = nil
		if src, err := described.open(path, how); err == nil {
			return src, nil
		}
	}
	return s.open(path, how)
}

// side is one of the two things compared.
type side struct {
	*cutter
	// view, if set, returns the part of a picture that is to be compared.
	view func(s *stream, p *media.Picture) (*convert.Chain, error)
}

// comparison reads two sources in step.
type comparison struct {
	*session
	sides [2]side
	// ignored names the labels and the like that are known to differ.
	ignored map[string]bool
	// storedFields overrides how the first side stores its rows, and keepNumbers how it is widened.
	storedFields *media.Fields
	keepNumbers  bool
	tracks       map[*stream]*trackComparison
	frames       int64
	// late is a difference in labels or timing. One in the content is named before it.
	late     error
	pictures pictureComparison
}

func (c *comparison) postpone(err error) { c.late = cmp.Or(c.late, err) }

func (c *comparison) run() error {
	// A decoder counts time from the earliest track, so then both sides must.
	for _, s := range c.sides {
		if !s.active && (c.sides[0].main.decoded || c.sides[1].main.decoded) && !c.sides[0].active {
			s.from = s.earliest()
		}
	}
	c.pairTracks()
	if err := c.compareTimecodes(); err != nil {
		return err
	}
	for ; ; c.frames++ {
		a, err := c.nextFrame(0)
		if err != nil {
			return err
		}
		b, err := c.nextFrame(1)
		switch {
		case err != nil:
			return err
		case a == nil && b == nil:
			return cmp.Or(c.finishTracks(), c.late)
		case a == nil || b == nil:
			shorter := c.sides[map[bool]int{true: 0, false: 1}[a == nil]]
			return differ(DifferentFrames, c.frames, "frame %d is missing from %s, which ends there", c.frames, shorter.name)
		}
		if err := c.comparePictures(a, b); err != nil {
			return err
		}
		c.compareSamples(a, b)
	}
}

// nextFrame returns a side's next main frame, or nil, and compares all else on the way.
func (c *comparison) nextFrame(i int) (*unit, error) {
	for {
		u, err := c.sides[i].next()
		switch err = cmp.Or(c.ctx.Err(), err); {
		case errors.Is(err, io.EOF):
			return nil, nil
		case err != nil || u.stream == c.sides[i].main:
			return u, err
		}
		if t := c.tracks[u.stream]; t != nil {
			if err := t.add(i, u); err != nil {
				return nil, c.blameSide(i, err)
			}
		}
	}
}

// blameSide names the file that could not be read.
func (c *comparison) blameSide(i int, err error) error {
	if _, differs := errors.AsType[*Difference](err); differs {
		return err
	}
	return inFile(c.sides[i].name, err)
}

// sameTime allows for rounding: to a millisecond in other containers, and to a tick in any.
func sameTime(a *stream, timeA int64, b *stream, timeB int64) bool {
	tolerance := 0.5 / float64(max(a.Timescale, b.Timescale))
	if a.decoded || b.decoded {
		tolerance = 0.0011
	}
	return math.Abs(float64(timeA)/float64(a.Timescale)-float64(timeB)/float64(b.Timescale)) < tolerance
}

func inSeconds(s *stream, time int64) string {
	return strconv.FormatFloat(float64(time)/float64(s.Timescale), 'f', 6, 64) + " s"
}

func (c *comparison) compareSamples(a, b *unit) {
	if !c.ignored[sampleData] && (a.ContentID != b.ContentID || !reflect.DeepEqual(a.Timestamp, b.Timestamp)) {
		c.postpone(differ(DifferentTiming, c.frames, "frame %d: the TAI timestamp or the content ID differs", c.frames))
	}
	switch {
	case a.timeless || b.timeless:
	case !sameTime(a.stream, a.Time, b.stream, b.Time):
		c.postpone(differ(DifferentTiming, c.frames, "frame %d starts at %s against %s", c.frames, inSeconds(a.stream, a.Time), inSeconds(b.stream, b.Time)))
	case !a.decoded && !b.decoded && !sameTime(a.stream, a.End(), b.stream, b.End()):
		c.postpone(differ(DifferentTiming, c.frames, "frame %d ends at %s against %s", c.frames, inSeconds(a.stream, a.End()), inSeconds(b.stream, b.End())))
	}
}

func (c *comparison) compareTimecodes() error {
	var texts [2]string
	for i, s := range c.sides {
		t, err := s.firstTimecode()
		if err != nil {
			return err
		}
		if texts[i] = "none"; t != nil {
			texts[i] = t.Format(t.frame)
		}
	}
	if texts[0] != texts[1] && !c.ignored[timecodeTag] {
		c.postpone(differ(DifferentTimecode, 0, "the timecode is %s against %s", texts[0], texts[1]))
	}
	return nil
}
