package main

import (
	"fmt"
	"io"
	"os"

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
