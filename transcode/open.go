package transcode

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/media"
)

// reading says how a job wants a source opened.
type reading struct {
	// compose makes one picture of a track group, and withAlpha takes in auxiliary alpha.
	compose, withAlpha bool
	// keepCodedSound stops the codecs from decoding sound, and decodeSound has them decode even that of a file read here.
	keepCodedSound, decodeSound bool
	skipSound, salvage          bool
	// pictureOnly leaves out all but the main stream.
	pictureOnly, firstFrameOnly bool
	// seekable copies a pipe to a temporary file, so that it can be read again.
	seekable bool
	// again is an earlier source, whose content is to be read once more.
	again *source
}

var numberPattern = regexp.MustCompile(`^[^%]*%0?\d*d[^%]*$`)

// isNumbered reports whether a path stands for a sequence, as f%04d.png does.
func isNumbered(path string) bool { return numberPattern.MatchString(filepath.Base(path)) }

func (s *session) open(path string, how reading) (*source, error) {
	src := &source{name: path}
	err := s.openInto(src, how)
	if err == nil && src.main == nil {
		err = demux.ErrNoPicture
	}
	if err != nil {
		src.close()
		return nil, inFile(path, err)
	}
	if how.pictureOnly {
		src.keep(func(each *stream) bool { return each == src.main })
	}
	return src, nil
}

func (s *session) openInto(src *source, how reading) error {
	pipe, err := s.openContent(src, how)
	switch {
	case errors.Is(err, fs.ErrNotExist) && isNumbered(src.name):
		return s.addDecoder(src, nil, nil, how)
	case err != nil:
		return err
	case s.Headerless != nil:
		return s.addHeaderless(src, pipe)
	case pipe != nil:
		return s.addDecoder(src, pipe, nil, how)
	case src.data.Size == 0:
		return fmt.Errorf("%w: the file is empty", media.ErrTruncated)
	}
	options := demux.Options{Limits: s.Limits, AllowExternal: s.AllowExternal, Salvage: how.salvage, OpenExternal: s.openExternal}
	if _, direct := src.data.Source.(*os.File); direct {
		src.file, err = demux.Open(src.name, options)
		// The error already names the file.
		err = cmp.Or(errors.Unwrap(err), err)
	} else {
		src.file, err = demux.NewReader(src.data.Source, src.data.Size, options)
	}
	switch extension := strings.ToLower(filepath.Ext(src.name)); {
	case err == nil:
		src.closers = append(src.closers, src.file)
		return s.addFile(src, how)
	case errors.Is(err, demux.ErrFormat) && (extension == ".yuv" || extension == ".raw"):
		if s.Codecs != nil && s.addDecoder(src, src.reader(), nil, how) == nil {
			return nil
		}
		return wrongOptions("a headerless file needs its layout and size")
	case errors.Is(err, demux.ErrFormat) || errors.Is(err, media.ErrUnsupported) && s.Codecs != nil:
		return s.addDecoder(src, src.reader(), nil, how)
	default:
		return err
	}
}

func (s *source) reader() io.Reader { return io.NewSectionReader(&s.data, 0, s.data.Size) }

// openContent sets the source's data, or returns a pipe that is to be read in order.
func (s *session) openContent(src *source, how reading) (io.Reader, error) {
	if how.again != nil && how.again.data.Source != nil {
		src.data, src.info = how.again.data, how.again.info
		return nil, nil
	}
	pipe := s.Stdin
	if src.name != StandardStream {
		file, err := os.Open(src.name)
		if err != nil {
			return nil, err
		}
		src.closers, pipe = append(src.closers, file), file
		src.info, _ = file.Stat() // Measure reports on it
		size, seekable, err := fileio.Measure(file)
		if err != nil {
			return nil, err
		}
		if seekable {
			if src.data = (media.Data{Source: file, Size: size}); s.wrapInput != nil {
				src.data.Source = s.wrapInput(file)
			}
			return nil, nil
		}
		// A named pipe may stay silent for ever.
		stop := context.AfterFunc(s.ctx, func() { _ = file.SetReadDeadline(time.Now()) })
		src.closers = append(src.closers, closerFunc(stop))
	}
	if pipe == nil {
		return nil, wrongOptions("there is no standard input")
	}
	buffered := bufio.NewReader(pipe)
	head, err := buffered.Peek(8)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	// An index may come last, so a file of boxes has to be seen whole.
	_, err = demux.NewReader(bytes.NewReader(head), int64(len(head)), demux.Options{})
	if boxes := s.Headerless == nil && !errors.Is(err, demux.ErrFormat); !boxes && !how.seekable && len(head) > 0 {
		return buffered, nil
	}
	spool := new(fileio.Spool)
	src.closers = append(src.closers, spool)
	_, err = io.Copy(spool, buffered)
	src.data = spool.Data()
	return nil, err
}

func (s *session) rate() media.Rational {
	if s.Rate.Num <= 0 || s.Rate.Den <= 0 {
		return media.Rational{Num: 25, Den: 1}
	}
	return s.Rate
}

// timelessStream returns the stream of a picture that has no timing of its own.
func (s *session) timelessStream(d *media.Description, frames int64) *stream {
	rate := s.rate()
	track := media.Track{Handler: media.HandlerVideo, Timescale: uint32(rate.Num), Descriptions: []*media.Description{d}}
	return &stream{Stream: Stream{Track: track, Rate: rate, Steady: true, Frames: frames}, timeless: true}
}

// numberTracks gives an ID to each stream that lacks one.
func (s *source) numberTracks() {
	var last media.TrackID
	for _, each := range s.streams {
		last = max(last, each.ID)
	}
	for i, each := range s.streams {
		if each.ID == 0 || slices.ContainsFunc(s.streams[:i], func(other *stream) bool { return other.ID == each.ID }) {
			last++
			each.ID = last
		}
	}
}

type closerFunc func() bool

func (f closerFunc) Close() error {
	f()
	return nil
}
