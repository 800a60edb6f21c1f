package nut

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/uncv-go/uncv/internal/testkit"
)

// FFmpeg reads whole files in the tests of package view.

func TestTheChecksumIsThatOfPOSIXWithoutItsInversion(t *testing.T) {
	assert.Equal(t, testkit.Hex("313233343536373839 89A1897F"), withChecksum([]byte("123456789")))
}

func TestAFrameHeadHasOneSizeWhateverItSays(t *testing.T) {
	head := FrameHead(300, 1<<30)
	assert.Len(t, head, FrameHeadSize)
	assert.Len(t, FrameHead(0, 1), FrameHeadSize)
	syncpoint := testkit.Hex("4E4BE4ADEECA4569 808080808080808016 80808080808080822C 808080808080808000")
	assert.Equal(t, syncpoint, head[:len(syncpoint)])
	frame := testkit.Hex("00 80808080808080832C 808080808480808000")
	assert.Equal(t, frame, head[len(syncpoint)+checksumSize:][:len(frame)])
}
