package demux

import (
	"fmt"
	"slices"
	"time"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
)

// Video is a sequence of frames: those of a track, of several tracks composed,
// or the single one of an image item. Frames count from 0, and edits are not applied.
type Video struct {
	// Picture describes the first frame.
	Picture *media.Picture
	// Tracks or Items are what the video is made of, the main one first.
	Tracks []*Track
	Items  []*Item

	// members and composite are set if the frames are put together from several videos.
	members     []*Video
	composite   *composite
	description *media.Description
	// still is the frame of a single item.
	still Frame
}

// Frame is one picture, not yet read. It is a [native.Raster].
type Frame struct {
	Picture *media.Picture
	media.Sample
	// Data is the bytes in the picture's layout. A composed frame has none.
	Data media.Data

	// A frame has a plan that unpacks its data, or a composite and its members, or values from elsewhere.
	plan      func() (*native.Plan, error)
	composite *composite
	members   []Frame
	values    native.Raster
	limits    media.Limits
}

// Video returns the track's own frames.
func (t *Track) Video() (*Video, error) {
	switch {
	case t.err != nil:
		return nil, t.err
	case !t.IsVideo():
		return nil, fmt.Errorf("%w: track %d is not video", media.ErrUnsupported, t.ID)
	case len(t.Descriptions) == 0:
		return nil, ErrNoPicture
	case t.Coding() == "encv":
		return nil, fmt.Errorf("%w: track %d is encrypted (Common Encryption)", media.ErrUnsupported, t.ID)
	case t.Coding() == "drmi":
		return nil, fmt.Errorf("%w: track %d is encrypted (FairPlay)", media.ErrUnsupported, t.ID)
	case slices.ContainsFunc(t.Descriptions, func(d *media.Description) bool { return d.Picture == nil }):
		return nil, fmt.Errorf("%w: track %d is coded as %v", ErrCoded, t.ID, t.Coding())
	}
	return &Video{Picture: t.Picture(), Tracks: []*Track{t}}, nil
}

// Video returns the item's picture as a video of one frame. A grid is composed.
// A coded image needs [Options.DecodeItem], and is decoded as its regions are read.
func (i *Item) Video() (*Video, error) {
	switch {
	case i.Err() != nil:
		return nil, i.Err()
	case i.Picture == nil:
		return i.decodedVideo()
	}
	return i.videoOf(i.frame), nil
}

func (i *Item) videoOf(f Frame) *Video {
	return &Video{Picture: f.Picture, Items: []*Item{i}, still: f}
}

// PaddingIsAdded reports whether the file lacks the picture's padding, which is
// then made up on reading. libheif writes subsampled planes of odd sizes so.
func (v *Video) PaddingIsAdded() bool {
	if len(v.Tracks) > 0 {
		return v.Tracks[0].entries[0].Short != nil
	}
	return v.Items[0].isShort
}

// Len returns the number of frames.
func (v *Video) Len() int64 {
	if len(v.Tracks) == 0 {
		return 1
	}
	return v.Tracks[0].Len()
}

// Timescale returns the ticks per second of the frames' times.
func (v *Video) Timescale() uint32 {
	if len(v.Tracks) == 0 {
		return 1
	}
	return v.Tracks[0].Timescale
}

// Frame returns frame n.
func (v *Video) Frame(n int64) (Frame, error) {
	switch {
	case n < 0 || n >= v.Len():
		return Frame{}, fmt.Errorf("%w: frame %d of %d", ErrOutOfRange, n, v.Len())
	case v.composite != nil:
		return v.composedFrame(n)
	case len(v.Tracks) == 0:
		return v.still, nil
	default:
		return v.Tracks[0].frame(n)
	}
}

func (t *Track) frame(n int64) (Frame, error) {
	p, d, err := t.packet(n)
	if err != nil {
		return Frame{}, err
	}
	return Frame{Picture: d.Picture, Sample: p.Sample, Data: p.Data, plan: d.plan, limits: t.file.options.Limits}, nil
}

// FrameAt returns the frame that is under way at a time after the first one's start.
func (v *Video) FrameAt(t time.Duration) (Frame, error) {
	if t < 0 {
		return v.Frame(-1)
	}
	// A Duration drops the last fraction of a nanosecond of most frames' starts.
	ticks := media.Rescale(int64(t)+1, uint32(time.Second), v.Timescale()) - 1
	return v.Frame(v.indexAt(ticks))
}

// indexAt returns the number of the frame that is under way at a time in the video's timescale.
func (v *Video) indexAt(ticks int64) int64 {
	if len(v.Tracks) == 0 {
		return 0
	}
	return v.Tracks[0].SampleAt(ticks)
}
