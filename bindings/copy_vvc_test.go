//go:build cgo

package bindings

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"github.com/asticode/go-astiav"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/mpegts"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/internal/vvc/vvctest"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// bareVVC is six frames. The first to be stored is the third to be shown.
func bareVVC(sequence vvctest.Plain) []byte {
	return vvctest.AnnexB(sequence.SPS(), vvctest.PictureSet(),
		vvctest.Slice(vvctest.IDR, 0, 2), vvctest.Slice(vvctest.RADL, 1, 0), vvctest.Slice(vvctest.RADL, 1, 1),
		vvctest.Slice(vvctest.Trailing, 0, 5),
		vvctest.Slice(vvctest.Trailing, 1, 3), vvctest.Slice(vvctest.Trailing, 1, 4))
}

// everyMapHas reports whether a transport stream has some bytes in each packet that starts a program map.
func everyMapHas(file []byte, packetSize int, digits string) bool {
	var found []bool
	for p := range slices.Chunk(file, packetSize) {
		p = p[packetSize-188:]
		if isMap := p[1]&0x40 != 0 && p[4] == 0 && p[5] == 2; isMap {
			found = append(found, bytes.Contains(p, kit.Hex(digits)))
		}
	}
	return len(found) > 0 && !slices.Contains(found, false)
}

func requireConformingVVC(t *testing.T, path string) {
	t.Helper()
	findings, err := mpegts.Check(t.Context(), media.DataOf(kit.Load(t, path)))
	require.NoError(t, err)
	require.Empty(t, findings)
}

func pqLabels() transcode.Relabel {
	return transcode.Relabel{
		Primaries: new(media.PrimariesBT2020),
		Transfer:  new(media.TransferPQ),
		Matrix:    new(media.Matrix(9)),
	}
}

func TestBareVVCGetsTimesAndADescriptor(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "in.vvc", bareVVC(vvctest.Plain{Level: 35, Rate: 50, VUI: vvctest.Colour(9, 18, 9)}))
	const described = "f008 39 06 02 00 90 23 1f b2"
	mustCopy(t, "in.vvc", "out.ts", transcode.Options{Strict: true})
	assert.True(t, everyMapHas(kit.Load(t, "out.ts"), 188, "33 e100"+described))
	requireConformingVVC(t, "out.ts")
	times := kit.Run(t, "ffprobe", "-v", "quiet", "-fflags", "+noparse+nofillin", "-show_entries", "packet=pts",
		"-of", "default=nw=1:nk=1", "out.ts")
	assert.Equal(t, "133200 129600 131400 138600 135000 136800", strings.Join(strings.Fields(times), " "))

	mustCopy(t, "out.ts", "out.m2ts", transcode.Options{Strict: true})
	assert.True(t, everyMapHas(kit.Load(t, "out.m2ts"), 192, "33 f011"+described))
	piped := mustCopy(t, "out.m2ts", "-", transcode.Options{Strict: true, Format: "mpegts"})
	assert.True(t, everyMapHas(piped.stream, 188, "33 e100"+described))
	mustCopy(t, "out.ts", "out.266", transcode.Options{Strict: true})

	c := mustCopy(t, "out.ts", "pq.ts", transcode.Options{Relabel: pqLabels()})
	assert.Contains(t, c.notes, "the bitstream disagrees")
	assert.True(t, everyMapHas(kit.Load(t, "pq.ts"), 188, "23 1f b1"))
}

func TestAColourWithoutATagIsReported(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "stated.vvc", bareVVC(vvctest.Plain{Rate: 25, VUI: vvctest.Colour(12, 16, 9)}))
	assert.Contains(t, mustCopy(t, "stated.vvc", "out.ts", transcode.Options{Strict: true}).notes, "cannot express")
	save(t, "silent.vvc", bareVVC(vvctest.Plain{Rate: 25, Bits: 8}))
	for _, output := range []string{"out.ts", "-"} {
		c := mustCopy(t, "silent.vvc", output, transcode.Options{Format: "mpegts", Relabel: pqLabels()})
		assert.Contains(t, c.losses, "cannot express the colour 9/16/9 for video of 8 bits")
	}
}

