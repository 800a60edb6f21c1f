//go:build cgo

package witness

import (
	"fmt"
	"strings"

	"github.com/uncv-go/uncv/bindings"
	"github.com/uncv-go/uncv/transcode"
)

// run converts in this process, which saves loading FFmpeg, and records the command that does the same.
func (s step) run(f *folder) (account, error) {
	var told account
	options := transcode.Options{
		Input:      transcode.Input{Codecs: bindings.Codecs{}, Threads: 1},
		Codec:      s.codec,
		AudioCodec: s.audioCodec,
		Start:      int64(s.start),
		Frames:     int64(s.frames),
		Verify:     s.verify,
		NoSync:     true,
		Report:     func(r transcode.Report) { told = newAccount(r) },
	}
	flags := option("--codec ", s.codec) + option("--audio-codec ", s.audioCodec) + s.selectionFlags()
	if containerOf(s.output) == "webm" {
		// The usual settings would take most of a draw's time.
		options.CodecOptions = map[string]string{"deadline": "realtime"}
		flags += "--codec-opt deadline=realtime "
	}
	if s.applyEdits {
		flags += "--apply-edits "
	}
	if s.verify {
		flags += "--verify "
	}
	f.record("uncv-transcode %s%s %s", flags, s.input, s.output)
	_, err := transcode.Convert(f.t.Context(), f.path(s.input), f.path(s.output), options)
	for _, line := range told.lines() {
		f.record("#   %s", line)
	}
	return told, err
}

func (s step) selectionFlags() string {
	var flags strings.Builder
	if s.start > 0 {
		fmt.Fprintf(&flags, "--start %d ", s.start)
	}
	if s.frames > 0 {
		fmt.Fprintf(&flags, "--frames %d ", s.frames)
	}
	return flags.String()
}
