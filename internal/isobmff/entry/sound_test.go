package entry_test

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/internal/boxtest"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

type speakers = []media.Speaker

func readSound(t *testing.T, b []byte) *entry.Entry {
	t.Helper()
	e, _, err := read(b, media.HandlerSound)
	require.NoError(t, err)
	return e
}

// version1 is QuickTime's entry for stereo at 48 kHz. packing is its four added fields.
func version1(kind string, compressionID int, packing []byte, boxes ...[]byte) []byte {
	fields := kit.U16(1, 0, 0, 0, 2, 16, compressionID, 0, 48000, 0)
	return kit.Box(kind, kit.Hex(header), fields, packing, slices.Concat(boxes...))
}

// lpcm is QuickTime's entry of version 2, for stereo at 96 kHz.
func lpcm(bits, flags, frameSize int) []byte {
	return kit.Box("lpcm",
		kit.Hex(header+"0002 0000 00000000 0003 0010 fffe 0000 00010000"),
		kit.Hex("00000048 40f7700000000000 00000002 7f000000"),
		kit.U32(bits, flags, frameSize, 1),
	)
}

func wave(kind string, boxes ...[]byte) []byte {
	return kit.Box("wave", kit.Box("frma", []byte(kind)), slices.Concat(boxes...), kit.U32(8, 0))
}

func TestStereoBothWays(t *testing.T) {
	unplaced := hexBox("chnl", "00000000 01 00 7f 7f")
	for _, c := range []struct {
		entry  []byte
		target entry.Target
		want   media.Sound
	}{
		{kit.Sound("twos", 2, 16, 48000), quickTime, media.Sound{Rate: 48000, Bits: 16}},
		{kit.Sound("sowt", 2, 16, 44100), quickTime, media.Sound{Rate: 44100, Bits: 16, LittleEndian: true}},
		{kit.Sound("raw ", 2, 8, 8000), iso, media.Sound{Rate: 8000, Bits: 8, Unsigned: true}},
		{
			version1("in24", 0, kit.U32(1, 3, 6, 2), wave("in24", hexBox("enda", "0001"))),
			quickTime,
			media.Sound{Rate: 48000, Bits: 24, LittleEndian: true},
		},
		{
			version1("fl64", 0, kit.U32(1, 8, 16, 2), wave("fl64", hexBox("enda", "0000"))),
			quickTime,
			media.Sound{Rate: 48000, Bits: 64, Float: true},
		},
		{lpcm(24, 0xe, 6), quickTime, media.Sound{Rate: 96000, Bits: 24}},
		{lpcm(32, 0x9, 8), quickTime, media.Sound{Rate: 96000, Bits: 32, Float: true, LittleEndian: true}},
		{
			kit.Sound("fpcm", 2, 32, 48000, hexBox("pcmC", "00000000 01 20"), unplaced),
			iso,
			media.Sound{Rate: 48000, Bits: 32, Float: true, LittleEndian: true},
		},
		{
			kit.Box("ipcm",
				kit.Hex(header+"0001 0000 00000000 0002 0018 0000 0000 00000000"),
				hexBox("pcmC", "00000000 00 18"),
				kit.Full("srat", kit.U32(96000)),
				unplaced,
			),
			iso,
			media.Sound{Rate: 96000, Bits: 24},
		},
	} {
		t.Run(string(c.entry[4:8]), func(t *testing.T) {
			c.want.Channels = 2
			e := readSound(t, c.entry)
			assert.Equal(t, &c.want, e.Sound)
			assert.Equal(t, entry.Packing{Frames: 1, Bytes: int64(c.want.Bits / 4)}, e.Packet)
			assert.Equal(t, c.entry, write(t, media.Description{Sound: &c.want}, c.target))
		})
	}
}

