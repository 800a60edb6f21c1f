// Package source opens inputs, and shows every kind as the same thing: streams
// of samples, with the tags, timecode and items beside them.
//
// [Open] gets at the bytes and [New] finds their format. Each format is one type
// in one file, listed in formats.
package source

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/media"
)

// format is one kind of input.
type format interface {
	// open fills in the source. If the input is of another kind, it leaves the
	// source alone and returns errOtherFormat.
	open(ctx context.Context, o *opening) error
}

var errOtherFormat = errors.New("the input has another format")

// formats are tried in order. FFmpeg comes last, and takes whatever is left.
var formats = []format{headerlessFormat{}, boxFormat{}, rasterFormat{}, decodedFormat{}}

// Source is what an input holds. Its samples can be read once.
type Source struct {
	// Name is what errors call the source.
	Name  string
	Input *Input
	Movie media.Movie
	// FileTags are the movie's tags as the file has them, with any timecode among them.
	FileTags []media.Tag
	// Timecode is set if the input has a start timecode that is not a track.
	Timecode *Timecode

	Streams []*Stream
	// Main is the picture that the user means.
	Main *Stream
	// Readers are those of the streams. Of samples at one time, the earlier reader's comes first.
	Readers []Reader

	// MainItem is set if the main picture is an item. Items are the others that go with it.
	MainItem *Item
	Items    []*Item
	// ItemsOmitted means that the user chose one item, so that others may be missing.
	ItemsOmitted bool

	// ImageFile is set if the input is in one of the formats of package raster.
	ImageFile *ImageFile
	// ByCodecs means that the codecs read some of it, and show only what they know.
	ByCodecs bool

	isQuickTime bool
	// mainID, unless zero, is the ID that is left free for a main picture that is no item.
	mainID media.ItemID
	// unwanted are the streams that the job has not asked for.
	unwanted []*Stream
	extras   extras
	// images is set for a file of boxes.
	images *itemDecoder
	// account hears the readers' warnings.
	account *account.Account

	// uses, if set, reports whether samples lie in a file other than the input.
	uses    func(os.FileInfo) bool
	closers []io.Closer
}

// Timecode is one frame's timecode.
type Timecode struct {
	Format *media.Timecode
	Frame  int64
}

func (t Timecode) String() string { return t.Format.Format(t.Frame) }

// opening is a source while its format fills it in.
type opening struct {
	*Source
	options Options
	request Request
	// unsupported is why a format that knows the input has left it to the next.
	unsupported error
}

// New reads an input's headers. Warnings go to the account, then and while samples are read.
func New(ctx context.Context, in *Input, options Options, request Request, a *account.Account) (*Source, error) {
	s := &Source{Name: in.Name, Input: in, account: a}
	if in.numbered {
		s.uses = fileio.InSequence(in.Name)
	}
	o := &opening{Source: s, options: options, request: request}
	if err := o.open(ctx); err != nil {
		s.Close()
		return nil, fault.WithPath(in.Name, err)
	}
	return s, nil
}

func (o *opening) open(ctx context.Context) error {
	var err error
	for _, f := range formats {
		err = f.open(ctx, o)
		if !errors.Is(err, errOtherFormat) {
			break
		}
	}
	// FFmpeg takes a feature that it does not know either for damage, or sees no picture.
	isMisjudged := errors.Is(err, media.ErrMalformed) || errors.Is(err, demux.ErrNoPicture)
	if isMisjudged && o.unsupported != nil {
		return o.unsupported
	}
	if err != nil {
		return err
	}
	if o.Main == nil {
		return demux.ErrNoPicture
	}
	o.Main.IsMain = true
	o.unwanted = slices.DeleteFunc(slices.Clone(o.Streams), o.wants)
	o.Streams = slices.DeleteFunc(o.Streams, func(s *Stream) bool { return !o.wants(s) })
	return nil
}

// wants reports whether the job has asked for a stream.
func (o *opening) wants(s *Stream) bool {
	switch {
	case s.IsMain:
		return true
	case o.request.Extent == MainPictureOnly:
		return false
	case s.Handler == media.HandlerSound:
		return o.request.Sound != NoSound
	default:
		// Choosing a track leaves out the other pictures.
		return o.options.Track == 0 || !s.IsPicture()
	}
}

// add adds a reader and the streams that it gives.
func (s *Source) add(r Reader, streams ...*Stream) {
	for _, stream := range streams {
		stream.Reader = r
	}
	s.Readers = append(s.Readers, r)
	s.Streams = append(s.Streams, streams...)
}

// Uses reports whether the source reads from a file, so that it must not be overwritten.
func (s *Source) Uses(file os.FileInfo) bool {
	isInput := s.Input.file != nil && os.SameFile(s.Input.file, file)
	return isInput || s.uses != nil && s.uses(file)
}

// Close frees the source, and leaves its input open. A nil source is closed already.
func (s *Source) Close() {
	if s == nil {
		return
	}
	for _, c := range slices.Backward(s.closers) {
		_ = c.Close() // nothing was written
	}
	s.closers = nil
}
