//go:build cgo

package bindings

import (
	"context"
	"io"
	"os"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/media"
)

// output is where a muxer's bytes go.
type output struct {
	// cursor is nil for a stream, in which the muxer cannot seek.
	cursor *fileio.Cursor
	// reader reads what the cursor has written. It is nil if nothing needs to.
	reader io.ReaderAt
	// file is set if the output is a path.
	file *os.File
	// standIn is set if the muxer has to read its output, and the caller's cannot be read.
	standIn *fileio.GrowingSpool
}

// isStream reports whether the caller's output cannot seek.
func (e *encoder) isStream() bool { return e.request.Writer != nil && e.request.WriterAt == nil }

// openOutput connects the muxer to the caller's writer, or to a new file.
func (e *encoder) openOutput(ctx context.Context) (err error) {
	if e.muxer.OpensFiles() {
		if e.request.Writer != nil && !e.muxer.Is("null") {
			return fault.WrongOptions("%s writes files, not a stream", e.muxer.Name())
		}
		return nil
	}
	if err := e.chooseOutput(ctx); err != nil {
		return err
	}
	writer := e.request.Writer
	var seeker io.Seeker
	switch {
	case e.output.cursor != nil:
		writer = e.output.cursor
		seeker = e.output.cursor
	case e.copies() && e.hasMovieFlag("delay_moov"):
		e.mender = &headerMender{encoder: e, to: writer}
		writer = e.mender
	}
	if e.io, err = av.NewWriter(ctx, e.amendingTables(writer), seeker); err != nil {
		return err
	}
	e.io.Attach(e.format)
	if e.rereadsOutput() {
		e.io.AllowRereading(e.format, func() io.ReadSeeker {
			return io.NewSectionReader(e.output.reader, 0, e.output.cursor.Size())
		})
	}
	return nil
}

func (e *encoder) chooseOutput(ctx context.Context) (err error) {
	o := &e.output
	callers := e.request.WriterAt
	reader, isReadable := callers.(io.ReaderAt)
	switch {
	case e.request.Writer == nil:
		if o.file, err = os.Create(e.request.Path); err != nil {
			return err
		}
		o.use(o.file, o.file)
	case isReadable:
		o.use(callers, reader)
	case e.rereadsOutput():
		o.standIn = &fileio.GrowingSpool{Spool: fileio.NewWholeSpool(ctx)}
		o.use(o.standIn, o.standIn)
	case callers != nil && e.copies() && e.holdsEdits():
		// The edit lists may have to be mended.
		ends := fileio.NewEnds(callers)
		o.use(ends, ends.Data().Source)
	case callers != nil:
		o.use(callers, nil)
	}
	return nil
}

func (o *output) use(to io.WriterAt, reader io.ReaderAt) {
	o.cursor = &fileio.Cursor{To: to}
	o.reader = reader
}

// written returns the content of an output that has a reader.
func (o *output) written() media.Data { return media.Data{Source: o.reader, Size: o.cursor.Size()} }

// sendStandIn passes any stand-in on, once it is whole.
func (e *encoder) sendStandIn() error {
	if e.output.standIn == nil {
		return nil
	}
	return fileio.Stream(e.request.Writer, e.output.written())
}

func (o *output) close() (err error) {
	switch {
	case o.file != nil:
		err = o.file.Close()
	case o.standIn != nil:
		err = o.standIn.Close()
	}
	*o = output{}
	return err
}
