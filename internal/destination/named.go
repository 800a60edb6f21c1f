package destination

import (
	"context"

	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/sink"
	"github.com/uncv-go/uncv/internal/source"
)

// namedFile is written in a hidden folder, and gets its name once it is whole.
type namedFile struct {
	*fileio.Output
	place sink.Place
}

func newNamedFile(ctx context.Context, path string, options fileio.OutputOptions) (Output, error) {
	options.Context = ctx
	out, err := fileio.NewOutput(path, options)
	if err != nil {
		return nil, fault.Named(err)
	}
	reopen := func() (*source.Input, error) { return source.Open(ctx, out.Path, nil) }
	return &namedFile{Output: out, place: sink.Place{Path: out.Path, Reopen: reopen}}, nil
}

func (f *namedFile) Place() sink.Place { return f.place }

func (f *namedFile) Commit() (int64, error) {
	size, err := f.Output.Commit()
	return size, fault.Named(err)
}
