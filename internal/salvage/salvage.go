// Package salvage makes a source out of a file that is cut off.
//
// With an index, that is every sample that is whole. Without one, the media data
// is read as frames, but only if nothing else can lie between them: a sheared
// frame is worse than none.
package salvage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// Hints say what a file without an index would have said of itself.
type Hints struct {
	// Picture describes the frames, unless Like is a good file from the same recorder.
	Picture *media.Picture
	Like    source.Origin
	// Offset, unless zero, is where the first frame starts in the file.
	Offset int64
	// Stdin is the good file, if Like names standard input.
	Stdin io.Reader
	// Frames, unless zero, is how many frames matter. What comes after them is not looked at.
	Frames int64
}

// ErrInterleaved reports media data that holds more than frames, and cannot be taken apart.
var ErrInterleaved = fmt.Errorf("%w: the frames cannot be recovered without an index", media.ErrUnsupported)

// Open is [source.New] for a file that may be cut off.
func (h Hints) Open(
	ctx context.Context, in *source.Input, options source.Options, request source.Request, a *account.Account,
) (*source.Source, error) {
	options.Salvage = true
	if h.isHeaderless(in, options) {
		return h.openHeaderless(ctx, in, options, request, a)
	}
	src, err := source.New(ctx, in, options, request, a)
	if err == nil && h.Offset != 0 {
		a.Note("the file's index says where its frames are, so the offset is not used")
	}
	// A recorder may write an empty index first, to fill in when it stops.
	hasEmptyIndex := errors.Is(err, demux.ErrNoPicture) && (h.Picture != nil || h.Like.Name != "")
	if !errors.Is(err, demux.ErrNoIndex) && !hasEmptyIndex {
		return src, err
	}
	options.Salvage = false
	src, err = h.openUnindexed(ctx, in, options, a)
	return src, fault.WithPath(in.Name, err)
}

// isHeaderless reports whether the user speaks of bare frames, and the file has no boxes to say otherwise.
func (h Hints) isHeaderless(in *source.Input, options source.Options) bool {
	isNamedSo := h.Picture != nil && source.IsHeaderlessExtension(fileio.Extension(in.Name))
	if h.Offset == 0 && !isNamedSo {
		return false
	}
	file, err := in.Boxes(options.Demux())
	if err == nil {
		_ = file.Close() // nothing was written
	}
	return errors.Is(err, demux.ErrFormat)
}

func (h Hints) openHeaderless(
	ctx context.Context, in *source.Input, options source.Options, request source.Request, a *account.Account,
) (*source.Source, error) {
	// Only the size tells how many frames are whole.
	if err := in.Spool(); err != nil {
		return nil, err
	}
	options.Headerless = h.Picture
	options.HeaderlessOffset = h.Offset
	return source.New(ctx, in, options, request, a)
}

// openUnindexed reads the media data as frames.
func (h Hints) openUnindexed(
	ctx context.Context, in *source.Input, options source.Options, a *account.Account,
) (*source.Source, error) {
	data, err := findMediaData(in.Data)
	if err != nil {
		return nil, err
	}
	model := recorder{picture: h.Picture, lead: unknownLead}
	switch {
	case h.Like.Name != "":
		if model, err = h.readRecorder(ctx, options); err != nil {
			return nil, err
		}
		options.Rate = cmp.Or(options.Rate, model.rate)
	case h.Picture == nil:
		return nil, fmt.Errorf("%w, so give the frames' layout, size and rate, or a good file of the same recorder",
			demux.ErrNoIndex)
	case options.Rate.Num == 0:
		a.Note("no frame rate is given, so 25 is assumed")
	}
	if h.Offset != 0 {
		model.lead = h.Offset - (data.Offset - in.Data.Offset)
		if model.lead < 0 || model.lead >= data.Size {
			return nil, fault.WrongOptions("offset %d is outside the file's media data", h.Offset)
		}
	}
	frames, rest, err := model.findFrames(data, h.Frames)
	if err != nil {
		return nil, err
	}
	if rest > 0 {
		a.Warn(source.PartOfAFrame(rest))
	}
	if model.signedChroma {
		frames = entry.UnsignedChroma(frames)
	}
	return source.FromFrames(in, frames, model.picture, options)
}

// mediaData is the payload of an mdat box.
type mediaData struct {
	media.Data
	// complete means that it ends where its header says.
	complete bool
}

// findMediaData returns the first mdat of a file.
func findMediaData(file media.Data) (mediaData, error) {
	root := box.Root(file, 0, &box.Report{})
	for offset := int64(0); ; {
		n, fits := root.ChildAt(offset)
		isLast := !fits || n.End() >= file.Size
		switch {
		case n.Type == "mdat" && (isLast || n.Payload.Size == 0):
			// Recorders leave the size zero, empty or too large until they finish.
			start := n.Payload.Offset - file.Offset
			return mediaData{Data: file.Slice(start, max(file.Size-start, 0))}, nil
		case n.Type == "mdat":
			return mediaData{Data: n.Payload, complete: true}, nil
		case isLast:
			return mediaData{}, cmp.Or(root.Err(), fmt.Errorf("%w: the file has no media data", media.ErrTruncated))
		}
		offset = n.End()
	}
}
