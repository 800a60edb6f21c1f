//go:build cgo

package sniff

import (
	"bytes"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
)

type example struct {
	file []byte
	want Verdict
}

func examples() map[string]example {
	track := func(kind string, boxes ...[]byte) kit.Track {
		return kit.Track{Entry: kit.Visual(kind, 48, 2, boxes...), Samples: [][]byte{make([]byte, 384)}}
	}
	uncv := track("uncv", kit.Grey())
	sound := kit.Track{Handler: "soun", Entry: kit.Sound("sowt", 1, 16, 8000), Samples: [][]byte{{0, 0}}}
	separate := kit.Movie(track("2vuy", kit.Box("fiel", kit.Hex("0206"))))
	unci := kit.Item{Width: 1, Height: 1, Data: []byte{0}, Essential: kit.Grey()}
	longMdat := slices.Concat(kit.U32(1), []byte("mdat"), kit.U32(0, 16+384), uncv.Samples[0])
	endlessMoov := slices.Concat(kit.U32(0), kit.Moov(16, uncv)[4:])
	// The item's type and its configuration's follow 32 bits of other fields.
	mini := func(types string) []byte { return kit.Box("mini", kit.Hex("20180000"), []byte(types), make([]byte, 9)) }
	return map[string]example{
		"a minimized image":    {mini("unciuncC"), Ours},
		"a coded one":          {mini("av01av1C"), NotOurs},
		"a track":              {kit.Movie(uncv), Ours},
		"after sound":          {kit.Movie(sound, uncv), Ours},
		"long and open sizes":  {slices.Concat(longMdat, endlessMoov), Ours},
		"fragments":            {slices.Concat(kit.Moov(0, uncv), kit.Box("moof"), kit.Box("mdat")), Ours},
		"an item":              {kit.HEIF(nil, unci), Ours},
		"a grid":               {kit.HEIF(nil, kit.Item{Type: "grid", Data: make([]byte, 8)}, unci), Ours},
		"v216":                 {kit.Movie(track("v216")), Ours},
		"separate fields":      {separate, Ours},
		"beside a coded track": {kit.Movie(track("avc1"), uncv), Mixed},
		"beside a coded item":  {kit.HEIF(nil, kit.Item{Type: "hvc1"}, unci), Mixed},
		"a coded track":        {kit.Movie(track("avc1", kit.Box("uncv"))), NotOurs},
		"a coded item":         {kit.HEIF(nil, kit.Item{Type: "av01", Data: []byte("unci")}), NotOurs},
		"v210":                 {kit.Movie(track("v210")), NotOurs},
		"woven fields":         {kit.Movie(track("2vuy", kit.Box("fiel", kit.Hex("020e")))), NotOurs},
		"FFmpeg's fields":      {kit.Patch(separate, "2vuy", 12, []byte("FFMP")), NotOurs},
		"another start":        {slices.Concat(kit.Box("RIFF"), kit.Movie(uncv)), NotOurs},
		"nothing":              {nil, NotOurs},
	}
}

func TestVerdicts(t *testing.T) {
	for name, e := range examples() {
		assert.Equal(t, e.want, Bytes(e.file), name)
	}
}

func TestTheWalkIsBounded(t *testing.T) {
	ours := examples()["a track"].file
	assert.Equal(t, Ours, Bytes(append(bytes.Repeat(kit.Box("free"), 1000), ours...)))
	assert.Equal(t, NotOurs, Bytes(append(bytes.Repeat(kit.Box("free"), 1<<20), ours...)))
}

var quickTimeType = regexp.MustCompile("2vuy|yuv2|v210|v308|v408|v410")

// FuzzBytes has the real parser judge: a file whose main picture it reads as uncv or unci must not be passed over.
func FuzzBytes(f *testing.F) {
	for _, e := range examples() {
		f.Add(e.file)
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		verdict := Bytes(content)
		file, err := demux.NewReader(bytes.NewReader(content), int64(len(content)), demux.Options{})
		if err != nil {
			return
		}
		defer func() { assert.NoError(t, file.Close()) }()
		video, err := file.Video()
		if err != nil {
			return
		}
		isUncv := len(video.Tracks) > 0 && !quickTimeType.Match(content)
		// Items after a movie's fragments are not looked for.
		isUnci := len(video.Items) > 0 && video.Items[0].Type == "unci" && !bytes.Contains(content, []byte("moof"))
		if isUncv || isUnci {
			assert.NotEqual(t, NotOurs, verdict)
		}
	})
}
