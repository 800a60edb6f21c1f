package transcode

import (
	"cmp"
	"fmt"
	"image"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

func (j *job) fitQuickTime(s *stream, c *convert.Chain) error {
	l, err := j.quickTimeLayout(s, c.Picture)
	if err != nil {
		return err
	}
	c.Pad(image.Pt(2, 1))
	target := convert.Target{Layout: l}
	if j.target.quickTimeType == "yuv2" {
		target.Range = convert.RangeFull
	}
	if err := j.toLayout(c, target); err != nil {
		return err
	}
	p := c.Picture
	if names := extension.Names(&p.Extensions); len(names) > 0 {
		j.loss("QuickTime has no place for: %s", strings.Join(names, ", "))
	}
	if p.Extensions = (media.Extensions{}); !picturebox.FitsFiel(p.Fields) {
		if p.Fields.Scan == media.Interlaced {
			p.Fields.Separate, p.Fields.BottomStoredFirst = false, false
		} else {
			j.loss("QuickTime cannot say %q; the frames are labelled progressive", p.Fields)
			p.Fields = media.Fields{Scan: media.Progressive}
		}
	}
	t, ok := entry.QuickTimeType(p)
	if !ok && p.Layout.SameBytes(pixfmt.MustParse("yuv2")) {
		j.note("QuickTime's yuv2 is full range, so these video-range values are written as 2vuy")
		p.Layout, ok = pixfmt.MustParse("2vuy"), true
	}
	if !ok {
		return fmt.Errorf("%w: QuickTime has no type for %v; it has %s", media.ErrUnsupported, p.Layout, entry.QuickTimeChoices())
	}
	if entry.IsFullRange(p) && t != "yuv2" {
		j.note("%v is meant for video range; the full range is stated in a second colr box, which older programs ignore", t)
	}
	return nil
}

func (j *job) quickTimeLayout(s *stream, p *media.Picture) (pixfmt.Layout, error) {
	if l := j.askedLayout(s, p); l != nil {
		return *l, nil
	}
	wanted, planes := j.target.quickTimeType, p.Layout.Planes()
	if t, ok := entry.QuickTimeType(p); ok && cmp.Or(wanted, t) == t && (t != "2vuy" || !entry.IsFullRange(p) || wanted != "" || s.Coding == "2vuy") {
		return p.Layout, nil
	}
	var fallback *pixfmt.Layout
	for _, form := range entry.QuickTimeForms() {
		suitsRange := form.Type != "2vuy" || !entry.IsFullRange(p)
		if fits := slices.Equal(form.Layout.Planes(), planes); fits && (wanted == form.Type || wanted == "" && suitsRange) {
			return form.Layout, nil
		}
		if form.Type == wanted {
			fallback = &form.Layout
		}
	}
	if fallback != nil {
		return *fallback, nil
	}
	return pixfmt.Layout{}, fmt.Errorf("%w: no QuickTime type holds %v exactly; give one as the codec to convert: %s",
		media.ErrUnsupported, p.Layout, entry.QuickTimeChoices())
}
