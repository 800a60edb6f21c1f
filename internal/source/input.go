package source

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/interrupt"
	"github.com/uncv-go/uncv/media"
)

// Input is the bytes behind a name, whatever they mean. Unless it is a pipe,
// any number of sources can be read from it.
type Input struct {
	Name string
	// Data is the whole content. It has no source for a pipe or a numbered sequence.
	Data media.Data

	// pipe is content that can only be read once, in order.
	pipe *bufio.Reader
	// numbered means that Name is a pattern such as f%04d.png.
	numbered bool
	// file identifies the input to the system, where it has a path.
	file os.FileInfo
	// held is set if the content is a caller's file.
	held     *interrupt.ReaderAt
	cleanups []func()
	// ctx is that of the job. It is nil for an input that was not opened by [Origin.Open].
	ctx context.Context //nolint:containedctx // an input lives for one job
	// detachments each keep the end of the context from closing a file.
	detachments []func() bool
}

// Open opens a path, or stdin for [fileio.StandardStream].
func Open(ctx context.Context, name string, stdin io.Reader) (*Input, error) {
	return Origin{Name: name}.Open(ctx, stdin)
}

// OfReader returns the input that a caller holds open. The name is only for messages.
func OfReader(name string, content io.ReaderAt, size int64) *Input {
	// Even a file is only bytes here: its name need not be a path that opens it again.
	return &Input{Name: name, Data: media.Data{Source: io.NewSectionReader(content, 0, size), Size: size}}
}

func (in *Input) openPath() error {
	file, err := fileio.Open(in.ctx, in.Name)
	if errors.Is(err, fs.ErrNotExist) && fileio.IsNumbered(in.Name) {
		in.numbered = true
		return nil
	}
	if err != nil {
		return err
	}
	in.closeLater(file)
	in.file, _ = file.Stat() // Measure reports a failure
	size, seekable, err := fileio.Measure(file)
	if err != nil {
		return err
	}
	if seekable {
		in.Data = media.Data{Source: file, Size: size}
		in.closeOnCancel(file)
		return nil
	}
	in.openReader(file)
	return nil
}

// closeOnCancel makes a cancelled job fail at its next read of a file, however deep in its work that is.
func (in *Input) closeOnCancel(file io.Closer) {
	if in.ctx != nil {
		in.detachments = append(in.detachments, context.AfterFunc(in.ctx, func() { _ = file.Close() }))
	}
}

// Outlast lets a file be read after the context that it was opened with has ended, unless that is too late.
func (in *Input) Outlast() error {
	in.detach()
	if in.held != nil {
		in.held.Release()
	}
	return in.ctx.Err()
}

func (in *Input) detach() {
	for _, detach := range in.detachments {
		detach()
	}
	in.detachments = nil
}

func (in *Input) closeLater(c io.Closer) {
	in.cleanups = append(in.cleanups, func() { _ = c.Close() }) // nothing was written
}

// Close frees the input. Its sources must be closed first.
func (in *Input) Close() {
	in.detach()
	for _, cleanup := range slices.Backward(in.cleanups) {
		cleanup()
	}
	in.cleanups = nil
}

// CanSeek reports whether Data is set.
func (in *Input) CanSeek() bool { return in.Data.Source != nil }

// Spool copies a pipe to memory or a temporary file, so that it can seek and be
// read again. It does nothing to any other input.
func (in *Input) Spool() error {
	if in.pipe == nil {
		return nil
	}
	spool := fileio.NewWholeSpool(in.ctx)
	in.closeLater(spool)
	_, err := io.Copy(spool, in.pipe)
	in.Data = spool.Data()
	in.pipe = nil
	return fault.WithPath(in.Name, err)
}

// Head returns up to size bytes from the start, and leaves them to be read.
func (in *Input) Head(size int) ([]byte, error) {
	if in.pipe == nil {
		return in.Data.Slice(0, min(int64(size), in.Data.Size)).Bytes()
	}
	in.pipe = bufio.NewReaderSize(in.pipe, size)
	head, err := in.pipe.Peek(size)
	if errors.Is(err, io.EOF) {
		return head, nil
	}
	return head, err
}

// reader returns the content in order, or nil for a numbered sequence.
func (in *Input) reader() io.Reader {
	switch {
	case in.numbered:
		return nil
	case in.pipe != nil:
		return in.pipe
	default:
		return io.NewSectionReader(&in.Data, 0, in.Data.Size)
	}
}

// IsHeaderlessExtension reports whether an extension is one that bare frames usually have.
func IsHeaderlessExtension(extension string) bool { return extension == "yuv" || extension == "raw" }

func (in *Input) hasHeaderlessName() bool { return IsHeaderlessExtension(fileio.Extension(in.Name)) }

// Boxes reads the input as MP4, HEIF or QuickTime, or returns [demux.ErrFormat].
// The caller closes the file.
func (in *Input) Boxes(options demux.Options) (*demux.File, error) {
	if in.numbered {
		return nil, demux.ErrFormat
	}
	if in.pipe != nil {
		if err := in.spoolBoxes(); err != nil {
			return nil, err
		}
	}
	if in.Data.Size == 0 {
		return nil, fmt.Errorf("%w: the file is empty", media.ErrTruncated)
	}
	if _, onDisk := in.Data.Source.(*os.File); !onDisk {
		return demux.NewReader(in.Data.Source, in.Data.Size, options)
	}
	// Only a file that is opened by its path can follow references to its neighbours.
	file, err := demux.OpenContext(in.ctx, in.Name, options)
	if err == nil {
		in.closeOnCancel(file)
	}
	// The outermost error only adds the path, which callers do themselves.
	return file, cmp.Or(errors.Unwrap(err), err)
}

// spoolBoxes spools a pipe that starts with a box, because the index may come last.
func (in *Input) spoolBoxes() error {
	const boxHeaderSize = 8
	head, err := in.Head(boxHeaderSize)
	if err != nil {
		return err
	}
	start := media.DataOf(head)
	_, err = demux.NewReader(start.Source, start.Size, demux.Options{})
	if len(head) > 0 && errors.Is(err, demux.ErrFormat) {
		return err
	}
	return in.Spool()
}
