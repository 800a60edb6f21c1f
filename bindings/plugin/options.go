//go:build cgo

package main

// #include "uncv.h"
import "C"

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// options takes entries out of the caller's dictionary, and keeps the first complaint.
type options struct {
	dictionary **C.AVDictionary
	err        error
}

// text takes an option, or returns "" if it is not there.
func (o *options) text(key string) (value string) {
	if o.dictionary == nil {
		return ""
	}
	withText(key, func(c *C.char) {
		if entry := C.av_dict_get(*o.dictionary, c, nil, 0); entry != nil {
			value = C.GoString(entry.value)
			C.av_dict_set(o.dictionary, c, nil, 0) // this deletes it
		}
	})
	return value
}

// number takes an option, or returns zero if it is not there or is wrong.
func (o *options) number(key string, most float64) float64 {
	return o.parse(key, o.text(key), most)
}

func (o *options) parse(key, value string, most float64) float64 {
	n, err := strconv.ParseFloat(cmp.Or(value, "0"), 64)
	inRange := n >= 0 && n <= most // false for NaN
	if err != nil || !inRange {
		o.err = cmp.Or(o.err, fmt.Errorf("the option %s is %q, not a number from 0 to %.0f", key, value, most))
		return 0
	}
	return n
}

// flag takes an option that is 0 or 1, or one of FFmpeg's words for those.
func (o *options) flag(key string) bool {
	value := o.text(key)
	switch strings.ToLower(value) {
	case "true", "yes", "on":
		return true
	case "false", "no", "off":
		return false
	default:
		return o.parse(key, value, 1) != 0
	}
}

// reading takes the options that say how to open a file, and which of its pictures.
func (o *options) reading() source.Options {
	reading := source.Options{
		Track:         media.TrackID(o.number("track", math.MaxUint32)),
		Item:          media.ItemID(o.number("item", math.MaxUint32)),
		AllowExternal: o.flag("allow-external"),
		Limits:        media.DefaultLimits(),
	}
	// A limit that is not given becomes zero, which stands for its default.
	for limit := range reading.Limits {
		reading.Limits[limit] = int64(o.number("max-"+string(limit), 1<<62))
	}
	return reading
}