func TestADescriptorFollowsAHigherLevel(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "in.vvc", bareVVC(vvctest.Plain{Rate: 25}), bareVVC(vvctest.Plain{Rate: 25, Level: 83}))
	mustCopy(t, "in.vvc", "out.ts", transcode.Options{Strict: true})
	requireConformingVVC(t, "out.ts")
}

func TestWhatADescriptorAddsIsKeptOrReported(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "in.vvc", bareVVC(vvctest.Plain{Rate: 25}))
	mustCopy(t, "in.vvc", "plain.ts", transcode.Options{})
	// It has still pictures, a wrong level and a timing descriptor.
	const timing = "3f 07 15 7f ff 00000e10"
	var described bytes.Buffer
	w := mpegts.NewWriter(&described)
	w.Describe(0, mpegts.ReadDescriptors(kit.Hex("39 06 02 00 90 53 5f b1"+timing)))
	_, err := w.Write(kit.Load(t, "plain.ts"))
	require.NoError(t, err)
	save(t, "in.ts", described.Bytes())

	assert.Contains(t, mustCopy(t, "in.ts", "out.ts", transcode.Options{Strict: true}).notes, "5.1 for the level")
	assert.True(t, everyMapHas(kit.Load(t, "out.ts"), 188, "f011 39 06 02 00 90 10 5f b1"+timing))
	losses := mustCopy(t, "in.ts", "out.vvc", transcode.Options{}).losses
	assert.Contains(t, losses, "the timing and HRD descriptor and the mark of still pictures")
	assert.Contains(t, losses, "does not keep: colour")
}

func TestATemporalSubsetIsReportedAsDropped(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "in.vvc", bareVVC(vvctest.Plain{Rate: 25}))
	mustCopy(t, "in.vvc", "base.ts", transcode.Options{})
	// Each packet of the video is repeated in a second stream.
	var file []byte
	for p := range slices.Chunk(kit.Load(t, "base.ts"), 188) {
		switch binary.BigEndian.Uint16(p[1:]) & 0x1FFF {
		case 0x1000:
			section := kit.Hex("02 b017 0001 c1 00 00 e100 f000  33 e100 f000  34 e101 f000")
			copy(p[5:], slices.Concat(section, mpegCRC(section), bytes.Repeat([]byte{0xFF}, 100)))
		case 0x100:
			file = append(file, p...)
			p[2]++
		}
		file = append(file, p...)
	}
	save(t, "in.ts", file)
	assert.Contains(t, mustCopy(t, "in.ts", "out.ts", transcode.Options{}).losses, "track 257")
	assert.Len(t, mpegts.FindVVC(kit.Load(t, "out.ts")), 1)
}

// mpegCRC is IEEE's with the bits in the other order, and without the last inversion.
func mpegCRC(section []byte) []byte {
	var reversed []byte
	for _, b := range section {
		reversed = append(reversed, bits.Reverse8(b))
	}
	return binary.BigEndian.AppendUint32(nil, bits.Reverse32(^crc32.ChecksumIEEE(reversed)))
}

func TestVVCGoesFromMP4WithItsSound(t *testing.T) {
	t.Chdir(t.TempDir())
	sized := func(size func(...int) []byte, unit []byte) []byte { return slices.Concat(size(len(unit)), unit) }
	configuration := kit.Full("vvcC", kit.Hex("fe 02 8f 0001"), sized(kit.U16, vvctest.Plain{}.SPS()),
		kit.Hex("90 0001"), sized(kit.U16, vvctest.PictureSet()))
	entry := kit.Visual("vvc1", 128, 96, configuration, nclx(1, 1, 1, 0))
	frame := sized(kit.U32, vvctest.Slice(vvctest.IDR, 0, 0))
	sound := kit.Track{Handler: "soun", Entry: kit.Sound("twos", 1, 16, 48000), Timescale: 48000, Duration: 1}
	sound.Samples = slices.Repeat([][]byte{{0, 0}}, 9600)
	save(t, "in.mp4", kit.Movie(kit.Track{Entry: entry, Samples: slices.Repeat([][]byte{frame}, 5)}, sound))

	_, err := transcode.Convert(t.Context(), "in.mp4", "out.ts",
		transcode.Options{Input: transcode.Input{Codecs: Codecs{}}, Codec: "copy"})
	require.NoError(t, err)
	assert.True(t, everyMapHas(kit.Load(t, "out.ts"), 188, "33 e100 f008 39 06 02 00 10 10 1f 31 03 e101"))
	requireConformingVVC(t, "out.ts")
	mustCopy(t, "out.ts", "again.ts", transcode.Options{Strict: true})
}

