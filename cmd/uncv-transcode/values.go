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

// quantityUnits are the letters for the powers of 1024, in order.
const quantityUnits = "kmgt"

var quantitySyntax = regexp.MustCompile(`^(\d+)(?:([kmgt])i?b?)?$`)

// parseQuantity reads a number that may end in K, M, G or T, for powers of 1024.
func parseQuantity(value string) (int64, error) {
	wrong := errors.New("give a positive whole number, which may end in K, M, G or T")
	match := quantitySyntax.FindStringSubmatch(tidy(value))
	if match == nil {
		return 0, wrong
	}
	digits, unit := match[1], match[2]
	shift := 0
	if unit != "" {
		shift = 10 * (strings.Index(quantityUnits, unit) + 1)
	}
	n, err := strconv.ParseInt(digits, 10, 64)
	if err != nil || n == 0 || n > math.MaxInt64>>shift {
		return 0, wrong
	}
	return n << shift, nil
}

// parseOffset reads a number of bytes: a quantity, zero, or hexadecimal as a hex editor shows it.
func parseOffset(value string) (int64, error) {
	digits, isHex := strings.CutPrefix(tidy(value), "0x")
	base := 10
	if isHex {
		base = 16
	}
	if n, err := strconv.ParseUint(digits, base, 63); err == nil {
		return int64(n), nil
	}
	n, err := parseQuantity(value)
	if err != nil {
		return 0, errors.New("give a number of bytes, as 512, 0x200 or 4K")
	}
	return n, nil
}

// formatQuantity is the inverse of parseQuantity, with the largest unit that is exact.
func formatQuantity(n int64) string {
	unit := ""
	for _, letter := range quantityUnits {
		if n%1024 != 0 {
			break
		}
		n /= 1024
		unit = strings.ToUpper(string(letter))
	}
	return strconv.FormatInt(n, 10) + unit
}

// wholeNumbers returns what a pattern's groups match. Those that match nothing are zero.
func wholeNumbers(syntax *regexp.Regexp, value string) (numbers []int, ok bool) {
	match := syntax.FindStringSubmatch(tidy(value))
	if match == nil {
		return nil, false
	}
	for _, digits := range match[1:] {
		n, err := strconv.ParseInt(cmp.Or(digits, "0"), 10, 32)
		if err != nil {
			return nil, false
		}
		numbers = append(numbers, int(n))
	}
	return numbers, true
}

var (
	sizeSyntax   = regexp.MustCompile(`^(\d+)x(\d+)$`)
	regionSyntax = regexp.MustCompile(`^(\d+)x(\d+)(?:\+(\d+)\+(\d+))?$`)
)

func parseSize(value string) (image.Point, error) {
	n, ok := wholeNumbers(sizeSyntax, value)
	if !ok || slices.Contains(n, 0) {
		return image.Point{}, errors.New("write it as 1920x1080")
	}
	return image.Pt(n[0], n[1]), nil
}

func parseRegion(value string) (image.Rectangle, error) {
	wrong := errors.New("write it as 640x480+100+50")
	n, ok := wholeNumbers(regionSyntax, value)
	if !ok {
		return image.Rectangle{}, wrong
	}
	size := image.Pt(n[0], n[1])
	corner := image.Pt(n[2], n[3])
	overflows := size.X > math.MaxInt32-corner.X || size.Y > math.MaxInt32-corner.Y
	if size.X == 0 || size.Y == 0 || overflows {
		return image.Rectangle{}, wrong
	}
	return image.Rectangle{Min: corner, Max: corner.Add(size)}, nil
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
	numerator, denominator := match[1], cmp.Or(match[2], "1")
	decimals := match[3]
	if decimals != "" {
		numerator += decimals
		denominator += strings.Repeat("0", len(decimals))
	}
	num, numErr := strconv.ParseInt(numerator, 10, 32)
	den, denErr := strconv.ParseInt(denominator, 10, 32)
	r := media.Rational{Num: num, Den: den}
	if decimals != "" {
		r = r.Reduced()
	}
	return r, numErr == nil && denErr == nil && den > 0
}

var namedRates = map[string]string{"pal": "25", "ntsc": "30000/1001", "film": "24", "ntsc-film": "24000/1001"}

func parseRate(value string) (media.Rational, error) {
	value = strings.TrimSuffix(tidy(value), "fps")
	r, ok := parseFraction(cmp.Or(namedRates[value], value))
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

// choice is a value and its names, parted by spaces, the one to suggest first.
type choice[T any] struct {
	names string
	value T
}

// parseChoice finds the choice that has a name, with or without its dashes.
func parseChoice[T any](value string, choices []choice[T]) (none T, err error) {
	undashed := func(s string) string { return strings.ReplaceAll(s, "-", "") }
	wanted := undashed(tidy(value))
	var suggestions []string
	for _, c := range choices {
		if slices.Contains(strings.Fields(undashed(c.names)), wanted) {
			return c.value, nil
		}
		suggestions = append(suggestions, strings.Fields(c.names)[0])
	}
	return none, fmt.Errorf("give one of %s", strings.Join(suggestions, ", "))
}

func parseCompression(value string) (media.Compression, error) {
	return parseChoice(value, []choice[media.Compression]{
		{"deflate defl", media.Deflate},
		{"zlib", media.Zlib},
		{"brotli brot", media.Brotli},
		{"lzw", media.LZW},
		{"packbits", media.PackBits},
		{"zstd", media.Zstd},
		{"none", ""},
	})
}
