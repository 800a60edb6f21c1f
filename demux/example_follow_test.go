package demux_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"
	"slices"

	"github.com/uncv-go/uncv/demux"
)

// A file is read while it grows, a hundred bytes at a time.
func ExampleFollow() {
	var growing bytes.Buffer // or an *os.File
	stream := demux.Follow(&growing, demux.Options{})
	var times []int64
	for piece := range slices.Chunk(clip(), 100) {
		growing.Write(piece)
		for {
			frame, err := stream.NextFrame()
			if errors.Is(err, io.EOF) || errors.Is(err, demux.ErrIncomplete) {
				break // nothing more yet
			}
			if err != nil {
				log.Fatal(err)
			}
			times = append(times, frame.Time)
		}
	}
	fmt.Println(len(times), "frames, the last at", times[len(times)-1])
	// Output: 50 frames, the last at 49
}
