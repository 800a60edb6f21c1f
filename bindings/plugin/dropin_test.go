//go:build cgo && linux

package main

import (
	"testing"

	"github.com/stretchr/testify/assert"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestTheDropInKeepsFFmpegsContractAndFreesEverything(t *testing.T) {
	program := compile(t, "bindings/plugin/testdata/dropin.c")
	workplace(t)
	ours := kit.Track{Entry: kit.Visual("uncv", 256, 128, kit.Grey()), Samples: [][]byte{countingFrame(0)}}
	coded := kit.Track{Entry: kit.Visual("jpeg", 8, 8), Samples: [][]byte{kit.Noise(1, 9), kit.Noise(2, 9)}}
	put(t, "coded-first.mov", kit.Movie(coded, ours))
	whole := indexFirst(ours)
	put(t, "cut.mp4", whole[:len(whole)-1])
	kit.Run(t, program)
}

func TestTheExampleOfTheDropInReadsOursAndOthers(t *testing.T) {
	program := compile(t, "examples/c/packets.c")
	workplace(t)
	// Frame 29 is shown from 0.484 s to 0.5005 s, and each frame has its packet of sound.
	assert.Equal(t, "21 frames, 21 other packets\n", kit.Run(t, program, "counting.mp4", "0.5"))
	assert.Equal(t, "2 frames, 0 other packets\n", kit.Run(t, program, "plain.mov", "0"))
	// With the preloaded library too, each calls the other.
	assert.Equal(t, "21 frames, 21 other packets\n", succeed(t, program+" counting.mp4 0.5").stdout)
}
