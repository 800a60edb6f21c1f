package destination

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"

	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/interrupt"
	"github.com/uncv-go/uncv/internal/sink"
	"github.com/uncv-go/uncv/internal/source"
)

// openFile is a file that the caller holds open. It is written from its first byte, by one call at a time.
type openFile struct {
	destination *Destination
	place       sink.Place
	// direct is the caller's file. to is the same, or remembers its ends too.
	direct, to io.WriterAt

	lock  sync.Mutex
	size  int64
	holes holes
}

// readableFile shows a sink that it can read what it has written.
type readableFile struct {
	io.WriterAt
	io.ReaderAt
}

func newOpenFile(ctx context.Context, d *Destination, isReadable bool) *openFile {
	f := &openFile{destination: d, direct: interrupt.WriterAt(ctx, d.WriterAt)}
	if reader, _ := d.WriterAt.(io.ReaderAt); isReadable {
		f.to = f.direct
		f.place.File = readableFile{WriterAt: f, ReaderAt: interrupt.NewReaderAt(ctx, reader)}
		f.place.Reopen = func() (*source.Input, error) {
			if err := f.holes.fill(f.direct); err != nil {
				return nil, err
			}
			return source.Origin{Name: d.Name, ReaderAt: reader, Size: f.size}.Open(ctx, nil)
		}
		return f
	}
	ends := fileio.NewEnds(f.direct)
	f.to = ends
	f.place.File = f
	f.place.Reopen = func() (*source.Input, error) { return &source.Input{Name: d.Name, Data: ends.Data()}, nil }
	f.place.KeepsOnlyEnds = true
	return f
}

// canRead reports whether what is written can be read again. A file may be open for writing only.
func canRead(w io.WriterAt) bool {
	file, isFile := w.(*os.File)
	if !isFile {
		_, isReader := w.(io.ReaderAt)
		return isReader
	}
	if info, err := file.Stat(); err != nil || info.Mode()&fs.ModeCharDevice != 0 {
		return false
	}
	_, err := file.ReadAt(make([]byte, 1), 0)
	return err == nil || errors.Is(err, io.EOF)
}

func (f *openFile) WriteAt(p []byte, offset int64) (int, error) {
	f.lock.Lock()
	defer f.lock.Unlock()
	if offset < 0 {
		return 0, fs.ErrInvalid
	}
	n, err := f.to.WriteAt(p, offset)
	if offset > f.size {
		f.holes = append(f.holes, hole{f.size, offset})
	}
	f.holes.cover(offset, offset+int64(n))
	f.size = max(f.size, offset+int64(n))
	f.destination.reached = max(f.destination.reached, f.size)
	return n, fault.WithPath(f.destination.Name, err)
}

// inOrder returns the file as a stream, for an output that has been read back elsewhere.
func (f *openFile) inOrder() *stream {
	f.to = f.direct
	return &stream{name: f.destination.Name, to: io.NewOffsetWriter(f, 0), finish: f.Commit}
}

func (f *openFile) Place() sink.Place { return f.place }

var errLeftOver = errors.New("the job had to start again, and its first attempt has left bytes after the end")

// Commit clears away what the file held before, which would be taken for a part of the output.
func (f *openFile) Commit() (int64, error) {
	err := f.holes.fill(f.direct)
	if err != nil {
		return 0, fault.WithPath(f.destination.Name, err)
	}
	if file, isLonger := f.longerFile(); isLonger {
		err = file.Truncate(f.size)
	} else if f.destination.reached > f.size {
		err = errLeftOver
	}
	return f.size, fault.WithPath(f.destination.Name, err)
}

// longerFile returns the destination if it is a file on disk that goes on after the output.
func (f *openFile) longerFile() (*os.File, bool) {
	file, isFile := f.destination.WriterAt.(*os.File)
	if !isFile {
		return nil, false
	}
	info, err := file.Stat()
	return file, err == nil && info.Mode().IsRegular() && info.Size() > f.size
}

func (*openFile) Discard() error { return nil }
