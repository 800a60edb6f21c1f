package main

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/uncv-go/uncv/media"
)

// tidy forgives case, spaces and the signs that documents put in place of the plain ones.
func tidy(value string) string {
	value = strings.Join(strings.Fields(strings.ToLower(value)), "")
	return strings.NewReplacer("×", "x", "−", "-", "–", "-", "_", "-", "\ufeff", "").Replace(value)
}

func wholeNumberFrom(least int64) func(string) (int64, error) {
	return func(value string) (int64, error) {
		n, err := strconv.ParseInt(strings.TrimSpace(value), 10, 64)
		if err != nil || n < least || n > 1<<60 {
			return 0, fmt.Errorf("give a whole number from %d up", least)
		}
		return n, nil
	}
}

func parseID[T ~uint32](value string) (T, error) {
	n, err := strconv.ParseUint(strings.TrimSpace(value), 10, 32)
	if err != nil || n == 0 {
		return 0, errors.New("give an ID from 1 up, as info shows them")
	}
	return T(n), nil
}

const quantityUnits = "kmgt"

var quantitySyntax = regexp.MustCompile(`^(\d+)(?:([kmgt])i?b?)?$`)

// parseQuantity reads a number that may end in K, M, G or T, for powers of 1024.
func parseQuantity(value string) (int64, error) {
	if match := quantitySyntax.FindStringSubmatch(tidy(value)); match != nil {
		shift := 10 * len(match[2]) * (strings.Index(quantityUnits, match[2]) + 1)
		if n, err := strconv.ParseInt(match[1], 10, 64); err == nil && n > 0 && n <= math.MaxInt64>>shift {
			return n << shift, nil
		}
	}
	return 0, errors.New("give a positive whole number, which may end in K, M, G or T")
}

func formatQuantity(n int64) string {
	unit := ""
	for _, letter := range quantityUnits {
		if n%1024 == 0 {
			n, unit = n/1024, strings.ToUpper(string(letter))
		}
	}
	return strconv.FormatInt(n, 10) + unit
}

// wholeNumbers returns what a pattern's groups match. Those that match nothing are zero.
func wholeNumbers(pattern, value string) (numbers []int, ok bool) {
	match := regexp.MustCompile(pattern).FindStringSubmatch(tidy(value))
	for _, digits := range match[min(len(match), 1):] {
		n, err := strconv.ParseInt(cmp.Or(digits, "0"), 10, 32)
		if err != nil {
			return nil, false
		}
		numbers = append(numbers, int(n))
	}
	return numbers, match != nil
}

func parseSize(value string) (image.Point, error) {
	n, ok := wholeNumbers(`^(\d+)x(\d+)$`, value)
	if !ok || n[0] == 0 || n[1] == 0 {
		return image.Point{}, errors.New("write it as 1920x1080")
	}
	return image.Pt(n[0], n[1]), nil
}

func parseRegion(value string) (image.Rectangle, error) {
	n, ok := wholeNumbers(`^(\d+)x(\d+)(?:\+(\d+)\+(\d+))?$`, value)
	if !ok || n[0] == 0 || n[1] == 0 || n[0] > math.MaxInt32-n[2] || n[1] > math.MaxInt32-n[3] {
		return image.Rectangle{}, errors.New("write it as 640x480+100+50")
	}
	return image.Rect(n[2], n[3], n[2]+n[0], n[3]+n[1]), nil
}

func parseComponents(value string) ([]int, error) {
	var places []int
	for digits := range strings.SplitSeq(value, ",") {
		n, err := strconv.ParseUint(strings.TrimSpace(digits), 10, 16)
		if err != nil {
			return nil, errors.New("write it as 0,1,2")
		}
		places = append(places, int(n))
	}
	return places, nil
}

var fractionSyntax = regexp.MustCompile(`^([+-]?\d{1,10})(?:[/:](\d{1,10})|\.(\d{1,6}))?$`)

// parseFraction reads 3, 30000/1001, 10:11 or 29.97, each as exactly that.
func parseFraction(value string) (media.Rational, bool) {
	match := fractionSyntax.FindStringSubmatch(value)
	if match == nil {
		return media.Rational{}, false
	}
	num, numErr := strconv.ParseInt(match[1]+match[3], 10, 32)
	den, denErr := strconv.ParseInt(cmp.Or(match[2], "1"+strings.Repeat("0", len(match[3]))), 10, 32)
	r := media.Rational{Num: num, Den: den}
	if match[3] != "" {
		r = r.Reduced()
	}
	return r, numErr == nil && denErr == nil && den > 0
}

func parseRate(value string) (media.Rational, error) {
	value = strings.TrimSuffix(tidy(value), "fps")
	named := map[string]string{"pal": "25", "ntsc": "30000/1001", "film": "24", "ntsc-film": "24000/1001"}
	r, ok := parseFraction(cmp.Or(named[value], value))
	if !ok || r.Num <= 0 {
		return r, errors.New("write it as 25 or 30000/1001")
	}
	return r, nil
}

func parseSeconds(value string) (time.Duration, error) {
	value = tidy(value)
	if !strings.HasSuffix(value, "s") {
		value += "s"
	}
	d, err := time.ParseDuration(value)
	if err != nil || d <= 0 {
		return 0, errors.New("give a positive number of seconds, as 2 or 0.5")
	}
	return d, nil
}

// choice is a value and its names, the one to suggest first.
type choice[T any] struct {
	names string
	value T
}

func parseChoice[T any](value string, choices []choice[T]) (none T, err error) {
	var known []string
	for _, c := range choices {
		names := strings.Fields(c.names)
		if known = append(known, names[0]); slices.ContainsFunc(names, func(name string) bool {
			return strings.ReplaceAll(name, "-", "") == strings.ReplaceAll(tidy(value), "-", "")
		}) {
			return c.value, nil
		}
	}
	return none, fmt.Errorf("give one of %s", strings.Join(known, ", "))
}

func parseCompression(value string) (media.Compression, error) {
	return parseChoice(value, []choice[media.Compression]{{"deflate defl", media.Deflate}, {"zlib", media.Zlib}, {"brotli brot", media.Brotli}, {"none", ""}})
}
