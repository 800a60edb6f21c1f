package pnm

import (
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/raster"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func TestAFailedReadOfAPlainImageIsNotRemembered(t *testing.T) {
	content := []byte("P2 2 1 255 7 8\n")
	store := kit.NewStore(content)
	file, err := Format.Read(media.Data{Source: store, Size: int64(len(content))}, raster.Options{})
	require.NoError(t, err)
	frame, err := file.Frame(0)
	require.NoError(t, err)

	store.FailOnce(io.ErrClosedPipe)
	_, err = frame.Data.Bytes()
	require.ErrorIs(t, err, io.ErrClosedPipe)
	values, err := frame.Data.Bytes()
	require.NoError(t, err)
	assert.Equal(t, []byte{7, 8}, values)
}
