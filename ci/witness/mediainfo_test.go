//go:build cgo

package witness

import (
	"encoding/json"
	"fmt"
)

// mediaInfo is what mediainfo says of a file: the fields of each track.
type mediaInfo struct {
	Media struct {
		Tracks []map[string]json.RawMessage `json:"track"`
	}
}

// get returns a field of the first track of a type, or nothing.
func (m mediaInfo) get(trackType, field string) string {
	text := func(raw json.RawMessage) (value string) {
		_ = json.Unmarshal(raw, &value) // what is absent or no text is nothing
		return value
	}
	for _, track := range m.Media.Tracks {
		if text(track["@type"]) == trackType {
			return text(track[field])
		}
	}
	return ""
}

// runMediaInfo describes the source and the output of each step.
func runMediaInfo(f *folder, d draw) ([]mediaInfo, error) {
	names := d.source.name()
	for _, s := range d.steps {
		names += " " + s.output
	}
	out, err := f.run("mediainfo", "--Output=JSON "+names)
	if err != nil {
		return nil, err
	}
	var infos []mediaInfo
	if err := json.Unmarshal(out, &infos); err != nil {
		return nil, fmt.Errorf("mediainfo: %w", err)
	}
	if len(infos) != len(d.steps)+1 {
		return nil, fmt.Errorf("mediainfo describes %d of the files %s", len(infos), names)
	}
	return infos, nil
}

// compareMiddle judges the uncv file, which FFmpeg cannot open, as far as mediainfo reads it.
func (c *comparison) compareMiddle(middle mediaInfo) {
	check := func(trackType, field string, want float64) {
		if got := middle.get(trackType, field); !within(fraction(got), want, 0.001) {
			c.see(middleFile, "mediainfo sees a %s of %q, not %.6g", field, got, want)
		}
	}
	check("Video", "Width", float64(c.from.picture.Width))
	check("Video", "Height", float64(c.from.picture.Height))
	check("Video", "Rotation", fraction(c.from.rotation()))
	if c.from.hasSound() {
		check("Audio", "SamplingRate", float64(c.from.sound.SampleRate))
	}
	// Where there are edits, mediainfo counts now the stored frames and now the shown.
	r := c.draw.source.rate
	if c.from.hasCuts() || !isConstant(c.from.shown.frames, r, c.from.tick()) {
		return
	}
	check("Video", "FrameRate", 1/r.seconds(1))
	if mode := middle.get("Video", "FrameRate_Mode"); mode != "CFR" {
		c.see(middleFile, "mediainfo sees a rate that is %q", mode)
	}
	// It also counts the time before a late picture as frames.
	start := c.from.shown.frames[0].time
	isLate := c.from.edits != nil && start > 0 || c.from.hasSound() && c.from.shown.sound[0].time < start
	if !c.draw.steps[0].selects() && !isLate {
		check("Video", "FrameCount", float64(len(c.from.shown.frames)))
	}
}
