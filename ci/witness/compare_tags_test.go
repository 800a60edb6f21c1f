//go:build cgo

package witness

import (
	"strings"
)

func (c *comparison) compareTags() {
	c.compareLabel(title, c.from.title(), c.to.title(), "")
	if c.from.hasSound() && c.to.hasSound() {
		c.compareLabel(language, c.from.language(), c.to.language(), "")
	}
	for _, kind := range []string{"video", "audio", "subtitle"} {
		from := len(c.from.probe.streams(kind))
		to := len(c.to.probe.streams(kind))
		switch {
		case to == from+1 && kind == "subtitle" && c.draw.source.hasChapterTrack():
			c.see(chapterTrack, "the chapters have become subtitles")
		case to > from:
			c.see(streamList, "%d %s streams have become %d", from, kind, to)
		}
	}
}

// losesTag reports whether ffprobe misses a tag that is more than the stamp of the program that wrote the source.
func (c *comparison) losesTag(key string) bool {
	const stamps = "encoder handler_name vendor_id duration major_brand minor_version compatible_brands " +
		"company_name product_name product_version product_uid toolkit_version_num application_platform"
	value := c.from.probe.tag(key)
	isStamp := isOneOf(strings.ToLower(key), stamps) || isOneOf(value, "FFmpeg Service01")
	return !isStamp && value != c.to.probe.tag(key)
}

// title may be the name of a transport stream's service, unless that is FFmpeg's filler.
func (o *observation) title() string {
	if name := o.probe.tag("service_name"); name != "" && name != "Service01" {
		return name
	}
	return o.probe.Format.Tags.get("title")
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
