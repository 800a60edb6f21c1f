package main

import (
	"crypto/md5"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/pixfmt"
)

func TestWrongUsageIsStatusTwo(t *testing.T) {
	workplace(t)
	for line, says := range map[string]string{
		"":                                      "INPUT and OUTPUT",
		"inof capture.mov x":                    `"info"`,
		"hash":                                  "FILE",
		"--nonsense capture.mov o.mp4":          "--nonsense",
		"--layout Q9 capture.mov o.mp4":         "Q9",
		"--layout M16:le capture.mov o.mp4":     "align size",
		"--frames 0 capture.mov o.mp4":          "from 1 up",
		"--region 3 capture.mov o.mp4":          "640x480",
		"--matrix pink capture.mov o.mp4":       "bt709",
		"--size 4x4 capture.mov o.mp4":          "--input-layout",
		"--compress zlib capture.mov o.mp4":     "HEIF",
		"--codec-opt crf capture.mov o.mp4":     "KEY=VALUE",
		"capture.mov output":                    "format",
		"--max-pixels lots capture.mov o.mp4":   "positive",
		"--verify --format mp4 capture.mov -":   "read back",
		"--track 1 --item 1 capture.mov o.heif": "not both",
	} {
		assert.Contains(t, refuse(t, statusUsage, line), says, line)
	}
}

func TestFailuresAreStatusOneAndNameTheFile(t *testing.T) {
	workplace(t)
	put(t, "empty.mp4", nil)
	put(t, "noise.mp4", kit.Noise(1, 5000))
	put(t, "cut.mov", kit.Load(t, "capture.mov")[:1<<20])
	for line, says := range map[string]string{
		"missing.mov o.mp4":                    "missing.mov: no such file",
		"info missing.mov":                     "missing.mov: no such file",
		"hash empty.mp4":                       "empty.mp4: cut off",
		"noise.mp4 o.mp4":                      "noise.mp4: ",
		"info noise.mp4":                       "noise.mp4: ",
		"check noise.mp4":                      "noise.mp4: ",
		"hash .":                               ".: it is a folder",
		"cut.mov o.mp4":                        "recover",
		"capture.mov empty.mp4":                "empty.mp4: file already exists; -y",
		"-y capture.mov capture.mov":           "same file",
		"capture.mov nowhere/o.mp4":            "nowhere/o.mp4",
		"--max-pixels 1K capture.mov o.mp4":    "over the pixels limit of 1024; raise it with --max-pixels",
		"--track 9 capture.mov o.mp4":          "no track 9",
		"--strict capture.mov o.yuv":           "sound track 2",
		"--region 8x8+720+0 capture.mov o.mp4": "not within",
		"recover cut.mov o.mp4":                "--like",
	} {
		assert.Contains(t, refuse(t, statusFailed, line), says, line)
	}
	assert.NoFileExists(t, "o.mp4")
}

func TestInfoSpeaksAnArchivistsWords(t *testing.T) {
	workplace(t)
	said := succeed(t, "capture.mov master.mp4 --verify").stderr
	assert.Regexp(t, `^master.mp4: 3 frames, 2.7 MiB in .*, verified `, said)
	assert.Contains(t, said, "(frames, sound, timing, timecode, labels, metadata)\n")
	text := succeed(t, "info master.mp4").stdout
	for _, words := range []string{
		"bottom field first", "01:00:00;02", "30000/1001", "10:11", "704 by 480",
		"6/1/6", "525-line", "uncv.v210", `Tape\x1b[2J\u202e 12`,
	} {
		assert.Contains(t, text, words)
	}
	assert.Contains(t, succeed(t, "info --json master.mp4").stdout, `"Tape\u001b[2J\u202e 12"`)
	r := info(t, "master.mp4")
	tracks := fmt.Sprint(r.Tracks[0].Coding, " ", r.Tracks[1].Coding, " ", r.Tracks[2].Timecode.Start)
	assert.Equal(t, "uncv ipcm 01:00:00;02", tracks)
	assert.Equal(t, text[len("master.mp4"):], call(t, kit.Load(t, "master.mp4"), "info", "-").stdout[len("-"):])
}

func TestInfoShowsEveryExtension(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "sensor.heif", kit.Image(2, 1, make([]byte, 8),
		kit.Cmpd(11, 10, 8, 9, 4, 5),
		kit.Planar(8, 8, 8, 8),
		kit.Full("cpat", kit.U16(1, 1), kit.U32(4, 0x40000000)),
		kit.Full("cpal", kit.Hex("0001 00000005 0700 00000001 09")),
		kit.Full("clev", kit.U32(1, 0), []byte{0x80}, kit.U32(3, 200)),
		kit.Full("splz", kit.U32(0), kit.U16(2, 1), kit.U32(0x42340000, -1)),
		kit.Full("snuc", kit.U32(0), []byte{0}, kit.U32(2, 1, 0, 0, 0, 0)),
		kit.Full("sbpm", kit.U32(0), []byte{0x80}, kit.U32(1, 0, 0, 0)),
		kit.Full("disi", kit.U32(0), kit.U16(1, 2, 3, 4)),
		kit.Full("depi", kit.U32(1, 2), []byte{5, 6}),
		kit.Full("fpac", kit.Hex("41 00")),
	))
	text := succeed(t, "info sensor.heif").stdout
	for _, words := range []string{
		"1x1: R; gains 2", "of G8", "FA: black 3, white 200, clipped", "45, none",
		"correction, pending", "1 row", "parallax zero 1", "nknear 5", "top-bottom",
	} {
		assert.Contains(t, text, words)
	}
	assert.Contains(t, withoutSpaces(succeed(t, "info --json sensor.heif").stdout), `"angles":[45,null]`)
}

