package fileio

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"github.com/uncv-go/uncv/internal/interrupt"
)

// Output is a file, or a sequence of them, being made in a hidden folder beside
// its place. Nothing appears under its name until [Output.Commit].
type Output struct {
	// Path is where to write.
	Path string

	// folder is the hidden one, and destination the one that it is in. Neither has links in it.
	folder, destination string
	// asked is the user's path.
	asked   string
	options OutputOptions
}

// OutputOptions say what an output may replace.
type OutputOptions struct {
	Overwrite bool
	// IsInput tells the files that must never be replaced.
	IsInput func(os.FileInfo) bool
	// NoSync skips waiting for the disk.
	NoSync bool
	// Context, unless nil, ends any wait for the disk, and keeps the output from getting its name after that.
	Context context.Context //nolint:containedctx // an output lives for one job
}

// ErrSameFile reports an output that is one of the inputs.
var ErrSameFile = errors.New("the output is the same file as the input")

// NewOutput checks that a path may be written and makes the folder. The path is resolved
// as the system resolves it. A symbolic link is never replaced: its target is.
func NewOutput(path string, options OutputOptions) (*Output, error) {
	if options.Context == nil {
		options.Context = context.Background()
	}
	o := &Output{asked: path, options: options}
	if err := o.mayReplace(path); err != nil {
		return nil, err
	}
	final, err := fileBehind(path)
	if err == nil {
		o.destination = filepath.Dir(final)
		o.folder, err = os.MkdirTemp(o.destination, ".uncv-partial-*")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: cannot write in its folder: %w", path, causeOf(err))
	}
	o.Path = filepath.Join(o.folder, filepath.Base(path))
	return o, nil
}

// mayReplace returns an error if something is at path that must stay.
func (o *Output) mayReplace(path string) error {
	info, err := os.Stat(path)
	switch {
	case err != nil && !isLink(path):
		return nil // it is not there, or making it will tell why not
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s: %w", path, causeOf(err)) // the system will not follow the link
	case err == nil && o.options.IsInput != nil && o.options.IsInput(info):
		return fmt.Errorf("%s: %w", path, ErrSameFile)
	case err == nil && !info.Mode().IsRegular():
		return fmt.Errorf("%s: it exists and is not a regular file", path)
	case !o.options.Overwrite:
		return fmt.Errorf("%s: %w", path, fs.ErrExist)
	default:
		return nil
	}
}

// Discard removes the folder and whatever is still in it.
func (o *Output) Discard() error {
	// The system takes long to free a large file. While that is open, it can lose its name at once.
	var kept *os.File
	if runtime.GOOS != "windows" {
		kept, _ = os.Open(o.Path) // there may be none
	}
	err := os.RemoveAll(o.folder)
	if kept != nil {
		_ = interrupt.Finish(o.options.Context, kept.Close) // nothing was written
	}
	return err
}
