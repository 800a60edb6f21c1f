//go:build cgo

package witness

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
)

// run is sound that plays without a break.
type run struct {
	time           float64
	rate, channels int
	// samples are interleaved.
	samples []float64
}

func (r run) length() int { return len(r.samples) / r.channels }

func (r run) timeOf(index int) float64 { return r.time + float64(index)/float64(r.rate) }

func (r run) indexOf(time float64) int { return int(math.Round((time - r.time) * float64(r.rate))) }

func (r run) end() float64 { return r.timeOf(r.length()) }

func (r run) at(index, channel int) float64 { return r.samples[index*r.channels+channel] }

func (o *observation) hasLossySound() bool {
	return o.hasSound() && !strings.HasPrefix(o.sound.Codec, "pcm_") && !isOneOf(o.sound.Codec, "flac alac wavpack")
}

// soundJitter is how far the times of unbroken sound may stray from the count of its samples.
func (o *observation) soundJitter() float64 {
	switch {
	case o.container == "avi":
		// AVI has no timestamps: FFmpeg makes them up from sizes.
		return math.Inf(1)
	case o.sound.Codec == "vorbis":
		// Where long and short blocks meet, FFmpeg's decoder gives samples up to 448 before their packet's time.
		return 0.016
	case o.container == "ts":
		// Only the first packet of a group has a time. FFmpeg counts on from it, up to a tick short for each.
		return 16 * o.tick()
	default:
		return 2*o.tick() + 1/float64(o.sound.SampleRate)
	}
}

func (o *observation) readRuns(raw []byte) ([]run, error) {
	samples := make([]float64, len(raw)/8)
	for i := range samples {
		samples[i] = math.Float64frombits(binary.LittleEndian.Uint64(raw[8*i:]))
	}
	probed := o.probe.framesOf(o.sound)
	tick := fraction(o.sound.TimeBase)
	var runs []run
	following := o.firstSoundTime(probed)
	for _, f := range probed {
		count := f.Samples * o.sound.Channels
		if count > len(samples) {
			return nil, fmt.Errorf("ffprobe sees more sound than ffmpeg")
		}
		time := f.timeOr(following, tick)
		if time < 0 && o.isRounded() {
			time = following
		}
		if runs == nil || !within(time, following, o.soundJitter()) {
			runs = append(runs, run{time: time, rate: o.sound.SampleRate, channels: o.sound.Channels})
		}
		last := &runs[len(runs)-1]
		last.samples = append(last.samples, samples[:count]...)
		samples = samples[count:]
		following = last.end()
	}
	if len(samples) > 0 {
		return nil, fmt.Errorf("ffmpeg sees more sound than ffprobe")
	}
	return runs, nil
}

// firstSoundTime counts back from the first frame that has a time. FFmpeg makes up Matroska's negative ones.
func (o *observation) firstSoundTime(probed []probedFrame) float64 {
	before := 0.0
	for _, f := range probed {
		if f.Time != nil && (*f.Time >= 0 || !o.isRounded()) {
			return f.timeOr(0, fraction(o.sound.TimeBase)) - before
		}
		before += float64(f.Samples) / float64(o.sound.SampleRate)
	}
	return 0
}

// cutSound returns the sound between two times.
func cutSound(sound []run, from, to float64) []run {
	var parts []run
	for _, r := range sound {
		first := r.indexOf(max(from, r.time))
		end := r.indexOf(min(to, r.end()))
		if from < r.end() && to > r.time && first < end {
			r.samples = r.samples[first*r.channels : end*r.channels]
			r.time = r.timeOf(first)
			parts = append(parts, r)
		}
	}
	return parts
}

func moveSound(sound []run, by float64) []run {
	moved := slices.Clone(sound)
	for i := range moved {
		moved[i].time += by
	}
	return moved
}

// findBeep returns the onset of a flash's beep. Matching the whole beep finds it to a sample even in lossy sound.
func findBeep(sound []run, flash int) (time float64, found bool) {
	const leastLikeness = 0.8
	best := leastLikeness
	for _, r := range sound {
		wanted := make([]float64, int(beepSeconds*float64(r.rate)))
		for i := range wanted {
			wanted[i] = beep(flash, float64(i)/float64(r.rate))
		}
		for _, index := range r.nearLoudOnsets(len(wanted)) {
			if likeness := r.likeness(index, wanted); likeness > best {
				best = likeness
				time = r.timeOf(index)
			}
		}
	}
	return time, best > leastLikeness
}

// nearLoudOnsets lists the places where a beep of a length may start.
func (r run) nearLoudOnsets(length int) []int {
	var places []int
	for i := 0; i < r.length(); i++ {
		// Mixing down to fewer channels makes the beep quieter.
		if i == 0 || math.Abs(r.at(i, 0)-r.at(i-1, 0)) < beepLevel/20 {
			continue
		}
		for place := max(i-length/2, 0); place < min(i+length/2, r.length()-length); place++ {
			places = append(places, place)
		}
		i += length / 2
	}
	return places
}

// likeness is the correlation of the first channel with some values, from -1 to 1.
func (r run) likeness(from int, wanted []float64) float64 {
	var product, power, wantedPower float64
	for i, w := range wanted {
		value := r.at(from+i, 0)
		product += value * w
		power += value * value
		wantedPower += w * w
	}
	return product / math.Sqrt(power*wantedPower+instant)
}

// hums returns, for each channel, the channel of the scene whose hum is loudest in it, or -1 if it has none.
func hums(sound []run) []int {
	const sceneChannels = 8
	longest := slices.MaxFunc(sound, func(a, b run) int { return a.length() - b.length() })
	var found []int
	for channel := range longest.channels {
		levels := make([]float64, sceneChannels)
		for hum := range levels {
			levels[hum] = longest.level(channel, humPitch(hum))
		}
		loudest := slices.Index(levels, slices.Max(levels))
		if levels[loudest] < humLevel/20 {
			loudest = -1
		}
		found = append(found, loudest)
	}
	return found
}

// level measures a pitch in tenths of a second, over which no hum leaks into another's pitch.
func (r run) level(channel int, pitch float64) float64 {
	// The hums are so low that a few of the samples will do.
	const stride = 10
	window := r.rate / 10
	turn := cmplx.Rect(1, 2*math.Pi*pitch*stride/float64(r.rate))
	total := 0.0
	for from := 0; from+window <= r.length(); from += window {
		sum := 0i
		for i := from; i < from+window; i += stride {
			sum = sum*turn + complex(r.at(i, channel), 0)
		}
		total += cmplx.Abs(sum)
	}
	return 2 * stride * total / float64(r.length())
}