func withoutSpaces(text string) string { return strings.Join(strings.Fields(text), "") }

func TestVerifyAndCheckReportInJSON(t *testing.T) {
	workplace(t)
	changed := kit.Load(t, "capture.mov")
	changed[28+1920*486+1920] ^= 1
	put(t, "changed.mov", changed)
	o := call(t, nil, "verify", "--json", "capture.mov", "changed.mov")
	assert.Equal(t, statusFailed, o.status)
	const place = `"kind":"picture","frame":1,"component":"Cb","x":0,"y":1`
	assert.Regexp(t, `^\{"same":false,"frames":1,"difference":\{`+place+`,"message":`, withoutSpaces(o.stdout))
	const compared = `"compared": ["picture", "frames", "sound", "timing", "timecode", "label", "metadata"]`
	const same = `{"same": true, "frames": 3, ` + compared + `, "ignored": [], "not_compared": []}`
	assert.JSONEq(t, same, succeed(t, "verify --json capture.mov capture.mov").stdout)

	assert.Contains(t, succeed(t, "check capture.mov").stdout, "capture.mov: conforms")
	put(t, "broken.mov", kit.Patch(changed, "fiel", 1, []byte{5}))
	put(t, "cut.mov", changed[:9999])
	for name, rule := range map[string]string{"broken.mov": "quicktime-fiel", "cut.mov": "readable"} {
		var report conformance
		o = call(t, nil, "check", "--json", name)
		require.NoError(t, json.Unmarshal([]byte(o.stdout), &report))
		assert.Equal(t, statusFailed, o.status)
		assert.Equal(t, "error "+rule, report.Findings[0].Severity+" "+report.Findings[0].Rule)
	}
}

func TestCheckOnTheCorpus(t *testing.T) {
	for _, name := range []string{"gpac/v210-wrong-fields.mp4", "gpac/planar-444-wrong-profile.mp4"} {
		o := call(t, nil, "check", kit.Corpus(t, name))
		assert.Equal(t, statusFailed, o.status)
		assert.Contains(t, o.stdout, "profile-fields")
	}
	for _, profile := range pixfmt.Profiles() {
		succeed(t, "check "+kit.Corpus(t, "layouts/profile-"+string(profile)+".mp4"))
	}
	assert.Contains(t, succeed(t, "info "+kit.Corpus(t, "vvc/descriptor-pq.ts")).stdout, "9/16/9")
}

func TestOddNamesAreOrdinary(t *testing.T) {
	workplace(t)
	from := "capture.mov"
	want := hashes(t, from)
	for _, name := range []string{"a b:c.MP4", "100%d ünï 映像.Mov", "-dash.HEIF", "http:%20.mp4"} {
		require.Equal(t, statusDone, call(t, nil, "--", from, name).status)
		from = name + ".png"
		require.NoError(t, os.Rename(name, from))
		assert.Equal(t, want, kit.Digests(call(t, nil, "hash", "--", from).stdout))
	}
}

func TestRelabellingFlagsTakeNamesAndNumbers(t *testing.T) {
	workplace(t)
	for _, flags := range []string{
		"--primaries bt2020 --transfer HLG --matrix bt2020nc --range full " +
			"--fields top-field-first --aspect 40:33 --aperture 41472/59x480+0-0.5",
		"--primaries 9 --transfer 18 --matrix 9 --range 1 --fields 9 --aspect 5 --aperture 41472/59×480+0−1/2",
	} {
		succeed(t, "-y capture.mov out.mp4 "+flags)
		p := info(t, "out.mp4").Tracks[0].Picture
		const want = "{bt2020 hlg bt2020nc true bt2020 hlg bt2020nc} top field first 40:33 {41472/59 480 0 -1/2}"
		assert.Equal(t, want, fmt.Sprintf("%v %s %s %v", *p.Colour, p.Fields, p.Aspect, *p.Aperture))
	}
	succeed(t, "-y --crop capture.mov out.mp4")
	assert.Equal(t, 704, info(t, "out.mp4").Tracks[0].Picture.Width)
}

func TestHeaderlessFramesGoOutAndComeBack(t *testing.T) {
	workplace(t)
	succeed(t, "capture.mov planes.yuv")
	o := succeed(t, "--input-layout yuv422p10le --size 720x486 --rate 29.97 planes.yuv back.mp4")
	assert.Contains(t, o.stderr, "30000/1001")
	assert.Equal(t, hashes(t, "capture.mov"), hashes(t, "back.mp4"))
	assert.Equal(t, "2997/100", info(t, "back.mp4").Tracks[0].FrameRate)
	assert.Equal(t, fmt.Sprintf("%x", md5.Sum(kit.Load(t, "planes.yuv")[:720*486*4])), hashes(t, "back.mp4")[0])
}

func TestHelpVersionAndFormats(t *testing.T) {
	assert.Contains(t, succeed(t, "--help").stdout, "Examples:")
	assert.Regexp(t, `^uncv-transcode \d.*FFmpeg`, succeed(t, "--version").stdout)
	assert.Regexp(t, `\n  rgb3 +R8,G8,B8:interleave=pixel\n(?s:.*)\n  gray10le +M10@2`, succeed(t, "formats").stdout)
}
