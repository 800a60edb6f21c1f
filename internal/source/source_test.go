package source

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/fault"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func TestEachFormatGivesItsFramesFromAFileAndFromAPipe(t *testing.T) {
	for name, c := range map[string]struct {
		content    []byte
		headerless *media.Picture
		want       []string
	}{
		"track":      {content: kit.Movie(videoTrack), want: []string{"abcd", "efgh"}},
		"item":       {content: kit.Image(2, 1, []byte("ab"), kit.Grey()), want: []string{"ab"}},
		"headerless": {content: []byte("abcdef"), headerless: picture("gray", 3, 1), want: []string{"abc", "def"}},
		// Three luma values and two of each chroma. The last luma is repeated as padding.
		"odd width": {content: []byte("abcUUVV"), headerless: picture("yuv422p", 3, 1), want: []string{"abccUUVV"}},
	} {
		for _, path := range []string{"in", "-"} {
			src, err := sourceOf(t, path, c.content, Options{Headerless: c.headerless}, Request{})
			require.NoError(t, err, "%s from %s", name, path)
			assert.True(t, src.Main.IsMain)
			got, err := dataOf(src.Main)
			require.NoError(t, err)
			assert.Equal(t, c.want, got, "%s from %s", name, path)
		}
	}
}

func TestAnInputThatDoesNotOpenSaysWhy(t *testing.T) {
	grey := Options{Headerless: picture("gray", 3, 1)}
	movie := kit.Movie(videoTrack)
	for _, c := range []struct {
		name    string
		content []byte
		options Options
		want    error
		words   string
	}{
		{"empty.mp4", nil, Options{}, media.ErrTruncated, "empty.mp4: cut off: the file is empty"},
		{"-", nil, Options{}, media.ErrTruncated, "standard stream: cut off: the file is empty"},
		{"text.mkv", []byte("no boxes here"), Options{}, fault.ErrNeedsCodecs, "text.mkv"},
		{"coded.mp4", kit.Movie(codedTrack), Options{}, fault.ErrNeedsCodecs, "not uncompressed"},
		{"bare.YUV", []byte("no boxes here"), Options{}, fault.ErrOptions, "needs its layout and size"},
		{"short.raw", []byte("abcd"), grey, media.ErrMalformed, "1 frames and 1 bytes over"},
		{"-", nil, grey, media.ErrMalformed, "0 bytes are not a whole number"},
		{"both.mp4", movie, Options{Track: 1, Item: 1}, fault.ErrOptions, "not both"},
		{"large.mp4", movie, Options{Limits: media.Limits{media.LimitPixels: 1}}, media.ErrLimit, "large.mp4"},
	} {
		_, err := sourceOf(t, c.name, c.content, c.options, Request{})
		assert.ErrorIs(t, err, c.want, c.name)
		assert.ErrorContains(t, err, c.words)
	}
	_, err := Open(t.Context(), filepath.Join(t.TempDir(), "missing"), nil)
	assert.ErrorIs(t, err, fs.ErrNotExist)
	_, err = Open(t.Context(), "-", nil)
	assert.ErrorIs(t, err, fault.ErrOptions)
}

func TestAPipeThatEndsWithinAFrameFailsThere(t *testing.T) {
	src, err := sourceOf(t, "-", []byte("abcd"), Options{Headerless: picture("gray", 3, 1)}, Request{})
	require.NoError(t, err)
	got, err := dataOf(src.Main)
	assert.Equal(t, []string{"abc"}, got)
	assert.ErrorIs(t, err, media.ErrMalformed)
}

func TestARequestChoosesTheStreamsAndWhoReadsThem(t *testing.T) {
	uncompressed := kit.Movie(videoTrack, aacTrack, pcmTrack, videoTrack)
	for name, c := range map[string]struct {
		content []byte
		track   media.TrackID
		request Request
		decoded []codec.Stream
		want    []string
		skipped []media.TrackID
	}{
		"all as stored": {
			content: uncompressed,
			want: []string{
				"video track 1 (2vuy)", "sound track 2 (mp4a)", "sound track 3 (twos)", "video track 4 (2vuy)",
			},
		},
		"one picture": {
			content: uncompressed, track: 4, request: Request{Extent: MainPictureOnly},
			want: []string{"video track 4 (2vuy)"},
		},
		"no sound": {
			content: uncompressed, request: Request{Sound: NoSound},
			want: []string{"video track 1 (2vuy)", "video track 4 (2vuy)"},
		},
		"decoded sound keeps its place": {
			content: uncompressed, track: 1, request: Request{Sound: SoundDecoded},
			decoded: []codec.Stream{decodedSound(2)},
			want:    []string{"video track 1 (2vuy)", "sound track 2 (aac)", "sound track 3 (twos)"},
			skipped: []media.TrackID{1, 3, 4},
		},
		"PCM beside coded video is read here": {
			content: kit.Movie(pcmTrack, codedTrack),
			decoded: []codec.Stream{decodedVideo(2)},
			want:    []string{"sound track 1 (twos)", "video track 2 (h264)"},
			skipped: []media.TrackID{1},
		},
		"streams get distinct IDs": {
			content: []byte("no boxes here"),
			decoded: []codec.Stream{decodedVideo(0), decodedSound(7), decodedSound(7)},
			want:    []string{"video track 8 (h264)", "sound track 7 (aac)", "sound track 9 (aac)"},
		},
	} {
		codecs := &fakeCodecs{streams: c.decoded}
		src, err := sourceOf(t, "in", c.content, Options{Codecs: codecs, Track: c.track}, c.request)
		require.NoError(t, err, name)
		assert.Equal(t, c.want, namesOf(src), name)
		assert.Equal(t, c.skipped, codecs.request.Skip, name)
	}
}

