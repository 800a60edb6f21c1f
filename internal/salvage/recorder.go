package salvage

import (
	"context"
	"fmt"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// recorder is how a recorder lays its frames out.
type recorder struct {
	picture      *media.Picture
	rate         media.Rational
	signedChroma bool
	// lead is the bytes of media data before the first frame.
	lead int64
	// frameSize is the bytes from one frame to the next, or zero if that is not known.
	frameSize int64
	// startsOddly means that its first rows look like no picture, as the data lines of a tape do.
	startsOddly bool
}

const unknownLead = -1

// readRecorder learns from a good file.
func (h Hints) readRecorder(ctx context.Context, options source.Options) (recorder, error) {
	in, err := h.Like.Open(ctx, h.Stdin)
	if err != nil {
		return recorder{}, err
	}
	defer in.Close()
	src, err := source.New(ctx, in, options, source.Request{}, account.Unheard())
	if err != nil {
		return recorder{}, err
	}
	defer src.Close()

	main := src.Main
	track, isTrack := main.Index.(placedSamples)
	if !isTrack {
		err := fmt.Errorf("%w: it has no uncompressed video track", media.ErrUnsupported)
		return recorder{}, fault.WithPath(h.Like.Name, err)
	}
	for _, other := range src.Streams {
		// A single timecode sample comes before the first frame, or after the last.
		isOneTimecode := other.Handler == media.HandlerTimecode && other.Frames == 1
		if other != main && !isOneTimecode {
			return recorder{}, fmt.Errorf("%w: this recorder puts %v between them", ErrInterleaved, other)
		}
	}
	r := recorder{
		picture:      main.Picture(),
		rate:         main.Rate,
		signedChroma: main.Coding == "yuv2",
		frameSize:    track.Size() / main.Frames,
	}
	err = r.measure(in.Data, track, main.Frames)
	return r, err
}

// placedSamples is an index that knows where its samples lie in the file.
type placedSamples interface {
	Offset(n int64) int64
	Size() int64
}

// measure finds where the frames of a good file start, and how they look there.
func (r *recorder) measure(file media.Data, track placedSamples, frames int64) error {
	data, err := findMediaData(file)
	if err != nil {
		return err
	}
	first := track.Offset(0)
	last := track.Offset(frames - 1)
	r.lead = first - data.Offset
	if r.lead < 0 || last-first != (frames-1)*r.frameSize {
		return fmt.Errorf("%w: this recorder leaves gaps between them", ErrInterleaved)
	}
	p, err := newProbe(r.picture, data.Data)
	if err != nil {
		return err
	}
	r.startsOddly, err = p.startsOddly(r.lead)
	return err
}

// findFrames returns the whole frames of a broken file's media data, and how many
// bytes come after them. wanted, unless zero, is how many frames matter.
func (r *recorder) findFrames(data mediaData, wanted int64) (frames media.Data, rest int64, err error) {
	p, err := newProbe(r.picture, data.Data)
	if err != nil {
		return frames, 0, err
	}
	if r.frameSize != 0 && r.frameSize != p.frameSize {
		return frames, 0, fmt.Errorf("%w: the recorder leaves bytes after each frame", ErrInterleaved)
	}
	lead := r.lead
	switch {
	case lead == unknownLead:
		lead, err = p.findFrames(data.complete, wanted)
	case !r.startsOddly:
		// The same recorder may have had sound this time.
		err = p.checkStarts(lead, wanted)
	}
	if err != nil {
		return frames, 0, err
	}
	size := (data.Size - lead) / p.frameSize * p.frameSize
	if size <= 0 {
		return frames, 0, fmt.Errorf("%w: not one frame is whole", media.ErrTruncated)
	}
	return data.Slice(lead, size), data.Size - lead - size, nil
}
