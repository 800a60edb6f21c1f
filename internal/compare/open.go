package compare

import (
	"slices"

	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
)

// Opener reads an input's headers, as often as it is asked to.
type Opener func(sound source.SoundForm) (*source.Source, error)

// Open opens two sources with their sound in the same form: coded if both have
// it so, which is exact, and otherwise decoded. The caller closes both.
func Open(openers [2]Opener) (sources [2]*source.Source, err error) {
	defer func() {
		if err != nil {
			sources[0].Close()
			sources[1].Close()
		}
	}()
	for i, open := range openers {
		if sources[i], err = open(source.SoundCoded); err != nil {
			return sources, err
		}
	}
	if slices.Equal(whichSoundIsCoded(sources[0]), whichSoundIsCoded(sources[1])) {
		return sources, nil
	}
	for i, open := range openers {
		if !slices.Contains(whichSoundIsCoded(sources[i]), true) {
			continue
		}
		sources[i].Close()
		if sources[i], err = open(source.SoundDecoded); err != nil {
			return sources, err
		}
	}
	return sources, nil
}

// whichSoundIsCoded has a value for each sound stream.
func whichSoundIsCoded(src *source.Source) []bool {
	var coded []bool
	for _, s := range src.Streams {
		if s.Handler == media.HandlerSound {
			coded = append(coded, s.IsCodedSound())
		}
	}
	return coded
}

// Timelines lays two sources out so that they can be compared. Two masters give
// all that they store; beside any other file, a master gives what a conversion to it would.
func Timelines(sources [2]*source.Source, options timeline.Options) (sides [2]Side, err error) {
	if options.Edits == timeline.CarryEdits && (!sources[0].IsMaster() || !sources[1].IsMaster()) {
		options.Edits = timeline.KeepFrames
	}
	for i, src := range sources {
		if sides[i].Timeline, err = timeline.New(src, options); err != nil {
			return sides, err
		}
	}
	return sides, nil
}
