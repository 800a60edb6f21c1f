package main

import (
	"context"
	"fmt"
	"image"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
	"github.com/uncv-go/uncv/transcode"
)

// inputFlags say how to read.
type inputFlags struct {
	input  transcode.Input
	layout *pixfmt.Layout
	size   image.Point
	// pattern is nil if there is none.
	pattern   *string
	quiet     bool
	allowsURL bool
}

func limitFlag(limit media.Limit) string { return "max-" + string(limit) }

func newInputFlags() *inputFlags {
	return &inputFlags{input: transcode.Input{Limits: media.DefaultLimits()}}
}

// addOpening adds the flags of every command that opens a file.
func (f *inputFlags) addOpening(command *cobra.Command) *inputFlags {
	flags := command.Flags()
	flags.SortFlags = false
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "no progress bar and no summary")
	flags.IntVar(&f.input.Threads, "threads", 0, "use `N` cores (default all)")
	flags.BoolVar(&f.allowsURL, "allow-url", false, "read an input that is an http or https URL")
	flags.StringVar(&f.input.TempFolder, "temp-folder", "", "put temporary files in `FOLDER`")
	return f.addPermissions(command)
}

// addPermissions adds the flags that say how much a file may ask for.
func (f *inputFlags) addPermissions(command *cobra.Command) *inputFlags {
	flags := command.Flags()
	flags.SortFlags = false
	flags.BoolVar(&f.input.AllowExternal, "allow-external", false, "let the input refer to any file, playlist or URL")
	for _, limit := range slices.Sorted(maps.Keys(f.input.Limits)) {
		usage := fmt.Sprintf("set the %s limit to `N` (default %s)", limit, formatQuantity(f.input.Limits[limit]))
		flags.Func(limitFlag(limit), usage, func(value string) (err error) {
			f.input.Limits[limit], err = parseQuantity(value)
			return err
		})
	}
	return f
}

// addChoosing adds the flags that choose the picture.
func (f *inputFlags) addChoosing(command *cobra.Command) *inputFlags {
	flags := command.Flags()
	flags.Func("track", "take the video track with this `ID`", into(&f.input.Track, parseID[media.TrackID]))
	flags.Func("item", "take the image item with this `ID`", into(&f.input.Item, parseID[media.ItemID]))
	return f
}

// addReading adds the flags of every command that reads frames of any format.
func (f *inputFlags) addReading(command *cobra.Command) *inputFlags {
	f.addChoosing(command)
	flags := command.Flags()
	flags.BoolVar(&f.input.ApplyEdits, "apply-edits", false, "take what the edit lists show, not all that is stored")
	flags.Func("input-layout", "the `LAYOUT` of headerless input", intoNew(&f.layout, pixfmt.Parse))
	flags.Func("size", "the size of headerless input, `WxH`", into(&f.size, parseSize))
	flags.Func("input-offset", "skip `N` bytes at the start of headerless input",
		into(&f.input.HeaderlessOffset, parseOffset))
	flags.Func("pattern", "the colour filter `PATTERN` of headerless input, as RGGB or RGBG/BGRG",
		func(value string) error {
			f.pattern = &value
			return nil
		})
	flags.Func("rate", "the frame `RATE` of headerless input and of images, as 30000/1001 (default 25)",
		into(&f.input.Rate, parseRate))
	return f.addOpening(command)
}

// resolve checks the flags against each other.
func (f *inputFlags) resolve(c console) (transcode.Input, error) {
	in := f.input
	in.Codecs = newCodecs()
	in.Stdin = c.stdin
	in.Warn = c.warn
	hasLayout := f.layout != nil
	hasSize := f.size != image.Point{}
	switch {
	case in.Threads < 0:
		return in, fmt.Errorf("%w: --threads cannot be negative", transcode.ErrOptions)
	case hasLayout != hasSize:
		return in, fmt.Errorf("%w: headerless input needs both --input-layout and --size", transcode.ErrOptions)
	case !hasLayout && (f.pattern != nil || in.HeaderlessOffset != 0):
		return in, fmt.Errorf("%w: --pattern and --input-offset need --input-layout and --size", transcode.ErrOptions)
	case hasLayout:
		in.Headerless = media.NewPicture(*f.layout, f.size.X, f.size.Y)
	}
	if f.pattern != nil {
		if err := in.Headerless.SetPattern(*f.pattern); err != nil {
			return in, fmt.Errorf("%w: %w", transcode.ErrOptions, err)
		}
	}
	for _, w := range f.warnings() {
		c.warn(w)
	}
	return in, nil
}

// warnings returns what the flags alone give cause for.
func (f *inputFlags) warnings() []media.Warning {
	var list []media.Warning
	if nominal, rounded := roundedNTSC(f.input.Rate); rounded {
		message := fmt.Sprintf("the rate is taken as exactly %v; NTSC's is %.0f000/1001", f.input.Rate, nominal)
		list = append(list, media.Warning{Message: message})
	}
	if f.pattern != nil && mayMeanClear(*f.pattern) {
		list = append(list, media.Warning{Message: "C in the pattern is taken as cyan; a clear filter is W"})
	}
	return list
}

// mayMeanClear reports whether a pattern has cyan without its fellows, as in RCCB, whose makers write C for clear.
func mayMeanClear(pattern string) bool {
	pattern = strings.ToUpper(pattern)
	return strings.Contains(pattern, "C") && !strings.ContainsAny(pattern, "MYW")
}

// roundedNTSC reports whether a rate is a decimal, such as 29.97, that people
// write for one of NTSC's. It returns the whole rate that that one is named after.
func roundedNTSC(rate media.Rational) (nominal float64, rounded bool) {
	isDecimal := rate.Den > 1 && 1000%rate.Den == 0
	exact := rate.Float() * 1.001
	nominal = math.Round(exact)
	return nominal, isDecimal && math.Abs(exact-nominal) < 0.005
}

// inputAction is the work of a command that only reads.
type inputAction func(ctx context.Context, args []argument, input transcode.Input) error

// action returns a command's body, which gets the input that the flags describe.
func (f *inputFlags) action(c console, do inputAction) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		input, err := f.resolve(c)
		if err != nil {
			return err
		}
		return f.openAll(command.Context(), c, args, func(opened []argument) error {
			return do(command.Context(), opened, input)
		})
	}
}

// into returns a flag's action: to parse its value and store it.
func into[T any](to *T, parse func(string) (T, error)) func(string) error {
	return func(value string) (err error) {
		*to, err = parse(value)
		return err
	}
}

// intoNew is into for an optional value.
func intoNew[T any](to **T, parse func(string) (T, error)) func(string) error {
	return func(value string) error {
		*to = new(T)
		return into(*to, parse)(value)
	}
}
