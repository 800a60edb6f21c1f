package vvc

import (
	"image"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/internal/vvc/vvctest"
	"github.com/uncv-go/uncv/media"
)

// everyTool is a sequence parameter set in 4:4:4 that takes nearly every branch of the syntax.
func everyTool() []byte {
	const schedules = "ue:9 ue:9 ue:9 ue:9 1  ue:19 ue:8 ue:8 ue:19 0 "
	const sublayer = "0 1 ue:1 " + schedules + schedules
	return vvctest.Unit(vvctest.SPS, 0,
		"4:0 4:0 3:2 2:3 2:1 1",
		"7:33 1 8:83 1 0  1 64:0 7:0 8:6 6:0 |  1 0 | 8:80  8:2 32:7 32:4000000000", // the profile
		"1 1 0 ue:256 ue:128 1 ue:1 ue:3 ue:0 ue:8",                                 // the size
		"1 ue:1 0 0  2:1 1:1 1 0  2:2 1:0 1 0  ue:3 1 1 4:5 4:6",                    // two subpictures
		"ue:2 1 1 4:4 1 ue:3 2:1 10100000 2:1 00000001",                             // the depth and the order
		"1 ue:1 ue:0 ue:0 ue:3 ue:1 ue:0 ue:5 ue:4 ue:0",                            // the buffers
		"ue:0 1 ue:1 ue:2 ue:1 ue:1 1 ue:1 ue:2 ue:1 ue:1 ue:1 ue:2 ue:1 ue:1",      // partitioning
		"0 1 ue:1 1 1 1 0 1",                                       // transforms
		"1 0", strings.Repeat("ue:2 ue:1 ue:1 ue:1 ue:2 ue:0 ", 3), // quantisers
		"1 1 1 1 1 0 1 1 0", // filters and references
		"ue:1 ue:4 0  1 ue:0 1  1 ue:0  1 ue:2 0  0 8:9",              // one list of references
		"ue:2 ue:1 1 0  ue:0",                                         // and two for the other way
		"0 1 1 1 1 1 1 1 1 1 1 ue:1 1 1 ue:1 1 1 1 1 1 1 1 ue:1 ue:0", // inter prediction
		"1 1 1 1 1 1 ue:1 1 ue:1",                                     // intra prediction
		"1 2:1 ue:1 ue:2 ue:3 ue:4 ue:5",                              // deblocking by luma
		"1 1 1 1 1 0",                                                 // scaling lists
		"1 1 ue:2 ue:1 ue:5 ue:1 ue:2",                                // virtual boundaries
		"1 32:1001 32:60000 1 1 1 1 8:3 4:1 4:1 4:1 ue:1 1", sublayer, sublayer, sublayer,
		"0 1 ue:9 | 0 1 1 0 1 1 8:255 16:64 16:45 1 1 1 8:9 8:18 8:9 1 0 1 |", // the VUI
		"0")
}

func TestTheVUIIsFoundPastEveryTool(t *testing.T) {
	s, err := ReadSequence(everyTool())
	require.NoError(t, err)
	assert.Equal(t, &Sequence{
		Profile: &Profile{
			ID: 33, HighTier: true, FrameOnly: true,
			SubProfiles: []uint32{7, 4000000000},
			Levels:      []uint8{80, 80, 83},
		},
		Size:      image.Pt(252, 120),
		Chroma:    Chroma444,
		Bits:      10,
		Reordered: 4,
		Rate:      media.Rational{Num: 30000, Den: 1001},
		Usability: &Usability{
			Interlaced: true,
			NonPacked:  true,
			Aspect:     media.Rational{Num: 64, Den: 45},
			Colour:     &media.Colour{Primaries: 9, Transfer: 18, Matrix: 9, FullRange: true},
		},
		countBits:       8,
		cycleBits:       4,
		extraHeaderBits: 2,
	}, s)
}

// The tests' own parameter sets would prove little if they had the reader's mistakes.
func TestFFmpegReadsTheTestsParameterSetsAlike(t *testing.T) {
	if !strings.Contains(kit.Run(t, "ffmpeg", "-v", "error", "-bsfs"), "vvc_metadata") {
		t.Skip("this FFmpeg cannot read VVC")
	}
	plain := vvctest.Plain{Rate: 25, VUI: vvctest.Colour(5, 6, 5)}.SPS()
	stream := vvctest.AnnexB(everyTool(), plain, vvctest.PictureSet(), vvctest.Slice(vvctest.IDR, 0, 0))
	path := kit.Save(t, "a.vvc", stream)
	args := strings.Fields("-f vvc -i " + path + " -c copy -bsf trace_headers -f null -")
	trace, _ := exec.CommandContext(t.Context(), "ffmpeg", args...).CombinedOutput() // the picture cannot be decoded
	for _, field := range []string{
		`vui_sar_height +[01]+ = 45`, `vui_transfer_characteristics +[01]+ = 18`, `vui_colour_primaries +[01]+ = 5`,
		`time_scale +[01]+ = 25`, `ph_pic_order_cnt_lsb +0000 = 0`,
	} {
		require.Regexp(t, field, string(trace))
	}
}

func TestASequenceOfARealEncoderIsRead(t *testing.T) {
	// VVenC wrote this for 25 frames of 128x96 a second.
	s, err := ReadSequence(kit.Hex("0079 000b 0210 8000 8040 8184 6a03 fff5 8426 cac6 0810 4e0a" +
		"a198 2321 4000 0003 0040 0000 064c 40"))
	require.NoError(t, err)
	assert.Equal(t, image.Pt(128, 96), s.Size)
	assert.Equal(t, media.Rational{Num: 25, Den: 1}, s.Rate)
	assert.Nil(t, s.Usability)
}

func TestACutOffSequenceIsRefused(t *testing.T) {
	unit := everyTool()
	for size := headerSize; size < len(unit)-2; size++ {
		_, err := ReadSequence(unit[:size])
		require.ErrorIs(t, err, media.ErrMalformed, size)
	}
}

func FuzzSequence(f *testing.F) {
	f.Add(everyTool())
	f.Add(vvctest.Plain{Rate: 25, VUI: vvctest.Colour(1, 1, 1)}.SPS())
	f.Fuzz(func(t *testing.T, unit []byte) {
		if len(unit) < headerSize {
			return
		}
		if p, err := ReadCapability(unit); err == nil {
			require.Len(t, p.Levels, 1)
		}
		if s, err := ReadSequence(unit); err == nil {
			require.Positive(t, min(s.Size.X, s.Size.Y))
		}
	})
}
