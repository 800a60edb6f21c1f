//go:build cgo

package witness

import (
	"fmt"

	"github.com/uncv-go/uncv/bindings"
	"github.com/uncv-go/uncv/transcode"
)

// run converts in this process, which saves loading FFmpeg, and records the command that does the same.
func (s step) run(f *folder) (account, error) {
	var told account
	options := transcode.Options{
		Input:      transcode.Input{Codecs: bindings.Codecs{}, Threads: 1, ApplyEdits: s.applyEdits},
		Codec:      s.codec,
		AudioCodec: s.audioCodec,
		Verify:     s.verify,
		NoSync:     true,
		Report:     func(r transcode.Report) { told = newAccount(r) },
	}
	flags := option("--codec ", s.codec) + option("--audio-codec ", s.audioCodec) + s.selectIn(&options)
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

// selectIn sets the options that select frames, and returns the flags that do the same.
func (s step) selectIn(options *transcode.Options) string {
	var nowhere transcode.Position
	if s.from != nowhere || s.until != nowhere {
		options.From = s.from
		options.Until = s.until
		return option("--start ", positionText(s.from)) + option("--end ", positionText(s.until))
	}
	options.Start = int64(s.start)
	options.Frames = int64(s.frames)
	return option("--start ", countText(options.Start)) + option("--frames ", countText(options.Frames))
}

func positionText(p transcode.Position) string {
	if p.Time > 0 {
		return fmt.Sprintf("%gs", p.Time.Seconds())
	}
	return p.Timecode + countText(p.Frame)
}

func countText(count int64) string {
	if count == 0 {
		return ""
	}
	return fmt.Sprint(count)
}
