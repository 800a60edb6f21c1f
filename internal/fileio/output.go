package fileio

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
)

// Output is a file, or a sequence of them, being made in a hidden folder beside
// its place. Nothing appears under its name until [Output.Commit].
type Output struct {
	// Path is where to write.
	Path string

	// folder is the hidden one, and destination the one that it is in.
	folder, destination string
	options             OutputOptions
}

// OutputOptions say what an output may replace.
type OutputOptions struct {
	Overwrite bool
	// IsInput tells the files that must never be replaced.
	IsInput func(os.FileInfo) bool
	// NoSync skips waiting for the disk.
	NoSync bool
}

// ErrSameFile reports an output that is one of the inputs.
var ErrSameFile = errors.New("the output is the same file as the input")

// NewOutput checks that a path may be written and makes the folder. A symbolic
// link is followed, so that its target is replaced.
func NewOutput(path string, options OutputOptions) (*Output, error) {
	o := &Output{options: options}
	if err := o.mayReplace(path); err != nil {
		return nil, err
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	o.destination = filepath.Dir(path)
	folder, err := os.MkdirTemp(o.destination, ".uncv-partial-*")
	if err != nil {
		// The name of the hidden folder would mean nothing to the user.
		return nil, fmt.Errorf("%s: cannot write in its folder: %w", path, errors.Unwrap(err))
	}
	o.folder = folder
	o.Path = filepath.Join(o.folder, filepath.Base(path))
	return o, nil
}

// mayReplace returns an error if something is at path that must stay.
func (o *Output) mayReplace(path string) error {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil // it is not there, or making it will tell why not
	case o.options.IsInput != nil && o.options.IsInput(info):
		return fmt.Errorf("%s: %w", path, ErrSameFile)
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s: it exists and is not a regular file", path)
	case !o.options.Overwrite:
		return fmt.Errorf("%s: %w", path, fs.ErrExist)
	default:
		return nil
	}
}

// Commit syncs all that was written, and gives it its name. It returns the bytes.
func (o *Output) Commit() (size int64, err error) {
	entries, err := os.ReadDir(o.folder)
	if err != nil {
		return 0, err
	}
	// Nothing is replaced until everything is known to be safe on disk.
	for _, entry := range entries {
		made, final := o.paths(entry)
		info, err := entry.Info()
		if err := errors.Join(err, o.mayReplace(final), o.sync(made, os.O_RDWR)); err != nil {
			return 0, err
		}
		// A file that is replaced passes on its permissions.
		if old, err := os.Stat(final); err == nil {
			_ = os.Chmod(made, old.Mode().Perm()) // some file systems have no modes
		}
		size += info.Size()
	}
	for _, entry := range entries {
		made, final := o.paths(entry)
		if err := os.Rename(made, final); err != nil {
			return 0, err
		}
	}
	// The new names are safe only once their folder is synced.
	if runtime.GOOS != "windows" {
		_ = o.sync(o.destination, os.O_RDONLY) // some file systems cannot sync a folder
	}
	return size, nil
}

// paths returns where an entry of the hidden folder is, and where it goes.
func (o *Output) paths(entry fs.DirEntry) (made, final string) {
	return filepath.Join(o.folder, entry.Name()), filepath.Join(o.destination, entry.Name())
}

func (o *Output) sync(path string, mode int) error {
	if o.options.NoSync {
		return nil
	}
	f, err := os.OpenFile(path, mode, 0)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}

// Discard removes the folder and whatever is still in it.
func (o *Output) Discard() error { return os.RemoveAll(o.folder) }
