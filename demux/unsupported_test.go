package demux_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func TestValidFeaturesAreUnsupportedNotDamage(t *testing.T) {
	brands := kit.Box("ftyp", []byte("isoc"), kit.U32(0))
	for want, content := range map[string][]byte{
		"encrypted (Common Encryption)": kit.Clip(kit.Visual("encv", 2, 2, kit.Grey()), make([]byte, 4)),
		"encrypted (FairPlay)":          kit.Clip(kit.Visual("drmi", 2, 2), make([]byte, 4)),
		"a tiled image (tili)":          kit.HEIF(nil, kit.Item{Type: "tili", Width: 2, Height: 2, Data: []byte{0}}),
		"the index is compressed":       slices.Concat(brands, kit.Box("!mov", []byte{0x78, 0x9C})),
		"initialization segment":        slices.Concat(kit.Box("styp", []byte("msdh")), kit.Box("moof")),
	} {
		file, err := demux.NewReader(bytes.NewReader(content), int64(len(content)), demux.Options{})
		if err == nil {
			_, err = file.Video()
		}
		assert.ErrorIs(t, err, media.ErrUnsupported, want)
		assert.ErrorContains(t, err, want)
	}
}