func TestOtherSoundIsCarriedWithItsPacking(t *testing.T) {
	for _, c := range []struct {
		name  string
		entry []byte
		want  entry.Packing
	}{
		{"µ-law", kit.Sound("ulaw", 2, 16, 8000), entry.Packing{Frames: 1, Bytes: 2}},
		{"IMA", kit.Sound("ima4", 2, 16, 8000), entry.Packing{Frames: 64, Bytes: 68}},
		{"stated", version1("MAC3", 0, kit.U32(6, 2, 4, 2)), entry.Packing{Frames: 6, Bytes: 4}},
		{"a short header", hexBox("mp4a", header), entry.Packing{}},
		{"12 bits", kit.Sound("twos", 2, 12, 8000), entry.Packing{}},
		{"no channels", kit.Sound("twos", 0, 16, 8000), entry.Packing{}},
		{"not interleaved", lpcm(16, 0x2c, 4), entry.Packing{Frames: 1, Bytes: 4}},
		{"24 bits in 32", lpcm(24, 0x4, 8), entry.Packing{Frames: 1, Bytes: 8}},
		{"unsigned 16 bits", lpcm(16, 0x8, 4), entry.Packing{Frames: 1, Bytes: 4}},
	} {
		e := readSound(t, c.entry)
		assert.Nil(t, e.Sound, c.name)
		assert.Equal(t, c.entry, boxtest.Join(*e.Entry), c.name)
		assert.Equal(t, c.want, e.Packet, c.name)
	}
}

func TestSoundThatCannotBeWritten(t *testing.T) {
	for _, s := range []media.Sound{
		{Channels: 1, Bits: 20},
		{Channels: 1, Bits: 16, Float: true},
		{Channels: 1, Bits: 16, Unsigned: true},
		{Channels: 1 << 16, Bits: 16},
		{Channels: 1, Bits: 16, Rate: math.NaN()},
		{Channels: 1, Bits: 16, Speakers: speakers{0, 1}},
	} {
		_, err := entry.Write(&media.Description{Sound: &s}, iso)
		require.ErrorIs(t, err, media.ErrUnsupported)
	}
}

func TestSpeakers(t *testing.T) {
	const restOfDescription = "00000000 00000000 00000000 00000000"
	for _, c := range []struct {
		name string
		box  []byte
		want speakers
		// kept means that the positions alone would be written as another box.
		kept bool
	}{
		{"positions", hexBox("chnl", "00000000 01 00 01 00"), speakers{1, 0}, false},
		{"defined layout", hexBox("chnl", "00000000 01 02 0000000000000000"), speakers{0, 1}, true},
		{"centre omitted", hexBox("chnl", "00000000 01 03 0000000000000001"), speakers{0, 1}, true},
		{"by angle", hexBox("chnl", "00000000 01 00 7e 001e 00 02"), speakers{media.SpeakerUnknown, 2}, true},
		{"too few", hexBox("chnl", "00000000 01 00 02"), nil, true},
		{"layout tag", hexBox("chan", "00000000 0065 0002 00000000 00000000"), speakers{0, 1}, false},
		{"matrix stereo", hexBox("chan", "00000000 0067 0002 00000000 00000000"), speakers{128, 129}, false},
		{"mid and side", hexBox("chan", "00000000 0068 0002 00000000 00000000"), nil, true},
		{"bitmap", hexBox("chan", "00000000 0001 0000 0000000c 00000000"), speakers{2, 3}, true},
		{
			"descriptions",
			hexBox("chan", "00000000 00000000 00000000 00000002",
				"00000004", restOfDescription,
				"00000003", restOfDescription,
			),
			speakers{3, 2},
			false,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			e := readSound(t, kit.Sound("twos", 2, 16, 48000, c.box))
			assert.Equal(t, c.want, e.Sound.Speakers)
			assert.Equal(t, c.kept, len(e.Sound.Boxes) > 0)
			target := entry.Target{QuickTime: string(c.box[4:8]) == "chan"}
			assert.True(t, bytes.HasSuffix(write(t, e.Description, target), c.box))
		})
	}
}

func TestAACMovesBetweenTheFormats(t *testing.T) {
	esds := kit.Full("esds", []byte{3, 0})
	plain := kit.Sound("mp4a", 2, 16, 48000, esds)
	wrapped := version1("mp4a", 0xFFFE, kit.U32(1024, 0, 0, 2), wave("mp4a", kit.Box("mp4a", kit.U32(0)), esds))
	for _, from := range [][]byte{plain, wrapped} {
		d := readSound(t, from).Description
		assert.Equal(t, plain, write(t, d, entry.Target{Handler: media.HandlerSound}))
		assert.Equal(t, wrapped, write(t, d, entry.Target{Handler: media.HandlerSound, QuickTime: true}))
	}
}
