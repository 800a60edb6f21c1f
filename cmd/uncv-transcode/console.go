package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"sync"

	"golang.org/x/term"

	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// console is the command's standard streams.
type console struct {
	stdin          io.Reader
	stdout, stderr io.Writer
}

// say writes one line to standard error. Whatever came from a file is made harmless.
func (c console) say(format string, args ...any) {
	_, _ = fmt.Fprintln(c.stderr, text.Escape(fmt.Sprintf(format, args...))) // there is nowhere else to report it
}

// result writes one line to standard output.
func (c console) result(format string, args ...any) error {
	_, err := fmt.Fprintln(c.stdout, text.Escape(fmt.Sprintf(format, args...)))
	return err
}

func (c console) warn(w media.Warning) { c.say("warning: %s", w.Message) }

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// interruptible is standard input whose reads end with a context. The system's own may block for ever.
type interruptible struct {
	// pipe starts the copying at the first read, so that a job that has no use for standard input leaves it alone.
	pipe func() *io.PipeReader
}

func newInterruptible(ctx context.Context, stdin io.Reader) interruptible {
	return interruptible{pipe: sync.OnceValue(func() *io.PipeReader {
		r, w := io.Pipe()
		context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })
		go func() {
			// A file's own WriteTo would copy with a small buffer in place of this one.
			onlyReader := struct{ io.Reader }{stdin}
			_, err := io.CopyBuffer(w, onlyReader, make([]byte, 1<<20))
			w.CloseWithError(err)
		}()
		return r
	})}
}

func (i interruptible) Read(p []byte) (int, error) { return i.pipe().Read(p) }
