package mux_test

import (
	"bytes"
	"fmt"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
)

// A camera's frames are recorded at their times, an hour into the recording, and into two files.
func ExampleWriter_Rotate() {
	var first, second bytes.Buffer
	w := mux.NewFragmentWriter(&first, mux.Options{})
	track, err := w.AddVideoTrack(media.NewPicture(pixfmt.MustParse("M8"), 4, 2), 1000)
	check(err)
	for n, milliseconds := range []int64{3_600_000, 3_600_043, 3_602_040, 3_602_079} {
		check(track.EndAt(milliseconds))
		if n == 2 {
			check(w.Rotate(&second))
		}
		check(track.WriteFrame(make([]byte, 8), 0))
		check(w.Flush())
	}
	check(w.Close())

	file, err := demux.NewReader(bytes.NewReader(second.Bytes()), int64(second.Len()), demux.Options{})
	check(err)
	last, err := file.Tracks[0].Packet(1)
	check(err)
	fmt.Println("the segment starts at", file.Tracks[0].Start(), "and has a frame", last.Time, "ms later")
	// Output: the segment starts at 3602040 and has a frame 39 ms later
}
