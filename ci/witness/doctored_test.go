//go:build cgo

package witness

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/uncv-go/uncv/media"
)

// These tests show that the hunt can fail. The ffmpeg command plays the product, and does one thing wrong.

var honestSource = source{
	container: "mov", picture: "v210", width: 96, height: 64, rate: rate{25, 1}, movieTimescale: 1000,
	sound: "pcm_s24le", sampleRate: 48000, layout: "stereo", timing: plain,
	colour: "bt709/bt709/bt709", aspect: "16/15", language: "jpn", title: "Reel_7", timecode: "01:00:00:00",
}

func lost(kind, name, message string) statement {
	return statement{kind: kind, name: name, Warning: media.Warning{Loss: true, Message: message}}
}

// unrelated are warnings that must excuse none of the doctored files.
var unrelated = account{
	lost("edits", "", "the edit list of sound track 2 is dropped"),
	lost("label", "orientation", "the output does not keep: orientation; colour; pixel aspect ratio"),
	lost("tag", "comment", "text metadata (comment, title) is dropped"),
	lost("track", "", "track 3 (text) is dropped"),
	{kind: "label", name: "colour", Warning: media.Warning{Message: "the colour is a guess"}},
}

// judgeDoctored has ffmpeg write the output with some options, and returns the topics of the faults.
func judgeDoctored(t *testing.T, s source, options string, told account) []string {
	t.Helper()
	needWitnesses(t)
	f := newFolder(t)
	s.make(f)
	f.ffmpeg("-i source.mov -c:v v210 -c:a pcm_s24le -fps_mode passthrough " + options + " onward.mov")
	d := draw{source: s, steps: []step{{output: "onward.mov"}}}
	var topics []string
	for _, fault := range d.judge(f, told) {
		t.Log(fault)
		topics = append(topics, fault.topic.name)
	}
	return topics
}

func TestDoctoredOutputsAreCaught(t *testing.T) {
	for name, c := range map[string]struct {
		options string
		want    topic
	}{
		"sound two samples late": {"-af adelay=2S:all=1", syncLost},
		"a dropped frame":        {`-vf select=n-30`, frameList},
		"another rate":           {"-vf settb=1/25025,setpts=N*1002 -enc_time_base:v 1/25025", frameRate},
		"other pixels":           {"-vf lutyuv=v=val+1", pictureValues},
		"quieter sound":          {"-af volume=0.9999", soundValues},
		"sound cut short":        {"-af atrim=end=2", soundLost},
		"swapped channels":       {"-af pan=stereo|c0=c1|c1=c0", channelOrder},
		"a lost label":           {"-vf setsar=1", aspect},
		"a lost title":           {"-metadata title=", title},
		"the next timecode":      {"-timecode 01:00:00:01", timecode},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			assert.Contains(t, judgeDoctored(t, honestSource, c.options, unrelated), c.want.name)
		})
	}
}

func TestHonestOutputPasses(t *testing.T) {
	t.Parallel()
	assert.Empty(t, judgeDoctored(t, honestSource, "", nil))
}

func TestAnnouncedLossPasses(t *testing.T) {
	t.Parallel()
	told := account{lost("label", "pixel aspect ratio", "the output does not keep: pixel aspect ratio (16:15)")}
	assert.Empty(t, judgeDoctored(t, honestSource, "-vf setsar=1", told))
}

func TestFalseAlarmIsCaught(t *testing.T) {
	t.Parallel()
	told := account{lost("label", "colour", "the output does not keep: colour")}
	assert.Equal(t, []string{falseAlarm.name}, judgeDoctored(t, honestSource, "", told))
}

func TestNoteDoesNotAnnounceLoss(t *testing.T) {
	assert.False(t, unrelated.announces(colour))
	assert.True(t, unrelated.announces(colour.orNote()))
}
