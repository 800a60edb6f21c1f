package still

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/media"
)

func TestZerosInAPNGAreNotWalkedAsChunks(t *testing.T) {
	zeros := make([]byte, 1200)
	header, err := Read("png", zeros, media.Limits{})
	require.NoError(t, err)
	assert.Empty(t, header.Extras)

	header, err = Read("png", append(zeros, "more"...), media.Limits{})
	require.NoError(t, err)
	assert.Len(t, header.Extras, 1, "what follows them is still reported")
}