func TestADecoderGetsAllOfAPipeThatWasLookedInto(t *testing.T) {
	content := append([]byte("no boxes here"), make([]byte, 10000)...)
	codecs := &fakeCodecs{streams: []codec.Stream{decodedVideo(1)}}
	src, err := sourceOf(t, "-", content, Options{Codecs: codecs}, Request{})
	require.NoError(t, err)
	assert.False(t, src.Input.CanSeek())
	got, err := io.ReadAll(codecs.request.Reader)
	require.NoError(t, err)
	assert.Equal(t, content, got)
}

func TestATimecodeTagBecomesATimecode(t *testing.T) {
	for text, c := range map[string]struct {
		frame    int64
		tagsLeft int
	}{
		"00:00:02:03": {frame: 53},
		"noon":        {tagsLeft: 2},
	} {
		tags := []media.Tag{{Key: "timecode", Value: text}, {Key: "reel_name", Value: "A001"}}
		codecs := &fakeCodecs{streams: []codec.Stream{decodedVideo(1)}, tags: tags}
		src, err := sourceOf(t, "in.mkv", []byte("no boxes here"), Options{Codecs: codecs}, Request{})
		require.NoError(t, err)
		assert.Len(t, src.Movie.Tags, c.tagsLeft)
		assert.Len(t, src.FileTags, 2)
		if c.frame == 0 {
			assert.Nil(t, src.Timecode)
			continue
		}
		assert.Equal(t, c.frame, src.Timecode.Frame)
		assert.Equal(t, "A001", src.Timecode.Format.Reel)
	}
}

func TestASourceListsAllThatItHolds(t *testing.T) {
	labelled := videoTrack
	labelled.Entry = kit.Visual("uncv", 4, 1, kit.Grey(), kit.Box("pasp", kit.U32(10, 11)), kit.Box("odd!"))
	withBox := pcmTrack
	withBox.Boxes = kit.Box("even")
	src, err := sourceOf(t, "in", kit.Movie(labelled, withBox), Options{}, Request{})
	require.NoError(t, err)
	src.Movie.Tags = []media.Tag{{Key: "title", Value: "Tape 12"}, {Key: "encoder", Value: "some program"}}
	src.Items = []*Item{{Item: media.Item{ID: 5, Type: "Exif"}}, {Item: media.Item{ID: 6}, PartOfMain: true}}

	a := account.Unheard()
	src.List(a)
	(&Sample{Packet: media.Packet{Sample: media.Sample{ContentID: "x"}}}).List(a)
	var keys []account.Key
	for _, e := range a.Entries() {
		keys = append(keys, e.Key)
	}
	assert.Equal(t, []account.Key{
		{Kind: account.Track, Track: 1},
		{Kind: account.Track, Track: 2},
		{Kind: account.Tag, Name: "title"},
		{Kind: account.Item, Item: 5},
		{Kind: account.Box, Track: 1, Name: "odd!"},
		{Kind: account.Box, Track: 2, Name: "even"},
		{Kind: account.Label, Name: "pixel aspect ratio"},
		{Kind: account.FrameData},
	}, keys)
}

func TestAHeaderWinsOverADescriptionUnlessTheNameSaysOtherwise(t *testing.T) {
	movie := kit.Movie(videoTrack)
	options := Options{Headerless: picture("gray", 1, 1)}
	for _, c := range []struct {
		name    string
		content []byte
		want    string
	}{
		{"in.mov", movie, "2vuy"},
		{"in.raw", movie, "headerless"},
		{"in.bin", []byte("no boxes here"), "headerless"},
	} {
		src, err := NewByHeaderFirst(t.Context(), inputOf(t, c.name, c.content), options, Request{}, account.Unheard())
		require.NoError(t, err)
		assert.Equal(t, c.want, src.Main.Coding, c.name)
		src.Close()
	}
}

func TestASourceKnowsItsFileByAnyLink(t *testing.T) {
	src, err := sourceOf(t, "in", kit.Movie(videoTrack), Options{}, Request{})
	require.NoError(t, err)
	require.NoError(t, os.Link(src.Name, src.Name+".link"))
	for path, want := range map[string]bool{src.Name + ".link": true, kit.Save(t, "other", nil): false} {
		info, err := os.Stat(path)
		require.NoError(t, err)
		assert.Equal(t, want, src.Uses(info), path)
	}
}

func TestPCMComesAsInstantsInShortPackets(t *testing.T) {
	stereo := &media.Description{Sound: &media.Sound{Channels: 2, Bits: 16}}
	type shape struct {
		count, size int64
		duration    uint32
	}
	for name, c := range map[string]struct{ in, want shape }{
		"half a second":  {shape{100000, 4, 1}, shape{24000, 4, 1}},
		"blocks of many": {shape{3, 40, 10}, shape{30, 4, 1}},
		"one mebibyte":   {shape{9, 1 << 19, 1}, shape{2, 1 << 19, 1}},
	} {
		p := media.Packet{Sample: media.Sample{Description: stereo, Size: c.in.size, Duration: c.in.duration}}
		p.Count = c.in.count
		shorten(&p, 48000)
		splitSound(&p)
		assert.Equal(t, c.want, shape{p.Count, p.Size, p.Duration}, name)
		assert.Equal(t, p.Count*p.Size, p.Data.Size, name)
	}
}
