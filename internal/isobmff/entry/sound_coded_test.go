package entry

import (
	"testing"

	"github.com/stretchr/testify/assert"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func TestTheConfigurationOfCodedSound(t *testing.T) {
	const decoder = "15 000000 00000000 00000000"
	aac := kit.Full("esds", kit.Hex("03 80808019 0001 00  0411 40"+decoder+"0502 1190  060102"))
	withURL := kit.Full("esds", kit.Hex("031C 0001 40 02 6162  0411 67"+decoder+"0502 1190"))
	for _, c := range []struct {
		entry         []byte
		codec         SoundCodec
		configuration string
	}{
		{kit.Sound("mp4a", 2, 16, 48000, aac), AAC, "1190"},
		{kit.Sound("mp4a", 2, 16, 48000, kit.Box("wave", kit.Box("frma", []byte("mp4a")), withURL)), AAC, "1190"},
		{kit.Sound("mp4a", 2, 16, 48000, kit.Full("esds", kit.Hex("0312 0001 00 040D 6B"+decoder))), MP3, ""},
		{kit.Sound("alac", 2, 16, 48000, kit.Full("alac", kit.Hex("00001000"))), ALAC, "00001000"},
		{kit.Sound("mp4a", 2, 16, 48000, kit.Full("esds", kit.Hex("0319 0001 00 0411 40"))), 0, ""},
		{kit.Sound("mp4a", 2, 16, 48000), 0, ""},
		{kit.Sound("Opus", 2, 16, 48000, kit.Box("dOps", kit.Hex("0002"))), 0, ""},
		{kit.Sound("samr", 2, 16, 48000), 0, ""},
	} {
		got := ReadCodedSound(media.Box{Type: media.FourCC(c.entry[4:8]), Payload: c.entry[8:]})
		assert.Equal(t, c.codec, got.Codec)
		assert.Equal(t, string(kit.Hex(c.configuration)), string(got.Configuration))
	}
}
