//go:build cgo

package witness

import (
	"fmt"
	"image"
	"math"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/testkit"
)

// instant is less than any tick of any clock, and more than the error of the arithmetic.
const instant = 1e-7

// observation is what the witnesses see in a file.
type observation struct {
	container string
	probe     *probe
	info      mediaInfo
	// picture and sound are the first stream of each kind. Without sound, its Channels is zero.
	picture, sound probedStream
	// edits has the list of each stream of an MP4 or QuickTime file.
	edits [][]edit
	// cleanAperture is read from the box, because FFmpeg 5.1 does not know it and mediainfo gives only its width.
	cleanAperture image.Point
	// soundLength is where the stored sound of an MP4 or QuickTime file ends. FFmpeg decodes the last packet whole.
	soundLength float64
	// stored has all the media at its own times, and shown what a player shows of it.
	stored, shown show
}

// show is picture and sound on one clock, in seconds.
type show struct {
	frames []frame
	sound  []run
}

func (o *observation) hasSound() bool { return o.sound.Channels > 0 }

// isRounded reports whether the container has times only to a millisecond.
func (o *observation) isRounded() bool { return isOneOf(o.container, "mkv webm") }

// tick is how coarse the container's clock is. It is zero for one whose clock can suit the rate.
func (o *observation) tick() float64 {
	switch {
	case o.isRounded():
		return 0.001
	case o.container == "ts":
		return 1.0 / 90000
	default:
		return 0
	}
}

func (o *observation) editsOf(s probedStream) []edit {
	if o.edits == nil {
		return nil
	}
	return o.edits[s.Index]
}

// unpaddedSound is the stored sound without the padding of its last packet.
func (o *observation) unpaddedSound() []run {
	return cutSound(o.stored.sound, math.Inf(-1), o.soundLength)
}

// observe asks the witnesses about files that hold the scene at a rate.
func observe(f *folder, r rate, names ...string) ([]*observation, error) {
	var observations []*observation
	for _, name := range names {
		o, err := observeHeaders(f, name)
		if err != nil {
			return nil, err
		}
		observations = append(observations, o)
	}
	if err := decode(f, names, observations); err != nil {
		return nil, err
	}
	for i, o := range observations {
		if err := o.readMedia(f, names[i], r); err != nil {
			return nil, fmt.Errorf("%s: %w", names[i], err)
		}
	}
	return observations, nil
}

func observeHeaders(f *folder, name string) (*observation, error) {
	p, err := runProbe(f, name)
	if err != nil {
		return nil, err
	}
	pictures := p.streams("video")
	if len(pictures) == 0 || len(p.framesOf(pictures[0])) == 0 {
		return nil, fmt.Errorf("ffprobe finds no picture in %s", name)
	}
	o := &observation{container: containerOf(name), probe: p, soundLength: math.Inf(1), picture: pictures[0]}
	if sounds := p.streams("audio"); len(sounds) > 0 {
		o.sound = sounds[0]
	}
	if isOneOf(o.container, "mov mp4") {
		movie := readBoxes(f.read(name)).find("moov")
		o.edits = readEdits(movie)
		o.cleanAperture = readAperture(movie.all("trak")[o.picture.Index])
		o.soundLength = readLength(movie.all("trak")[o.sound.Index])
	}
	return o, nil
}

// decode writes each file's frames and samples beside it, as they are. One run does all, since starting it is slow.
func decode(f *folder, names []string, observations []*observation) error {
	const everyFrame = "-vf setpts=N/TB -fps_mode passthrough -threads 1"
	var inputs, outputs strings.Builder
	for i, name := range names {
		fmt.Fprintf(&inputs, "%s %s -guess_layout_max 0 -i %s ", inputOptions(name), testkit.AsStored(), name)
		fmt.Fprintf(&outputs, "-map %d:v:0 %s -f rawvideo %s.yuv ", i, everyFrame, name)
		if observations[i].hasSound() {
			fmt.Fprintf(&outputs, "-map %d:a:0 -af asetpts=N/SR/TB -f f64le %s.pcm ", i, name)
		}
	}
	_, err := f.run("ffmpeg", "-v error -nostdin -y -copyts -filter_threads 1 "+inputs.String()+outputs.String())
	return err
}

func (o *observation) readMedia(f *folder, name string, r rate) (err error) {
	if o.stored.frames, err = o.readFrames(f.read(name+".yuv"), r); err != nil {
		return err
	}
	if o.hasSound() {
		if o.stored.sound, err = o.readRuns(f.read(name + ".pcm")); err != nil {
			return err
		}
	}
	if o.isRounded() {
		o.stored.countBack(r)
	}
	o.stored.join(r)
	o.shown.frames = editFrames(o.stored.frames, o.editsOf(o.picture))
	o.shown.sound = editSound(o.stored.sound, o.editsOf(o.sound))
	if len(o.shown.frames) == 0 {
		return fmt.Errorf("its edits %v show no frame", o.editsOf(o.picture))
	}
	return nil
}

// countBack mends the times of frames before zero, which FFmpeg makes up from durations that are rounded down.
func (s show) countBack(r rate) {
	first := slices.IndexFunc(s.frames, func(f frame) bool { return f.time >= 0 })
	for i := range max(first, 0) {
		s.frames[i].time = s.frames[first].time - r.seconds(s.frames[first].number-s.frames[i].number)
	}
}

// join mends a clock that starts afresh: the picture keeps its rate, and the sound moves by as much.
func (s show) join(r rate) {
	const leastJump = 0.5
	shift := 0.0
	for i := 1; i < len(s.frames); i++ {
		following := s.frames[i-1].time + r.seconds(1)
		if shift == 0 && s.frames[i].time < following-leastJump {
			shift = following - s.frames[i].time
		}
		s.frames[i].time += shift
	}
	hasJumped := false
	for i := 1; i < len(s.sound); i++ {
		hasJumped = hasJumped || s.sound[i].time < s.sound[i-1].end()-leastJump
		if hasJumped {
			s.sound[i].time += shift
		}
	}
}

// editFrames returns the frames that start within each edit. One that an edit enters midway is left out.
func editFrames(stored []frame, edits []edit) []frame {
	if edits == nil {
		return stored
	}
	// An edit's start is rounded to the track's clock, so its end may reach this far into the next frame.
	const sliver = 1e-4
	var shown []frame
	for _, e := range edits {
		for _, f := range stored {
			if f.time > e.from-instant && f.time < e.from+e.length-sliver {
				f.time += e.at - e.from
				shown = append(shown, f)
			}
		}
	}
	return shown
}

func editSound(stored []run, edits []edit) []run {
	if edits == nil {
		return stored
	}
	var shown []run
	for _, e := range edits {
		shown = append(shown, moveSound(cutSound(stored, e.from, e.from+e.length), e.at-e.from)...)
	}
	return shown
}

func within(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance+instant }
