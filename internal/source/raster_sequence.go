package source

import (
	"errors"
	"fmt"
	"image"
	"io"

	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
)

// imageSequence is numbered image files of one format. Each is one frame, and
// its headers are read when that is needed. The first speaks for all of them.
type imageSequence struct {
	*opening
	files   *fileio.Sequence
	shelf   *fileio.Shelf
	format  raster.Format
	reading raster.Options

	first *raster.File
	// latest is the file that was asked for last, which is that of latestFrame.
	latest      *raster.File
	latestFrame int64
}

func (o *opening) openImageSequence(options raster.Options) error {
	files, err := fileio.FindSequence(o.Input.ctx, o.Name)
	if err != nil {
		return err
	}
	s := &imageSequence{opening: o, files: files, shelf: new(fileio.Shelf), reading: options}
	o.closers = append(o.closers, s.shelf)
	o.Input.closeOnCancel(s.shelf)
	if s.first, err = s.file(0); err != nil {
		return err
	}
	whole := *s.first
	whole.Frame = s.frame
	r, err := o.addImageFile(s.format, &whole, files.Count)
	if err != nil {
		return err
	}
	r.beforeRead = s.visit
	o.ImageFile.Size = files.Size
	s.holdFurtherFrames(0, s.first)
	return nil
}

// file returns the headers of a frame's file.
func (s *imageSequence) file(n int64) (*raster.File, error) {
	if s.latest != nil && s.latestFrame == n {
		return s.latest, nil
	}
	path := s.files.Path(n)
	file, err := s.read(path)
	if err != nil {
		return nil, fault.WithPath(path, err)
	}
	s.latest = file
	s.latestFrame = n
	return file, nil
}

func (s *imageSequence) read(path string) (*raster.File, error) {
	data, err := s.shelf.Add(path)
	if err != nil {
		return nil, err
	}
	head, err := data.Slice(0, min(raster.HeadSize, data.Size)).Bytes()
	if err != nil {
		return nil, err
	}
	if s.first == nil {
		if s.format, err = recogniseImage(head); err != nil {
			return nil, err
		}
	}
	if !s.format.Recognises(head) {
		return nil, fmt.Errorf("%w: it is not %s, as the first file is", media.ErrMalformed, s.format.Title)
	}
	file, err := readImageFile(s.format, data, s.reading)
	if s.first != nil && errors.Is(err, fault.ErrNeedsCodecs) && s.options.Codecs != nil {
		return nil, fmt.Errorf("%w: only FFmpeg reads it, and the first file is read without", media.ErrUnsupported)
	}
	return file, err
}

// frame returns the first frame of a file. Whatever goes wrong with it, now or later, names that file.
func (s *imageSequence) frame(n int64) (raster.Frame, error) {
	file, err := s.file(n)
	if err != nil {
		return raster.Frame{}, err
	}
	path := s.files.Path(n)
	f, err := file.Frame(0)
	if err == nil {
		err = checkPicture(f.Picture, s.options.Limits)
	}
	switch {
	case err != nil:
		return f, fault.WithPath(path, err)
	case f.Values != nil:
		f.Values = namedValues{Raster: f.Values, path: path}
	default:
		f.Data = media.Data{Source: &namedData{Data: f.Data, path: path}, Size: f.Data.Size}
	}
	return f, nil
}

// visit meets a file whose frame is about to be read.
func (s *imageSequence) visit(n int64) error {
	if n == 0 {
		return nil
	}
	file, err := s.file(n)
	isUnreadable := errors.Is(err, media.ErrMalformed) || errors.Is(err, media.ErrUnsupported)
	if s.options.Salvage && isUnreadable {
		s.account.Warn(media.Warning{Loss: true, Message: fmt.Sprintf("the rest is left out: %v", err)})
		return io.EOF
	}
	if err != nil {
		return err
	}
	s.warnOfImage(file)
	s.holdDifferences(n, file)
	return nil
}

// namedData is a frame's bytes, whose errors name their file.
type namedData struct {
	media.Data
	path string
}

func (d *namedData) ReadAt(p []byte, offset int64) (int, error) {
	n, err := d.Data.ReadAt(p, offset)
	if errors.Is(err, io.EOF) {
		return n, io.EOF
	}
	return n, fault.WithPath(d.path, err)
}

// namedValues is a frame's values, whose errors name their file.
type namedValues struct {
	native.Raster
	path string
}

func (v namedValues) MetSpareBits() bool { return frame.MetSpareBits(v.Raster) }

func (v namedValues) ReadRegion(planes []native.Plane, r image.Rectangle) error {
	return fault.WithPath(v.path, v.Raster.ReadRegion(planes, r))
}
