// Package describe says what a file holds, as text or as JSON, without reading its pixels.
package describe

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/internal/mpegts"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// content is an input that can be read anywhere.
type content struct {
	path string
	data media.Data
	io.Closer
}

func open(path string, stdin io.Reader) (*content, error) {
	if path != transcode.StandardStream {
		file, err := os.Open(path)
		if err != nil {
			return nil, errors.Unwrap(err)
		}
		if size, seekable, err := fileio.Measure(file); seekable || err != nil {
			if err != nil {
				return nil, errors.Join(err, file.Close())
			}
			return &content{path, media.Data{Source: file, Size: size}, file}, nil
		}
		defer func() { _ = file.Close() }() // nothing was written
		stdin = file
	}
	spool := new(fileio.Spool)
	if _, err := io.Copy(spool, stdin); err != nil {
		return nil, errors.Join(err, spool.Close())
	}
	return &content{data: spool.Data(), Closer: spool}, nil
}

func (c *content) boxes(in transcode.Input) (*demux.File, error) {
	options := demux.Options{Limits: in.Limits, AllowExternal: in.AllowExternal}
	switch {
	case c.data.Size == 0:
		return nil, fmt.Errorf("%w: the file is empty", media.ErrTruncated)
	case c.path == "":
		return demux.NewReader(c.data.Source, c.data.Size, options)
	}
	f, err := demux.Open(c.path, options)
	// The caller names the file.
	return f, errors.Unwrap(err)
}

func inFile(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", path, err)
}

// File describes the file at a path.
func File(ctx context.Context, path string, in transcode.Input) (*Report, error) {
	c, err := open(path, in.Stdin)
	if err != nil {
		return nil, inFile(path, err)
	}
	defer func() { _ = c.Close() }() // nothing was written
	r := &Report{File: path, Bytes: c.data.Size, Tracks: []Track{}, Items: []Item{}}
	f, err := c.boxes(in)
	switch {
	case err == nil:
		r.addFile(f)
		r.Err = inFile(path, r.Err)
		return r, f.Close()
	case errors.Is(err, demux.ErrFormat):
		err = r.addOther(ctx, c, in)
	}
	return r, inFile(path, err)
}

// addOther describes a file that only the codecs read, or whose VVC streams its tables tell of.
func (r *Report) addOther(ctx context.Context, c *content, in transcode.Input) error {
	head, err := c.data.Slice(0, min(c.data.Size, mpegts.HeadSize)).Bytes()
	if err != nil {
		return err
	}
	if r.Format = "other"; mpegts.Sniff(head) {
		r.Format = "mpegts"
	}
	for _, s := range mpegts.FindVVC(head) {
		r.VVC = append(r.VVC, VVC{PID: s.PID, TemporalSubset: s.TemporalSubset, Descriptor: s.Descriptor, Colour: newColour(s.Descriptor.Colour())})
	}
	if err = fmt.Errorf("it is not an MP4, HEIF or QuickTime file, and anything else is %w", transcode.ErrNeedsCodecs); in.Codecs != nil {
		err = r.addDecoded(ctx, c, in)
	}
	if len(r.VVC) > 0 && errors.Is(err, media.ErrUnsupported) {
		r.Warnings = append(r.Warnings, "decoding VVC needs FFmpeg 7 or later")
		return nil
	}
	return err
}

func (r *Report) addDecoded(ctx context.Context, c *content, in transcode.Input) error {
	decoder, err := in.Codecs.Decode(ctx, transcode.DecodeRequest{
		Name: r.File, Reader: io.NewSectionReader(&c.data, 0, c.data.Size), AllowExternal: in.AllowExternal, Limits: in.Limits, Threads: in.Threads,
	})
	if err != nil {
		return err
	}
	r.addMovie(decoder.Movie())
	for _, s := range decoder.Streams() {
		r.Tracks = append(r.Tracks, newDecodedTrack(s))
	}
	return decoder.Close()
}

// Check returns the conformance findings of the file at a path. A file that
// breaks its format too badly to open has that as its one finding.
func Check(ctx context.Context, path string, in transcode.Input) ([]media.Finding, error) {
	c, err := open(path, in.Stdin)
	if err != nil {
		return nil, inFile(path, err)
	}
	defer func() { _ = c.Close() }() // nothing was written
	f, err := c.boxes(in)
	if errors.Is(err, media.ErrMalformed) {
		finding := media.Finding{Rule: rule.Readable.Name, Source: rule.Readable.Source, Message: err.Error()}
		if placed, ok := errors.AsType[*media.BoxError](err); ok {
			finding.Path, finding.Offset, finding.Message = placed.Path, placed.Offset, placed.Err.Error()
		}
		return []media.Finding{finding}, nil
	}
	if err != nil {
		return nil, inFile(path, err)
	}
	findings, err := f.Check(ctx)
	if _, noVideo := f.Video(); len(findings) == 0 && err == nil && (errors.Is(noVideo, demux.ErrCoded) || errors.Is(noVideo, demux.ErrNoPicture)) &&
		!slices.ContainsFunc(f.Tracks, func(t *demux.Track) bool { return t.Picture() != nil }) &&
		!slices.ContainsFunc(f.Items, func(i *demux.Item) bool { return i.Picture != nil }) {
		err = fmt.Errorf("there is nothing to check: %w", noVideo)
	}
	return findings, inFile(path, cmp.Or(err, f.Close()))
}
