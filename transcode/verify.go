package transcode

import (
	"cmp"
	"context"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/compare"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/source"
)

// Comparison says how far two files were compared.
type Comparison struct {
	// Frames counts the frames of the main picture that were compared.
	Frames int64
	// Compared lists the respects in which there was something to compare, and Ignored those that were passed over.
	Compared, Ignored []DifferenceKind
	// NotCompared says in words what could not be compared, such as a track that no reader can read.
	NotCompared []string
}

func publicComparison(r compare.Result) Comparison {
	return Comparison{
		Frames:      r.Frames,
		Compared:    convertKinds[DifferenceKind](r.Compared),
		Ignored:     convertKinds[DifferenceKind](r.Ignored),
		NotCompared: r.NotCompared,
	}
}

// Verify is [Compare] for a caller that only wants the number of frames.
func Verify(ctx context.Context, a, b string, input Input) (frames int64, err error) {
	comparison, err := Compare(ctx, a, b, input)
	return comparison.Frames, err
}

// Compare compares two files: frame values whatever the layout or codec, labels,
// timing, sound, timecode, other tracks and metadata. It returns a [*Difference]
// as its error if they differ, other than in the kinds to ignore. A headerless
// description applies to whichever file has no header.
func Compare(ctx context.Context, a, b string, input Input, ignore ...DifferenceKind) (Comparison, error) {
	return CompareSources(ctx, FromPath(a), FromPath(b), input, ignore...)
}

// CompareSources is [Compare] for any two sources.
func CompareSources(
	ctx context.Context, a, b Source, input Input, ignore ...DifferenceKind,
) (none Comparison, err error) {
	ctx = input.forJob(ctx)
	// What a cancelled job could not read is no difference, and no agreement either.
	defer func() { err = cmp.Or(ctx.Err(), err) }()
	defer guard.Contain(&err)
	for _, kind := range ignore {
		if !slices.Contains(DifferenceKinds(), kind) {
			return none, fault.WrongOptions("there is no kind of difference %q", kind)
		}
	}
	warnings := account.New(input.Warn, false)
	var openers [2]compare.Opener
	for i, from := range []Source{a, b} {
		in, err := input.open(ctx, from.origin, true)
		if err != nil {
			return none, err
		}
		defer in.Close()
		openers[i] = func(sound source.SoundForm) (*source.Source, error) {
			request := source.Request{Picture: source.ComposedWithAlpha, Sound: sound}
			// Each file has an account of its own, which tells what its readers leave out.
			own := account.New(warnings.Warn, false)
			return source.NewByHeaderFirst(ctx, in, input.forSource(), request, own)
		}
	}
	sources, err := compare.Open(openers)
	if err != nil {
		return none, err
	}
	defer sources[0].Close()
	defer sources[1].Close()
	sides, err := compare.Timelines(sources, input.forReading())
	if err != nil {
		return Comparison{}, err
	}
	result, err := compare.Run(ctx, sides, compare.Job{Ignore: convertKinds[compare.Kind](ignore)})
	return publicComparison(result), publicDifference(err)
}
