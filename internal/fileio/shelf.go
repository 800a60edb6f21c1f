package fileio

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"sync"

	"github.com/uncv-go/uncv/media"
)

// mostOpen is how many files a shelf keeps open, beyond those that are being read at the moment.
const mostOpen = 8

// Shelf lets any number of files be read at any time, with only a few of them
// open. Many goroutines may read its files. The zero value is ready.
type Shelf struct {
	lock sync.Mutex
	// open has the file that was opened last at its end.
	open   []*shelved
	closed bool
}

// shelved is a file that is opened whenever it is needed.
type shelved struct {
	shelf *Shelf
	path  string
	// info is how the file was at first.
	info os.FileInfo
	// file is nil while it is closed. readers counts the reads that are under way.
	file    *os.File
	readers int
}

var errReplaced = errors.New("the file has changed while it was being read")

// Add returns the content of a file, which can be read until the shelf is closed.
func (s *Shelf) Add(path string) (media.Data, error) {
	f := &shelved{shelf: s, path: path}
	if _, err := f.take(); err != nil {
		return media.Data{}, err
	}
	defer f.putBack()
	return media.Data{Source: f, Size: f.info.Size()}, nil
}

// Close closes the files that are open.
func (s *Shelf) Close() error {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.closed = true
	s.closeIdle(0)
	return nil
}

// closeIdle closes the oldest files that nobody reads, until no more than so many are open.
func (s *Shelf) closeIdle(most int) {
	for len(s.open) > most {
		i := slices.IndexFunc(s.open, func(f *shelved) bool { return f.readers == 0 })
		if i < 0 {
			return
		}
		_ = s.open[i].file.Close() // nothing was written
		s.open[i].file = nil
		s.open = slices.Delete(s.open, i, i+1)
	}
}

func (f *shelved) ReadAt(p []byte, offset int64) (int, error) {
	file, err := f.take()
	if err != nil {
		return 0, err
	}
	defer f.putBack()
	return file.ReadAt(p, offset)
}

// take returns the file, which stays open until it is put back.
func (f *shelved) take() (*os.File, error) {
	f.shelf.lock.Lock()
	defer f.shelf.lock.Unlock()
	if f.shelf.closed {
		return nil, fs.ErrClosed
	}
	if f.file == nil {
		f.shelf.closeIdle(mostOpen - 1)
		if err := f.reopen(); err != nil {
			return nil, err
		}
		f.shelf.open = append(f.shelf.open, f)
	}
	f.readers++
	return f.file, nil
}

func (f *shelved) putBack() {
	f.shelf.lock.Lock()
	defer f.shelf.lock.Unlock()
	f.readers--
	if f.shelf.closed {
		f.shelf.closeIdle(0)
	}
}

// reopen opens the file, and makes sure that it is still the one whose header was read.
func (f *shelved) reopen() error {
	file, err := os.Open(f.path)
	if err != nil {
		return err
	}
	info, err := file.Stat()
	if err == nil && f.info != nil && !isUnchanged(f.info, info) {
		err = errReplaced
	}
	if err != nil {
		_ = file.Close() // nothing was written
		return err
	}
	if f.info == nil {
		f.info = info
	}
	f.file = file
	return nil
}

// isUnchanged does not compare inodes, which some network file systems make up anew for each opening.
func isUnchanged(before, now os.FileInfo) bool {
	return before.Size() == now.Size() && before.ModTime().Equal(now.ModTime())
}
