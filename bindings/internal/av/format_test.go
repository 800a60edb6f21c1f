//go:build cgo

package av

import (
	"testing"
	"unsafe"

	"github.com/asticode/go-astiav"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/media"
)

func findMuxer(t *testing.T, name string) Muxer {
	t.Helper()
	m, found := FindMuxer(name, "")
	require.True(t, found, name)
	return m
}

func TestFindMuxer(t *testing.T) {
	for _, c := range []struct{ name, path, want string }{
		{"", "a.mkv", "matroska"},
		{"matroska", "a.avi", "matroska"},
		{"mkv", "a.avi", "matroska"},
		{"png", "", "image2"},
		{"", "a.nonsense", ""},
		{"nonsense", "a.mkv", ""},
		{"", "", ""},
	} {
		m, found := FindMuxer(c.name, c.path)
		require.Equal(t, c.want != "", found, c)
		if found {
			assert.Equal(t, c.want, m.Name(), c)
			assert.True(t, m.Is("other", c.want), c)
			assert.False(t, m.Is("other"), c)
		}
	}
}

func TestWhatAMuxerNeeds(t *testing.T) {
	type needs struct{ opensFiles, globalHeader, tags bool }
	for name, want := range map[string]needs{
		"nut":    {globalHeader: true, tags: true},
		"avi":    {tags: true},
		"mpegts": {},
		"image2": {opensFiles: true},
	} {
		m := findMuxer(t, name)
		assert.Equal(t, want, needs{m.OpensFiles(), m.WantsGlobalHeader(), m.HasTags()}, name)
	}
}

func TestWhatAMuxerHolds(t *testing.T) {
	for _, c := range []struct {
		muxer        string
		codec        astiav.CodecID
		holds, known bool
	}{
		{"avi", astiav.CodecIDFfv1, true, true},
		{"webm", astiav.CodecIDFfv1, false, true},
		{"mpegts", astiav.CodecIDAac, false, false},
	} {
		holds, known := findMuxer(t, c.muxer).Holds(c.codec)
		assert.Equal(t, c.holds, holds, c.muxer)
		assert.Equal(t, c.known, known, c.muxer)
	}
	images := findMuxer(t, "image2")
	assert.Equal(t, astiav.CodecIDPng, images.DefaultCodec("a.png", astiav.MediaTypeVideo))
	assert.Equal(t, astiav.CodecIDNone, images.DefaultCodec("a.png", astiav.MediaTypeAudio))
}

func TestTagsWithoutAValueAreLeftOut(t *testing.T) {
	output := newOutput(t, "nut")
	stream := output.NewStream(nil)
	assert.Empty(t, Tags(nil))

	tags := []media.Tag{{Key: "title", Value: "Grüße"}, {Key: "comment"}, {Key: "reel", Value: "12"}}
	require.NoError(t, TagFile(output, tags))
	require.NoError(t, TagStream(stream, tags[1:]))
	assert.Equal(t, []media.Tag{tags[0], tags[2]}, Tags(output.Metadata()))
	assert.Equal(t, tags[2:], Tags(stream.Metadata()))
}

func TestADefaultStreamIsNoCover(t *testing.T) {
	stream := newOutput(t, "nut").NewStream(nil)
	assert.False(t, IsDefault(stream))
	SetDefault(stream)
	assert.True(t, IsDefault(stream))
	assert.False(t, IsCover(stream))
}

func TestCodedSoundSurvivesParameters(t *testing.T) {
	for name, sound := range map[string]CodedSound{
		"every member": {
			Codec:      astiav.CodecIDOpus,
			Format:     int(astiav.SampleFormatFltp),
			Rate:       48000,
			Channels:   6,
			Profile:    1,
			FrameSize:  960,
			BlockAlign: 4,
			Bits:       16,
			Delay:      312,
			Preroll:    3840,
			Mask:       0x60F,
			BitRate:    256000,
			Extra:      []byte("OpusHead"),
		},
		"no speakers and no header": {Codec: astiav.CodecIDAac, Rate: 44100, Channels: 3},
	} {
		parameters := newParameters(t)
		require.NoError(t, sound.Write(parameters), name)
		assert.Equal(t, astiav.MediaTypeAudio, parameters.MediaType(), name)

		copied := newParameters(t)
		require.NoError(t, CopyParameters(unsafe.Pointer(cParameters(copied)), parameters), name)
		DropExtraData(parameters)
		assert.Empty(t, ReadCodedSound(parameters).Extra, name)
		assert.Equal(t, sound, ReadCodedSound(copied), name)
	}
}
