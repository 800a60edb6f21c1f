package sink

import (
	"io"
	"os"
	"path/filepath"

	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/source"
)

// Medium is the kind of thing that an output ends up in.
type Medium uint8

// The media.
const (
	// NamedFile is a path, which may be a pattern for many files.
	NamedFile Medium = iota
	// OpenFile takes bytes at any offset.
	OpenFile
	// Stream takes them in order.
	Stream
)

// Place is where a sink writes: one of a path, a file and a stream.
type Place struct {
	Path string
	// File may be written from many goroutines. It may be an [io.ReaderAt] too.
	File   io.WriterAt
	Stream io.Writer
	// Reopen returns what has been written, which the caller closes. It is nil for a stream.
	Reopen func() (*source.Input, error)
	// KeepsOnlyEnds means that the middle of a large output cannot be read.
	KeepsOnlyEnds bool
	// Wrap, if set, stands between the sink and the file at Path. Tests put faults in through it.
	Wrap func(io.WriterAt) io.WriterAt
}

// create returns what to write to, and any file that it has made for that. name is the one that the user knows.
func (p Place) create(name string) (*os.File, io.WriterAt, error) {
	if p.File != nil {
		return nil, p.File, nil
	}
	file, err := os.Create(p.Path)
	switch {
	case err != nil:
		return nil, nil, fault.WithPath(name, err)
	case p.Wrap != nil:
		return file, p.Wrap(file), nil
	default:
		return file, file, nil
	}
}

// folder returns a good one for temporary files, as it is known to have room. It is empty if there is none.
func (p Place) folder() string {
	if p.Path == "" {
		return ""
	}
	return filepath.Dir(p.Path)
}
