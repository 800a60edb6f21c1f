// Package destination is where a job's output goes: to a path, or to a writer of the caller's.
// It gives the sink its place, reads that back, and hands it over once it is whole.
package destination

import (
	"context"
	"io"
	"os"

	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/interrupt"
	"github.com/uncv-go/uncv/internal/sink"
)

// Destination is a writer, or else the path that Name is.
type Destination struct {
	Name   string
	Medium sink.Medium
	// Writer goes with [sink.Stream], and WriterAt with [sink.OpenFile].
	Writer   io.Writer
	WriterAt io.WriterAt

	// reached is how far any attempt has written in WriterAt.
	reached int64
}

// Options say what is needed of an output.
type Options struct {
	fileio.OutputOptions
	// ReadsAll means that all of it is going to be read back, and not only its ends.
	ReadsAll bool
	// IsTrial means that it is never going to be committed.
	IsTrial bool
}

// Output is one attempt to fill a destination.
type Output interface {
	Place() sink.Place
	// Commit hands the whole output over, and returns its bytes.
	Commit() (size int64, err error)
	// Discard frees what is left. It is needed in any case.
	Discard() error
}

// WithStdout makes the path [fileio.StandardStream] stand for a writer.
func (d *Destination) WithStdout(stdout io.Writer) *Destination {
	resolved := *d
	if d.IsStandardStream() {
		resolved.Medium = sink.Stream
		resolved.Writer = stdout
	}
	return &resolved
}

// IsStandardStream reports whether the destination has the name of standard output.
func (d *Destination) IsStandardStream() bool {
	return d.Name == fileio.StandardStream && d.Medium != sink.OpenFile
}

// IsMissing reports whether the destination lacks its writer.
func (d *Destination) IsMissing() bool {
	return d.Medium != sink.NamedFile && d.Writer == nil && d.WriterAt == nil
}

// Begin returns an output that nothing has been written to.
func (d *Destination) Begin(ctx context.Context, options Options) (Output, error) {
	switch {
	case d.Medium == sink.NamedFile:
		return newNamedFile(ctx, d.Name, options.OutputOptions)
	case d.isInput(options.IsInput):
		return nil, fault.WithPath(d.Name, fileio.ErrSameFile)
	case options.IsTrial:
		return newOpenFile(ctx, &Destination{Name: d.Name, WriterAt: nowhere{}}, false), nil
	case d.Medium == sink.Stream && options.ReadsAll:
		return newHeld(ctx, d.Name, d.stream(ctx)), nil
	case d.Medium == sink.Stream:
		return d.stream(ctx), nil
	}
	isReadable := canRead(d.WriterAt)
	file := newOpenFile(ctx, d, isReadable)
	if options.ReadsAll && !isReadable {
		return newHeld(ctx, d.Name, file.inOrder()), nil
	}
	return file, nil
}

// isInput reports whether the writer is a file that the job reads.
func (d *Destination) isInput(isInput func(os.FileInfo) bool) bool {
	file, isFile := d.Writer.(*os.File)
	if !isFile {
		file, isFile = d.WriterAt.(*os.File)
	}
	if !isFile {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode().IsRegular() && isInput(info)
}

func (d *Destination) stream(ctx context.Context) *stream {
	return &stream{name: d.Name, to: interrupt.Writer(ctx, d.Writer)}
}

// nowhere forgets all that it is given.
type nowhere struct{}

func (nowhere) WriteAt(p []byte, _ int64) (int, error) { return len(p), nil }
