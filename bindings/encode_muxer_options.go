//go:build cgo

package bindings

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/fault"
)

// The options of the muxer of MP4 and QuickTime.
const (
	movieFlags = "movflags"
	useEdits   = "use_editlist"
)

// setMuxerOptions gives the muxer our options, and then those that are asked for.
func (e *encoder) setMuxerOptions() error {
	asked := e.request.FormatOptions
	for key, value := range e.defaultMuxerOptions() {
		// A muxer lacks the options that are another's.
		if av.HasOption(e.format, key) {
			if err := av.SetOption(e.format, key, value); err != nil {
				return explain(err, nil)
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(asked)) {
		if !av.HasOption(e.format, key) {
			return fault.WrongOptions("the %s muxer has no option %q", e.muxer.Name(), key)
		}
		if err := av.SetOption(e.format, key, asked[key]); err != nil {
			av.TakeLog() // it only says so less plainly
			return fault.WrongOptions("the %s muxer does not take %q for its option %s",
				e.muxer.Name(), asked[key], key)
		}
	}
	if e.holdsEdits() {
		return e.setMovieFlags()
	}
	return nil
}

func (e *encoder) defaultMuxerOptions() map[string]string {
	options := map[string]string{
		"strict":          "unofficial",  // Y4M's deeper formats are not official
		"allow_raw_vfw":   "1",           // Matroska takes raw RGB only if asked to
		"default_mode":    "passthrough", // Matroska is not to choose default tracks itself
		"movie_timescale": strconv.Itoa(e.movieTimescale()),
	}
	if e.copies() && e.muxer.Is(formatMPEGTS, formatMPEGPS, formatVOB) {
		// Without this, a frame would be due at the moment at which it starts to arrive.
		options["max_delay"] = "700000"
	}
	return options
}

// setMovieFlags adds what an MP4 or QuickTime file needs beside the flags that are asked for.
func (e *encoder) setMovieFlags() error {
	var flags string
	if slices.ContainsFunc(e.tracks, needsColourBox) {
		flags += "+write_colr"
	}
	mustFragment := e.isStream() && !e.rereadsOutput() && !e.isFragmented()
	if mustFragment {
		flags += "+frag_keyframe+default_base_moof"
		// Where every frame is a key frame, each would get a fragment of its own.
		const shortest = "min_frag_duration"
		if err := av.SetOption(e.format, shortest, cmp.Or(e.request.FormatOptions[shortest], "500000")); err != nil {
			return err
		}
	}
	if e.hasMovieFlag("cmaf") {
		// Unasked, the muxer would write no edit lists.
		if err := av.SetOption(e.format, useEdits, cmp.Or(e.request.FormatOptions[useEdits], "1")); err != nil {
			return err
		}
	}
	// Only a header that waits for the first fragment has edit lists, without which the tracks lose their sync.
	isRuledOut := strings.Contains(e.request.FormatOptions[movieFlags], "-delay_moov")
	if (mustFragment || e.isFragmented()) && !isRuledOut {
		flags += "+delay_moov"
	}
	if flags == "" {
		return nil
	}
	return av.SetOption(e.format, movieFlags, flags)
}

func (e *encoder) hasMovieFlag(flags ...string) bool {
	isSet := func(flag string) bool { return av.HasFlag(e.format, movieFlags, flag) }
	return e.holdsEdits() && slices.ContainsFunc(flags, isSet)
}

func (e *encoder) isFragmented() bool {
	byFlag := e.hasMovieFlag(
		"frag_keyframe", "frag_every_frame", "frag_custom", "empty_moov", "delay_moov", "dash", "cmaf")
	return byFlag || av.IsPositive(e.format, "frag_duration") || av.IsPositive(e.format, "frag_size")
}

// tellOfMissingEdits reports a packet that needs an edit list, where the options have ruled those out.
// The muxer then starts every track with its first stored packet.
func (h *outHeader) tellOfMissingEdits() {
	isEarly := h.packet.Dts() < 0 && h.packet.Dts() != astiav.NoPtsValue
	// By now the muxer has settled this option.
	if !isEarly || !h.holdsEdits() || av.IsPositive(h.format, useEdits) {
		return
	}
	if len(h.tracks) > 1 || h.packet.Pts() < 0 {
		h.loss("the muxer's options rule out edit lists, so the tracks do not start as they should")
	}
}

// rereadsOutput reports whether the muxer reads its finished file, to move the index to the front.
func (e *encoder) rereadsOutput() bool { return e.hasMovieFlag("faststart", "global_sidx") }

// restoreFilters undoes what fragments make the muxer do: it turns off the filters that reframe packets, as
// AAC from a broadcast needs, since a header that is written at once cannot wait for them. Ours does wait.
func (e *encoder) restoreFilters() error {
	if !e.hasMovieFlag("delay_moov") {
		return nil
	}
	return av.SetOption(e.format, "fflags", "+autobsf")
}

// fileURL has a prefix that keeps FFmpeg from reading a protocol into the path.
func fileURL(path string) string { return "file:" + path }
