//go:build cgo

package witness

import (
	"cmp"
	"fmt"
	"math"
	"strings"
)

func (c *comparison) compareTags() {
	c.compareLabel(title, c.from.probe.Format.Tags.get("title"), c.to.probe.Format.Tags.get("title"), "")
	if c.from.hasSound() && c.to.hasSound() {
		c.compareLabel(language, c.from.language(), c.to.language(), "")
	}
	for _, kind := range []string{"video", "audio", "subtitle"} {
		from := len(c.from.probe.streams(kind))
		if to := len(c.to.probe.streams(kind)); to > from {
			c.see(streamList, "%d %s streams have become %d", from, kind, to)
		}
	}
}

// losesTag reports whether ffprobe misses a tag that is more than the stamp of the program that wrote the source.
func (c *comparison) losesTag(key string) bool {
	const stamps = "encoder handler_name vendor_id duration major_brand minor_version compatible_brands " +
		"company_name product_name product_version product_uid toolkit_version_num application_platform"
	return !isOneOf(strings.ToLower(key), stamps) && c.from.probe.tag(key) != c.to.probe.tag(key)
}

// language gives one code to a language that has two.
func (o *observation) language() string {
	return strings.NewReplacer("und", "", "fre", "fra").Replace(o.sound.Tags.get("language"))
}

func (c *comparison) compareChapters() {
	from, to := c.from.probe.Chapters, c.to.probe.Chapters
	// Of a part of the movie, a part of the chapters is right.
	isWhole := !c.draw.chooser().selects() && !c.from.hasCuts()
	if len(from) != len(to) {
		if isWhole || len(to) == 0 {
			c.see(chapterList, "%d chapters have become %d", len(from), len(to))
		}
		return
	}
	for i, chapter := range from {
		c.compareLabel(chapterList, chapter.Tags.get("title"), to[i].Tags.get("title"), "")
		// The first chapter starts with the movie, wherever that is.
		if i > 0 && isWhole && !within(to[i].Start, chapter.Start+c.shift, 0.002) {
			c.see(chapterList, "chapter %d is %s", i+1, lateness(to[i].Start-chapter.Start-c.shift))
		}
	}
}

func (c *comparison) compareTimecode() {
	r := c.draw.source.rate
	first := c.want.frames[0]
	want, isWanted := c.from.timecodeAt(first.time, c.want.dropsEdits, r)
	got, isThere := c.to.timecodeAt(c.to.shown.frames[0].time, false, r)
	fromTag, _ := c.from.timecodeTag()
	toTag, _ := c.to.timecodeTag()
	// MXF cannot be without a timecode.
	isFiller := c.to.container == "mxf" && got == 0
	switch {
	case isWanted && (!isThere || isFiller && want >= 1):
		c.see(timecode, "%s is gone", fromTag)
	case isThere && !isWanted && !isFiller:
		c.see(never(timecode.name), "%s is made up", toTag)
	case isWanted && strings.Contains(fromTag, ";") != strings.Contains(toTag, ";"):
		c.see(timecode, "%s has become %s", fromTag, toTag)
	case isWanted && math.Abs(got-want) > 0.99:
		c.see(never(timecode.name), "the first frame's is %+.2f frames off (the tags are %s and %s)",
			got-want, fromTag, toTag)
	}
}

// timecodeTag returns a file's timecode, and the edits of its timecode track if it has one.
func (o *observation) timecodeTag() (string, []edit) {
	for _, s := range o.probe.streams("data") {
		if s.CodecTag == "tmcd" {
			return s.Tags.get("timecode"), o.editsOf(s)
		}
	}
	return cmp.Or(o.probe.Format.Tags.get("timecode"), o.picture.Tags.get("timecode")), nil
}

// timecodeAt counts the frames from midnight to a time of the shown or the stored picture. A tag is that of the
// first frame, but in MXF that of time zero. Of a track, FFmpeg gives the first stored timecode whatever its edits.
func (o *observation) timecodeAt(time float64, isStored bool, r rate) (frames float64, found bool) {
	tag, edits := o.timecodeTag()
	count, found := countTimecode(tag, r)
	if !found {
		return 0, false
	}
	if isStored {
		first := o.editsOf(o.picture)[0]
		time += first.at - first.from
	}
	switch {
	case edits != nil:
		current := edits[0]
		for _, e := range edits {
			if !isStored && e.at < time+instant {
				current = e
			}
		}
		time += current.from - current.at
	case o.edits == nil && o.container != "mxf":
		time -= o.shown.frames[0].time
	}
	return float64(count) + time/r.seconds(1), true
}

func countTimecode(text string, r rate) (count int, found bool) {
	var hours, minutes, seconds, frames int
	var mark rune
	if _, err := fmt.Sscanf(text, "%d:%d:%d%c%d", &hours, &minutes, &seconds, &mark, &frames); err != nil {
		return 0, false
	}
	perSecond := r.frames(1)
	minutes += 60 * hours
	count = (60*minutes+seconds)*perSecond + frames
	if mark == ';' {
		count -= perSecond / 15 * (minutes - minutes/10)
	}
	return count, true
}
