package mpegts

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestAWatcherFindsWhatOnlyALaterMapSays(t *testing.T) {
	const first = "39 06 02 00 90 10 1f b1"
	described := func(digits string) []byte {
		return programOf(fmt.Sprintf("33 e100 f0%02x %s", len(kit.Hex(digits)), digits))
	}
	for later, want := range map[string][]Change{
		first:                     nil,
		"39 06 02 00 90 53 1f b1": nil,
		"39 06 02 00 90 10 1f b2": {{PID: 0x100, IsOfColour: true}},
		"":                        {{PID: 0x100, IsOfColour: true}},
		"39 06 02 00 90 10 5f b1": {{PID: 0x100}},
		first + "3f 02 15 fe":     {{PID: 0x100}},
	} {
		head := slices.Repeat(described(first), 3)
		w := NewWatcher(head)
		// Three stray bytes put the packets out of step.
		for piece := range slices.Chunk(slices.Concat(head, []byte{1, 2, 3}, described(later), described(later)), 100) {
			_, _ = w.Write(piece)
		}
		assert.Equal(t, want, w.Changes(), later)
	}
}
