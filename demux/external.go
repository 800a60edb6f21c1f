package demux

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"

	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/media"
)

// ErrReference reports a data reference that may not be followed. It is a
// [media.ErrUnsupported].
var ErrReference = fmt.Errorf("%w: it may not be followed", media.ErrUnsupported)

type externalFile struct {
	data media.Data
	err  error
}

// mostExternalFiles keeps a file from using up the process's descriptors.
const mostExternalFiles = 256

// sourceData returns the content of a data reference, counted from 1.
func (f *File) sourceData(sources []moviebox.Source, index int) (media.Data, error) {
	// A reference that does not exist is taken to mean the file itself.
	missing := index < 1 || index > len(sources)
	if missing || sources[index-1] == (moviebox.Source{}) {
		return f.data, nil
	}
	source := sources[index-1]
	if source.Alias {
		return media.Data{}, fmt.Errorf("%w: the data is in another file, named by an alias", media.ErrUnsupported)
	}
	e, known := f.external[source.Location]
	if !known {
		e = f.openExternal(source.Location)
		f.external[source.Location] = e
	}
	return e.data, e.err
}

func (f *File) openExternal(location string) externalFile {
	e := externalFile{err: ErrReference}
	if f.options.OpenExternal != nil && len(f.external) < mostExternalFiles {
		e.data, e.err = f.options.OpenExternal(location)
		e.data.Source = fetch.Of(e.data.Source, e.data.Offset+e.data.Size)
	}
	if e.err != nil {
		e.err = fmt.Errorf("the data is in another file, %q: %w", location, e.err)
	}
	return e
}

// openBeside opens a reference. os.Root keeps it, and any link, within the folder.
func (f *File) openBeside(folder, location string) (media.Data, error) {
	u, err := url.Parse(location)
	if err != nil {
		u = &url.URL{Path: location} // a plain path, not escaped
	}
	path := filepath.FromSlash(u.Path)
	localScheme := u.Scheme == "" || u.Scheme == "file"
	localHost := u.Host == "" || u.Host == "localhost"
	if !localScheme || !localHost {
		return media.Data{}, fmt.Errorf("%w: only local files can hold the data", media.ErrUnsupported)
	}
	if !f.options.AllowExternal && !filepath.IsLocal(path) {
		return media.Data{}, fmt.Errorf("%w: it is outside the file's folder", ErrReference)
	}
	stat := os.Stat
	open := os.Open
	if !f.options.AllowExternal {
		root, err := os.OpenRoot(folder)
		if err != nil {
			return media.Data{}, err
		}
		defer func() { _ = root.Close() }() // nothing was written
		stat = root.Stat
		open = root.Open
	} else if !filepath.IsAbs(path) {
		path = fileio.Join(folder, path)
	}
	// Opening a pipe or a device could block for ever.
	info, err := stat(path)
	if err != nil {
		return media.Data{}, err
	}
	if !info.Mode().IsRegular() {
		return media.Data{}, fmt.Errorf("%w: it is not a regular file", media.ErrUnsupported)
	}
	file, err := open(path)
	if err != nil {
		return media.Data{}, err
	}
	f.opened = append(f.opened, file)
	return media.Data{Source: file, Size: info.Size()}, nil
}
