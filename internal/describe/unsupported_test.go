package describe

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/source"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func TestCheckFindsNoFaultInATiledImageThatItCannotRead(t *testing.T) {
	file := kit.HEIF(nil, kit.Item{Type: "tili", Width: 2, Height: 2, Data: []byte{0}})
	findings, err := Check(t.Context(), &source.Input{Name: "in", Data: media.DataOf(file)}, source.Options{})
	assert.Empty(t, findings)
	require.ErrorIs(t, err, media.ErrUnsupported)
	assert.ErrorContains(t, err, "tiled image (tili)")
}
