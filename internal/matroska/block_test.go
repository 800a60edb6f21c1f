package matroska

import (
	"testing"

	"github.com/stretchr/testify/assert"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func TestTheTimeOfAnEarlyBlock(t *testing.T) {
	timeOf := func(block string) (int64, bool) {
		first := ebml("1f43b675", ebml("e7", kit.Hex("00")), ebml("a3", kit.Hex("81 ff00 80")))
		second := ebml("1f43b675", ebml("e7", kit.Hex("03")), ebml("a3", kit.Hex(block)))
		file := ebml("18538067", first, second)
		return EarlyBlockTime(media.DataOf(file), int64(len(file)-len(kit.Hex(block))))
	}
	for block, want := range map[string]int64{"81 0028 80": 43, "81 ffd8 80": -37, "40ff ffd8 80": -37} {
		time, found := timeOf(block)
		assert.True(t, found, block)
		assert.Equal(t, want, time, block)
	}
	for _, block := range []string{"", "81 00", "00 ffff ffff ffff ffff ffff"} {
		_, found := timeOf(block)
		assert.False(t, found, block)
	}
	_, found := EarlyBlockTime(media.DataOf([]byte("no Matroska")), 3)
	assert.False(t, found)
}
