//go:build cgo

package bindings

import (
	"fmt"
	"testing"

	"github.com/asticode/go-astiav"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func TestTheTimedTextEntry(t *testing.T) {
	want := kit.Hex("000000000000 0001 00000000 01ff 00000000 0000000000000000 00000000 0001 00 12 ffffffff")
	want = append(want, kit.Box("ftab", kit.U16(1, 1), []byte("\x0aSans-Serif"))...)
	assert.Equal(t, want, timedTextEntry().Payload)
}

func TestASSEventsLoseAllButTheirWords(t *testing.T) {
	for event, want := range map[string]string{
		`0,0,Default,,0,0,0,,Yes, sir`:             "Yes, sir",
		`1,0,Default,Me,0,0,0,,{\i1}One{\i0}\NTwo`: "One\nTwo",
		`2,0,Default,,0,0,0,,`:                     "",
		`No fields`:                                "No fields",
	} {
		assert.Equal(t, want, string(assWords([]byte(event))))
	}
}

func TestSplitTextSample(t *testing.T) {
	for _, c := range []struct{ sample, words, styles string }{
		{"\x00\x02Hi", "Hi", ""},
		{"\x00\x02Histyl", "Hi", "styl"},
		{"\x01\x00Hi", "Hi", ""},
		{"\x00\x00", "", ""},
		{"\x00", "", ""},
	} {
		words, styles := splitTextSample([]byte(c.sample))
		assert.Equal(t, c.words, string(words), "%q", c.sample)
		assert.Equal(t, c.styles, string(styles), "%q", c.sample)
	}
}

func TestCuesBecomeSamplesThatLieEndToEnd(t *testing.T) {
	output, err := astiav.AllocOutputFormatContext(nil, formatNUT, "")
	require.NoError(t, err)
	defer output.Free()
	stream := output.NewStream(nil)
	stream.SetTimeBase(perSecond(100))

	a, b := []byte("a"), []byte("b")
	for name, c := range map[string]struct {
		cues []cue
		// want has each sample's time and duration in milliseconds, and its words.
		want  []string
		warns bool
	}{
		"adjoining":   {cues: []cue{{0, 1, a}, {1, 3, b}}, want: []string{"0+10 a", "10+20 b"}},
		"pauses":      {cues: []cue{{1, 2, a}, {4, 5, b}}, want: []string{"0+10 ", "10+10 a", "20+20 ", "40+10 b"}},
		"no duration": {cues: []cue{{0, 0, a}}, want: []string{"0+1 a"}},
		"overlapping": {cues: []cue{{0, 3, a}, {1, 4, b}}, want: []string{"0+30 a", "30+10 b"}, warns: true},
		"enclosed":    {cues: []cue{{0, 3, a}, {1, 2, b}}, want: []string{"0+30 a", "30+1 b"}, warns: true},
	} {
		warned := false
		d := &decoder{warner: newWarner(func(media.Warning) { warned = true })}
		track := &textIn{inHeader: &inHeader{decoder: d, stream: stream}, cues: c.cues}
		require.NoError(t, track.describe())
		var got []string
		for track.ready() {
			p, err := track.take()
			require.NoError(t, err)
			data, err := p.Data.Bytes()
			require.NoError(t, err)
			words, _ := splitTextSample(data)
			got = append(got, fmt.Sprintf("%d+%d %s", p.Time, p.Duration, words))
		}
		assert.Equal(t, c.want, got, name)
		assert.Equal(t, c.warns, warned, name)
	}
}
