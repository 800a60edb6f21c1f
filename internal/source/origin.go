package source

import (
	"bufio"
	"context"
	"io"
	"os"

	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/interrupt"
	"github.com/uncv-go/uncv/media"
)

// Origin is where an input's bytes come from: a reader of the caller's, or else the path that Name is.
type Origin struct {
	Name string
	// IsHeld means that Name is no path, even if both readers are missing.
	IsHeld   bool
	Reader   io.Reader
	ReaderAt io.ReaderAt
	// Size is that of ReaderAt.
	Size int64
	// IsReadTwice means that a pipe is to be spooled at once.
	IsReadTwice bool
	// IsReadAtRandom means that nothing is gained by reading ahead.
	IsReadAtRandom bool
}

// IsFile reports whether the origin is a path that others can open too.
func (o Origin) IsFile() bool { return !o.IsHeld && o.Name != fileio.StandardStream }

// Open returns the input, whose reads fail once the context has ended. It is the only opener of inputs.
func (o Origin) Open(ctx context.Context, stdin io.Reader) (*Input, error) {
	in := &Input{Name: o.Name, ctx: ctx}
	var err error
	switch {
	case o.ReaderAt != nil && o.Size < 0:
		err = fault.WrongOptions("its size cannot be negative")
	case o.ReaderAt != nil:
		in.openReaderAt(o)
	case o.Reader != nil:
		in.openReader(o.Reader)
	case o.IsHeld:
		err = fault.WrongOptions("there is no reader")
	case o.IsFile():
		err = in.openPath()
	case stdin == nil:
		err = fault.WrongOptions("there is no standard input")
	default:
		in.openReader(stdin)
	}
	if err == nil && o.IsReadTwice {
		err = in.Spool()
	}
	if err != nil {
		in.Close()
		return nil, fault.WithPath(o.Name, err)
	}
	return in, nil
}

// pipeBufferSize keeps the reads of a pipe few, since each may take a goroutine.
const pipeBufferSize = 256 << 10

func (in *Input) openReader(r io.Reader) {
	if file, isFile := r.(*os.File); isFile {
		in.file, _ = file.Stat() // reading it reports a failure
	}
	in.pipe = bufio.NewReaderSize(&stickyReader{from: interrupt.Reader(in.ctx, r)}, pipeBufferSize)
}

func (in *Input) openReaderAt(o Origin) {
	if file, isFile := o.ReaderAt.(*os.File); isFile {
		in.file, _ = file.Stat() // reading it reports a failure
	}
	in.Data = media.Data{Source: fetch.Of(in.wrap(o), o.Size), Size: o.Size}
}

// wrap makes the reads of a caller's file end with the job, and reads ahead if the file may be slow.
func (in *Input) wrap(o Origin) io.ReaderAt {
	// The command's reader of a URL does both already.
	if _, isOurs := o.ReaderAt.(*fetch.Ahead); isOurs {
		return o.ReaderAt
	}
	in.held = interrupt.NewReaderAt(in.ctx, o.ReaderAt)
	switch {
	case fetch.IsLocal(o.ReaderAt):
		return local{in.held}
	case o.IsReadAtRandom:
		return in.held
	default:
		ahead := fetch.NewAhead(in.held, o.Size)
		in.closeLater(ahead)
		return ahead
	}
}

// local is a file on disk or in memory, behind a wrapper that would hide that from [fetch.IsLocal].
type local struct{ io.ReaderAt }

// View implements [fileio.Viewer], and lends nothing.
func (local) View(int64) []byte { return nil }
