package transcode

import (
	"context"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/compare"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
)

// Verify compares two files: frame values whatever the layout or codec, labels,
// timing, sound, timecode and other tracks. It returns the frames compared, and
// a [*Difference] as its error if the files differ. A headerless description
// applies to whichever file has no header.
func Verify(ctx context.Context, a, b string, input Input) (frames int64, err error) {
	defer guard.Contain(&err)
	warnings := account.New(input.Warn, false)
	var openers [2]compare.Opener
	for i, path := range []string{a, b} {
		in, err := openInput(ctx, path, input.Stdin, true)
		if err != nil {
			return 0, err
		}
		defer in.Close()
		openers[i] = func(sound source.SoundForm) (*source.Source, error) {
			request := source.Request{Picture: source.ComposedWithAlpha, Sound: sound}
			return source.NewByHeaderFirst(ctx, in, input.forSource(), request, warnings)
		}
	}
	sources, err := compare.Open(openers)
	if err != nil {
		return 0, err
	}
	var sides [2]compare.Side
	for i, src := range sources {
		defer src.Close()
		sides[i].Timeline = timeline.Whole(src)
	}
	frames, err = compare.Run(ctx, sides, compare.Job{})
	return frames, publicDifference(err)
}
