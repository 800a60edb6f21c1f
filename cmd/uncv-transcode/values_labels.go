package main

import (
	"cmp"
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
)

func parseRange(value string) (convert.Range, error) {
	return parseChoice(value, []choice[convert.Range]{
		{"limited video tv mpeg narrow 0", convert.RangeLimited},
		{"full pc jpeg 1", convert.RangeFull},
	})
}

// parseFields takes the numbers of QuickTime's fiel. FFmpeg's names all mean woven fields, as its frames are.
func parseFields(value string) (media.Fields, error) {
	return parseChoice(value, []choice[media.Fields]{
		{"progressive 0 1/0", media.Fields{Scan: media.Progressive}},
		{"top-first top top-field-first tff tt tb 9 2/9", media.Fields{Scan: media.Interlaced}},
		{
			"bottom-first bottom bottom-field-first bff bb bt 14 2/14",
			media.Fields{Scan: media.Interlaced, BottomFirst: true},
		},
		{"separate-top-first 1 2/1", media.Fields{Scan: media.Interlaced, Separate: true}},
		{
			"separate-bottom-first 6 2/6",
			media.Fields{Scan: media.Interlaced, Separate: true, BottomStoredFirst: true, BottomFirst: true},
		},
		{"segmented psf", media.Fields{Scan: media.Segmented}},
		{"top-only", media.Fields{Scan: media.SingleField}},
		{"bottom-only", media.Fields{Scan: media.SingleField, BottomStoredFirst: true}},
		{"none unknown unspecified", media.Fields{}},
	})
}

func parseAspect(value string) (media.Rational, error) {
	value = tidy(value)
	switch value {
	case "none", "unspecified", "0":
		return media.Rational{}, nil
	case "square":
		return media.Rational{Num: 1, Den: 1}, nil
	}
	r, ok := parseFraction(value)
	// A whole number is a code point, not a ratio to one.
	if !strings.ContainsAny(value, ":/.") {
		code, err := strconv.ParseUint(value, 10, 8)
		r, ok = media.AspectOfCode(uint8(code))
		ok = ok && err == nil
	}
	if !ok || r.Num <= 0 {
		return r, errors.New("give a ratio as 10:11, a code point from 1 to 16, square or none")
	}
	return r, nil
}

var apertureSyntax = regexp.MustCompile(`^([\d/.]+)(?:x|by)([\d/.]+)(?:([+-][\d/.]+)([+-][\d/.]+))?$`)

func parseAperture(value string) (media.Aperture, error) {
	var a media.Aperture
	value = tidy(value)
	if value == "none" {
		return a, nil
	}
	wrong := errors.New("write it as 704x480, 41472/59x576 or 704x480+2-1/2")
	match := apertureSyntax.FindStringSubmatch(value)
	if match == nil {
		return a, wrong
	}
	for i, field := range []*media.Rational{&a.Width, &a.Height, &a.OffsetX, &a.OffsetY} {
		// The offsets may be left out.
		r, ok := parseFraction(cmp.Or(match[i+1], "0"))
		if !ok {
			return a, wrong
		}
		*field = r
	}
	if a.Width.Num == 0 || a.Height.Num == 0 {
		return a, wrong
	}
	return a, nil
}
