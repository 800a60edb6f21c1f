//go:build cgo

package av

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNoTwoChannelsHaveOnePosition(t *testing.T) {
	assert.Len(t, channelOfSpeaker, len(speakerOfChannel))
}