func TestVVCInMP4ShowsItsLeadingFrames(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "in.vvc", bareVVC(vvctest.Plain{Rate: 25}))
	if astiav.FindInputFormat(codecVVC) == nil {
		assert.ErrorContains(t, copyVideo(t, "in.vvc", "out.mp4", transcode.Options{}).err, "cannot write VVC to mp4")
		return
	}
	mustCopy(t, "in.vvc", "file.mp4", transcode.Options{Strict: true})
	save(t, "stream.mp4", mustCopy(t, "in.vvc", "-", transcode.Options{Strict: true, Format: "mp4"}).stream)
	for _, name := range []string{"file.mp4", "stream.mp4"} {
		// A transport stream would have to show what an edit hides, and that would be a loss.
		mustCopy(t, name, "out.ts", transcode.Options{Strict: true})
	}
}

func TestTheCorpusGetsTheDescriptorOfItsTwin(t *testing.T) {
	plain := kit.Corpus(t, "vvc/plain.ts")
	want := mpegts.FindVVC(kit.Load(t, kit.Corpus(t, "vvc/descriptor-pq.ts")))[0].Descriptor
	t.Chdir(t.TempDir())
	mustCopy(t, plain, "out.ts", transcode.Options{Strict: true, Relabel: pqLabels()})
	// The bitstream has no VUI, so nothing says how its source was scanned.
	want.Progressive = false
	assert.Equal(t, want, mpegts.FindVVC(kit.Load(t, "out.ts"))[0].Descriptor)
	if astiav.FindDecoderByName(codecVVC) != nil {
		assert.Equal(t, shownFrames(t, plain), shownFrames(t, "out.ts"))
	}
}

func TestDescriptorsThatChangeMidwayAreALoss(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "low.vvc", bareVVC(vvctest.Plain{Rate: 25}))
	save(t, "high.vvc", bareVVC(vvctest.Plain{Rate: 25, Level: 83}))
	mustCopy(t, "low.vvc", "low.ts", transcode.Options{})
	mustCopy(t, "high.vvc", "high.ts", transcode.Options{})
	mustCopy(t, "low.vvc", "pq.ts", transcode.Options{Relabel: pqLabels()})

	// A level is followed by the bitstream.
	save(t, "levels.ts", kit.Load(t, "low.ts"), kit.Load(t, "high.ts"))
	assert.Empty(t, mustCopy(t, "levels.ts", "out.ts", transcode.Options{}).losses)
	save(t, "colours.ts", kit.Load(t, "low.ts"), kit.Load(t, "pq.ts"))
	assert.Contains(t, mustCopy(t, "colours.ts", "out.ts", transcode.Options{}).losses, "change midway")
	var piped transcode.Options
	piped.Stdin = bytes.NewBuffer(kit.Load(t, "colours.ts"))
	assert.Contains(t, copyUnverified(t, "-", "piped.ts", piped), "change midway")
}

func TestAColourThatChangesInTheDescriptorIsALossInDecoding(t *testing.T) {
	if astiav.FindDecoderByName(codecVVC) == nil {
		t.Skip("this FFmpeg does not decode VVC")
	}
	described := kit.Load(t, kit.Corpus(t, "vvc/descriptor-pq.ts"))
	plain := kit.Load(t, kit.Corpus(t, "vvc/plain.ts"))
	t.Chdir(t.TempDir())
	save(t, "in.ts", described, plain)
	options := transcode.Options{Input: transcode.Input{Codecs: Codecs{}}, Strict: true}
	_, err := transcode.Convert(t.Context(), "in.ts", "out.mp4", options)
	assert.ErrorContains(t, err, "change midway")
}
