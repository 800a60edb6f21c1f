package testkit

import (
	"strconv"
	"strings"
	"testing"
)

// LiveTimes returns the milliseconds at which a camera delivers so many frames: 25 a second, with jitter and stalls.
func LiveTimes(choose Chooser, first int64, count int) []int64 {
	times := []int64{first}
	for len(times) < count {
		step := 30 + choose(21)
		switch choose(12) {
		case 0:
			step = 500 + choose(3000)
		case 1:
			step = 1 + choose(3)
		}
		times = append(times, times[len(times)-1]+int64(step))
	}
	return times
}

// ProbedTimes returns the timestamps that ffprobe finds for the packets of a stream, such as "v:0".
func ProbedTimes(t testing.TB, file []byte, stream string) (times []int64) {
	t.Helper()
	out := Run(t, "ffprobe", "-v", "error", "-select_streams", stream, "-show_entries", "packet=pts",
		"-of", "default=noprint_wrappers=1:nokey=1", Save(t, "probed.mp4", file))
	for _, field := range strings.Fields(out) {
		time, err := strconv.ParseInt(field, 10, 64)
		if err != nil {
			t.Fatalf("ffprobe gives the timestamp %q", field)
		}
		times = append(times, time)
	}
	return times
}
