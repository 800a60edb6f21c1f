package transcode

import (
	"bytes"
	"cmp"
	"crypto/md5"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/uncv-go/uncv/media"
)

// trackComparison compares a pair of tracks beside the main picture. Each sample
// becomes bytes of one form, and those of the side that is ahead wait for the other.
type trackComparison struct {
	*comparison
	streams [2]*stream
	kind    DifferenceKind
	// recordSize is the bytes that stand for one sample.
	recordSize int
	waiting    [2][]byte
	compared   int64
	started    [2]bool
	starts     [2]int64
	scratch    []byte
	hasher     hasher
}

// role groups the tracks that may be compared with each other.
func role(s *stream) media.FourCC {
	switch {
	case s.IsVideo():
		return media.HandlerVideo
	case s.Handler == "text" || s.Handler == "sbtl":
		return "text"
	default:
		return s.Handler
	}
}

func (c *comparison) pairTracks() {
	c.tracks = map[*stream]*trackComparison{}
	var others [2][]*stream
	// A timecode that is a tag on one side is compared at its start only.
	tagged := slices.ContainsFunc(c.sides[:], func(s side) bool { return s.main.decoded })
	for i, s := range c.sides {
		others[i] = slices.DeleteFunc(slices.Clone(s.streams), func(each *stream) bool {
			return each == s.main || i == 0 && c.ignored[describeStream(each)] || each.Handler == media.HandlerTimecode && tagged
		})
	}
	c.compareEdits(c.sides[0].main, c.sides[1].main)
	for _, a := range others[0] {
		i := slices.IndexFunc(others[1], func(b *stream) bool { return role(a) == role(b) })
		if i < 0 {
			c.postpone(differ(DifferentTracks, -1, "%s of %s is missing from %s", describeStream(a), c.sides[0].name, c.sides[1].name))
			continue
		}
		c.pair(a, others[1][i])
		others[1] = slices.Delete(others[1], i, i+1)
	}
	for _, b := range others[1] {
		c.postpone(differ(DifferentTracks, -1, "%s of %s is missing from %s", describeStream(b), c.sides[1].name, c.sides[0].name))
	}
}

func (c *comparison) pair(a, b *stream) {
	t := &trackComparison{comparison: c, streams: [2]*stream{a, b}, recordSize: len(Digest{}), hasher: hasher{session: c.session}}
	t.kind = cmp.Or(map[media.FourCC]DifferenceKind{media.HandlerSound: DifferentSound, media.HandlerTimecode: DifferentTimecode, media.HandlerVideo: DifferentPicture}[role(a)], DifferentTracks)
	x, y := a.Descriptions[0].Sound, b.Descriptions[0].Sound
	switch {
	case (x == nil) != (y == nil) || a.isPicture() != b.isPicture():
		c.postpone(differ(t.kind, -1, "%s is coded differently: %s", describeStream(a), b.Coding))
		return
	case x != nil && (x.Rate != y.Rate || x.Channels != y.Channels):
		c.postpone(differ(DifferentSound, -1, "%s is %v against %v", describeStream(a), x, y))
		return
	case x != nil:
		if t.recordSize = 8 * x.Channels; len(x.Speakers) > 0 && len(y.Speakers) > 0 && !slices.Equal(x.Speakers, y.Speakers) {
			c.postpone(differ(DifferentSound, -1, "%s has the channels %v against %v", describeStream(a), x.Speakers, y.Speakers))
		}
	case a.isPicture():
		c.compareLabels(a.Picture(), b.Picture())
	}
	c.compareEdits(a, b)
	c.tracks[a], c.tracks[b] = t, t
}

func (c *comparison) compareEdits(a, b *stream) {
	var texts [2]string
	for i, s := range [2]*stream{a, b} {
		if timescale := c.sides[i].movie.Timescale; editsMatter(s, timescale) {
			for _, e := range s.Edits {
				texts[i] += fmt.Sprintf("[%.4f s from %s at %d/65536]", float64(e.Duration)/float64(timescale), inSeconds(s, e.MediaTime), e.Rate)
			}
		}
	}
	if texts[0] != texts[1] && !c.ignored[editLists] {
		c.postpone(differ(DifferentTiming, -1, "the edits of %s are %s against %s", describeStream(a), cmp.Or(texts[0], "none"), cmp.Or(texts[1], "none")))
	}
}

