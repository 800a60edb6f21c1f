//go:build cgo

package witness

import (
	"fmt"
	"regexp"
	"slices"
)

// difference is one thing that a witness sees.
type difference struct {
	topic topic
	words string
}

func (d difference) String() string { return d.topic.name + ": " + d.words }

// comparison finds the differences between a source and what was made of it.
type comparison struct {
	draw     draw
	from, to *observation
	want     expectation
	// shift turns a time of the expectation into one of the output.
	shift       float64
	differences []difference
	// movesFrames means that the account says that frames are moved onto a steady rate.
	movesFrames bool
}

func (c *comparison) see(t topic, format string, args ...any) {
	c.differences = append(c.differences, difference{t, fmt.Sprintf(format, args...)})
}

func (c *comparison) sees(t topic) bool {
	return slices.ContainsFunc(c.differences, func(d difference) bool { return d.topic.name == t.name })
}

// try makes a draw's files, and returns what is wrong with them.
func (d draw) try(f *folder) []difference {
	d.source.make(f)
	var told account
	for _, s := range d.steps {
		more, err := s.run(f)
		if err != nil {
			return []difference{{refusal, err.Error()}}
		}
		told = append(told, more...)
	}
	return d.judge(f, told)
}

// judge returns the differences that an account does not announce, and the losses in it that nobody sees.
func (d draw) judge(f *folder, told account) []difference {
	ends, err := observe(f, d.source.rate, d.source.name(), d.last().output)
	if err != nil {
		return []difference{{unreadable, err.Error()}}
	}
	infos, err := runMediaInfo(f, d)
	if err != nil {
		return []difference{{unreadable, err.Error()}}
	}
	c := &comparison{draw: d, from: ends[0], to: ends[1], want: expect(d, ends[0], ends[1], told)}
	c.movesFrames = told.announces(frameTimes.orNote())
	c.from.info = infos[0]
	c.to.info = infos[len(infos)-1]
	if c.compareFrames() {
		c.compareTimes()
		c.compareValues()
		c.compareSound()
		c.compareTimecode()
		c.compareChapters()
	}
	c.compareLabels()
	c.compareTags()
	if len(d.steps) > 1 {
		c.compareMiddle(infos[1])
	}
	return c.faults(told)
}

func (c *comparison) faults(told account) []difference {
	faults := slices.DeleteFunc(slices.Clone(c.differences), func(d difference) bool { return told.announces(d.topic) })
	// Where something else is wrong, the comparison may have stopped short.
	if len(faults) > 0 {
		return faults
	}
	for _, s := range told {
		isSeen := slices.ContainsFunc(c.differences, func(d difference) bool { return s.announces(d.topic) })
		if s.Loss && !isSeen && !c.mayBeUnseen(s) {
			faults = append(faults, difference{falseAlarm, s.String()})
		}
	}
	// One warning may be of many entries.
	return slices.Compact(faults)
}

var aboutTextTrack = regexp.MustCompile(`text track|\(text\)|chap to text|disabled`)

// mayBeUnseen reports whether a loss could be true although no difference shows it.
func (c *comparison) mayBeUnseen(s statement) bool {
	switch {
	case s.kind == "tag":
		return c.losesTag(s.name)
	case s.announces(soundValues):
		// The samples of a lossy source are compared only roughly.
		return c.from.hasLossySound()
	case s.announces(colourRange):
		// The container has it for mediainfo, but FFmpeg does not heed it.
		return c.to.picture.Codec == "mpeg2video" && c.to.colourRange() == "pc"
	case s.announces(layout):
		// Layouts are compared only if they have as many channels.
		return c.from.sound.Channels != c.to.sound.Channels
	case s.announces(timecode):
		return c.from.countsFrames()
	case s.announces(pictureValues):
		// Resampled chroma has nothing to be compared with.
		return c.sees(chromaResampled)
	case s.announces(earlySoundLost), s.announces(lateSoundLost):
		// It may be too short to be heard, or be silence.
		return c.hasSoundBeyondPicture()
	default:
		// FFmpeg shows a track of chapter titles only as chapters.
		return c.draw.source.hasChapterTrack() && aboutTextTrack.MatchString(s.Message)
	}
}
