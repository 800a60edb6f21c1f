package transcode

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func TestCodedItemsWithoutCodecs(t *testing.T) {
	coded := kit.Item{Type: "hvc1", Width: 2, Height: 1, Data: []byte{1}}
	output := filepath.Join(t.TempDir(), "out.heif")
	_, err := Convert(t.Context(), kit.Save(t, "in.heic", kit.HEIF(nil, coded)), output, Options{})
	require.ErrorIs(t, err, ErrNeedsCodecs)
	assert.ErrorContains(t, err, "in.heic: item 1: it is coded as HEVC")

	// An uncompressed picture can still be had without its coded alpha.
	coded.Essential = kit.Full("auxC", []byte(media.AuxiliaryAlpha+"\x00"))
	main := kit.Item{Width: 2, Height: 1, Data: []byte{7, 8}, Essential: kit.Grey()}
	input := kit.Save(t, "in.heif", kit.HEIF(kit.Full("iref", kit.Box("auxl", kit.U16(2, 1, 1))), main, coded))
	_, losses := convertTo(t, input, "out.npy", Options{})
	require.Len(t, losses, 1)
	assert.Contains(t, losses[0], "item 2 (hvc1)")
}