func (t *trackComparison) add(i int, u *unit) (err error) {
	if !t.started[i] {
		t.started[i], t.starts[i] = true, u.Time
	}
	if t.waiting[i], err = t.appendRecords(t.waiting[i], u); err != nil {
		return err
	}
	common := min(len(t.waiting[0]), len(t.waiting[1]))
	if a, b := t.waiting[0][:common], t.waiting[1][:common]; !bytes.Equal(a, b) {
		at := firstDifference(a, b)
		sample := t.compared + int64(at/t.recordSize)
		if t.streams[0].Descriptions[0].Sound != nil {
			return differ(t.kind, sample, "%s differs at sample %d, channel %d", describeStream(t.streams[0]), sample, at%t.recordSize/8+1)
		}
		return differ(t.kind, sample, "%s differs at sample %d", describeStream(t.streams[0]), sample)
	}
	t.compared += int64(common / t.recordSize)
	for i := range t.waiting {
		t.waiting[i] = t.waiting[i][:copy(t.waiting[i], t.waiting[i][common:])]
	}
	return nil
}

func (t *trackComparison) appendRecords(records []byte, u *unit) ([]byte, error) {
	if u.isPicture() {
		t.hasher.take(u)
		t.hasher.unpadded = true
		err := t.hasher.run()
		return append(records, t.hasher.digest[:]...), err
	}
	t.scratch = slices.Grow(t.scratch[:0], int(u.Data.Size))[:u.Data.Size]
	if _, err := u.Data.ReadAt(t.scratch, 0); err != nil {
		return nil, err
	}
	if sound := u.Description.Sound; sound != nil {
		return appendSound(records, t.scratch, sound), nil
	}
	for sample := range slices.Chunk(t.scratch, int(max(u.Size, 1))) {
		// Other containers keep a text's words, and no sample for a pause.
		if role(u.stream) == "text" && (t.streams[0].decoded || t.streams[1].decoded) && len(sample) >= 2 {
			if sample = sample[2:min(2+int(binary.BigEndian.Uint16(sample)), len(sample))]; len(sample) == 0 {
				continue
			}
		}
		if format := u.Description.Timecode; format != nil {
			sample = fmt.Appendln(slices.Clone(sample), format.DropFrame, format.FramesPerSecond, inSeconds(u.stream, u.Time))
		}
		digest := md5.Sum(sample)
		records = append(records, digest[:]...)
	}
	return records, nil
}

// appendSound gives every value eight bytes that do not depend on its format.
func appendSound(records, data []byte, s *media.Sound) []byte {
	size := s.Bits / 8
	for ; len(data) >= size; data = data[size:] {
		var bits uint64
		for i, b := range data[:size] {
			if s.LittleEndian {
				i = size - 1 - i
			}
			bits |= uint64(b) << (56 - 8*i)
		}
		switch {
		case s.Float && size == 4:
			bits = math.Float64bits(float64(math.Float32frombits(uint32(bits >> 32))))
		case s.Unsigned:
			bits = math.Float64bits(float64(int64(bits^1<<63)) * 0x1p-63)
		case !s.Float && size < 8:
			bits = math.Float64bits(float64(int64(bits)) * 0x1p-63)
		}
		records = binary.BigEndian.AppendUint64(records, bits)
	}
	return records
}

func (c *comparison) finishTracks() error {
	for _, s := range c.sides[0].streams {
		t := c.tracks[s]
		if t == nil {
			continue
		}
		if a, b := int64(len(t.waiting[0])/t.recordSize), int64(len(t.waiting[1])/t.recordSize); a != b {
			return differ(t.kind, t.compared, "%s has %d samples against %d", describeStream(s), t.compared+a, t.compared+b)
		}
		if a, b := t.streams[0], t.streams[1]; role(a) != "text" && !sameTime(a, t.starts[0], b, t.starts[1]) {
			c.postpone(differ(DifferentTiming, 0, "%s starts at %s against %s", describeStream(a), inSeconds(a, t.starts[0]), inSeconds(b, t.starts[1])))
		}
	}
	return nil
}
