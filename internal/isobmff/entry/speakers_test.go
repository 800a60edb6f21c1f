package entry_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/uncv-go/uncv/internal/isobmff/entry"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func tagged(tag, channels, bitmap int) []byte {
	return kit.Full("chan", kit.U16(tag, channels), kit.U32(bitmap, 0))
}

func described(labels ...int) []byte {
	payload := kit.U32(0, 0, len(labels))
	for _, label := range labels {
		payload = append(payload, kit.U32(label, 0, 0, 0, 0)...)
	}
	return kit.Full("chan", payload)
}

func TestChanBothWays(t *testing.T) {
	for name, c := range map[string]struct {
		box  []byte
		want speakers
	}{
		"5.1 at the side":      {tagged(121, 6, 0), speakers{0, 1, 2, 3, 4, 5}},
		"5.1 at the back":      {tagged(1, 0, 0x3F), speakers{0, 1, 2, 3, 8, 9}},
		"7.1 as in WAVE":       {tagged(1, 0, 0x63F), speakers{0, 1, 2, 3, 8, 9, 4, 5}},
		"7.1 in Apple's order": {tagged(128, 8, 0), speakers{0, 1, 2, 3, 4, 5, 8, 9}},
		"beyond a bitmap":      {described(5, 6, 10, 11, 35, 36), speakers{8, 9, 4, 5, 15, 16}},
		"three pairs":          {described(5, 6, 10, 11, 33, 34), speakers{4, 5, 11, 12, 8, 9}},
		"a surround stem":      {described(5), speakers{4}},
		"a rear stem":          {described(33), speakers{8}},
	} {
		e := readSound(t, kit.Sound("twos", len(c.want), 16, 48000, c.box))
		assert.Equal(t, c.want, e.Sound.Speakers, name)
		assert.Empty(t, e.Sound.Boxes, name)
		assert.True(t, bytes.HasSuffix(write(t, e.Description, quickTime), c.box), name)
	}
}

func TestTheBoxesOfTheFirstReleaseMeanWhatTheyDid(t *testing.T) {
	for name, c := range map[string]struct {
		boxes []byte
		want  speakers
	}{
		"5.1 at the back": {described(1, 2, 3, 4, 33, 34), speakers{0, 1, 2, 3, 8, 9}},
		"6.1":             {described(1, 2, 3, 4, 9, 5, 6), speakers{0, 1, 2, 3, 10, 4, 5}},
		"7.1":             {described(1, 2, 3, 4, 33, 34, 5, 6), speakers{0, 1, 2, 3, 8, 9, 4, 5}},
		"a bitmap, beside what was made of it": {
			slices.Concat(tagged(1, 0, 0x63F), hexBox("chnl", "00000000 01 00 00 01 02 03 04 05 0b 0c")),
			speakers{0, 1, 2, 3, 8, 9, 4, 5},
		},
	} {
		e := readSound(t, kit.Sound("twos", len(c.want), 16, 48000, c.boxes))
		assert.Equal(t, c.want, e.Sound.Speakers, name)
		assert.Empty(t, entry.OtherSoundBoxes(e.Sound), name)
	}
}

func TestPositionsThatOneBoxLacksAreKeptInTheOther(t *testing.T) {
	const downmixLeft, downmixRight, screenEdge = 128, 129, 37
	for _, target := range []entry.Target{iso, quickTime} {
		for _, list := range []speakers{{downmixLeft, downmixRight}, {0, screenEdge}} {
			sound := &media.Sound{Rate: 48000, Channels: 2, Bits: 16, Speakers: list}
			assert.Equal(t, list, readSound(t, write(t, media.Description{Sound: sound}, target)).Sound.Speakers)
		}
	}
}

func TestOnlySomeBoxesSayMoreThanSpeakers(t *testing.T) {
	for name, c := range map[string]struct {
		box  []byte
		want bool
	}{
		"mid and side":      {tagged(104, 2, 0), true},
		"a commentary":      {described(1, 41), true},
		"an angle":          {hexBox("chnl", "00000000 01 00 7e 001e 00 02"), true},
		"discrete":          {tagged(147, 2, 0), false},
		"numbered":          {described(1<<16, 1<<16|1), false},
		"stereo, spelt out": {described(1, 2), false},
	} {
		e := readSound(t, kit.Sound("twos", 2, 16, 48000, c.box))
		assert.Equal(t, c.want, entry.SaysMoreThanSpeakers(e.Sound), name)
	}
}

func TestOnlyAnOldFFmpegsTagsAreRepaired(t *testing.T) {
	video := kit.Visual("avc1", 16, 16)
	byApple := readSound(t, video)
	video = slices.Clone(video)
	copy(video[20:], "FFMP")
	byFFmpeg := readSound(t, video)
	stamp := func(text string) []media.Tag { return []media.Tag{{Key: "encoder", Value: text}} }
	assert.False(t, byApple.IsByOldFFmpeg(stamp("Lavf59.27.100")))
	assert.True(t, byFFmpeg.IsByOldFFmpeg(stamp("Lavf59.27.100")))
	assert.True(t, byFFmpeg.IsByOldFFmpeg(nil))
	assert.False(t, byFFmpeg.IsByOldFFmpeg(stamp("Lavf61.7.100")))

	e := readSound(t, kit.Sound("twos", 8, 16, 48000, tagged(128, 8, 0)))
	e.RepairSpeakers()
	assert.Equal(t, speakers{0, 1, 2, 3, 8, 9, 4, 5}, e.Sound.Speakers)
}
