package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/internal/remote"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// argument is an input that the command line names.
type argument struct {
	// name is a path, or a URL without its secrets.
	name string
	// file and content are set for a URL.
	file    *remote.File
	content *fetch.Ahead
}

// open makes the first request for a URL, and does nothing for a path. The caller closes the result.
func (f *inputFlags) open(ctx context.Context, c console, given string) (argument, error) {
	if !f.allowsURL || !remote.IsURL(given) {
		return argument{name: given}, checkPath(given, "--allow-url reads it as a URL")
	}
	a := argument{name: remote.Name(given)}
	var err error
	if a.file, err = remote.Open(ctx, given, remote.Options{}); err != nil {
		return argument{}, fault.WithPath(a.name, err)
	}
	if !a.file.NoticesChanges() && a.file.Size() > 0 {
		const risk = "the server gives neither an ETag nor a date, so a change to the file may go unnoticed"
		c.warn(media.Warning{Message: a.name + ": " + risk})
	}
	a.content = fetch.NewAhead(a.file, a.file.Size())
	return a, nil
}

// checkPath refuses a URL that is taken as a path and cannot be one, so that no later error repeats its secrets.
func checkPath(path, advice string) error {
	if !remote.IsURL(path) {
		return nil
	}
	firstFolder, _, _ := strings.Cut(path, "/")
	if _, err := os.Lstat(firstFolder); !errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return fmt.Errorf("%s: no such file or directory; %s", remote.Name(path), advice)
}

// withoutSecrets takes those of any URL on the command line out of a message, which may quote a misplaced argument.
func withoutSecrets(message string, args []string) string {
	for _, arg := range args {
		if _, value, isFlag := strings.Cut(arg, "="); isFlag && strings.HasPrefix(arg, "-") {
			arg = value
		}
		message = strings.ReplaceAll(message, strconv.Quote(arg), strconv.Quote(remote.Name(arg)))
		message = strings.ReplaceAll(message, arg, remote.Name(arg))
	}
	return message
}

func (a argument) source() transcode.Source {
	if a.file == nil {
		return transcode.FromPath(a.name)
	}
	return transcode.FromReaderAt(a.name, a.content, a.file.Size())
}

func (a argument) origin() source.Origin {
	if a.file == nil {
		return source.Origin{Name: a.name}
	}
	return source.Origin{Name: a.name, IsHeld: true, ReaderAt: a.content, Size: a.file.Size()}
}

func (a argument) view(ctx context.Context, options transcode.ViewOptions) (*transcode.View, error) {
	if a.file == nil {
		return transcode.OpenView(ctx, a.name, options)
	}
	return transcode.NewView(ctx, a.name, a.content, a.file.Size(), options)
}

// close ends the requests first, so that there is no waiting for what was read ahead.
func (a argument) close() {
	if a.file != nil {
		_ = errors.Join(a.file.Close(), a.content.Close()) // nothing was written
	}
}

// openAll opens each of some arguments, and does some work with them.
func (f *inputFlags) openAll(ctx context.Context, c console, given []string, work func([]argument) error) error {
	var opened []argument
	for _, each := range given {
		a, err := f.open(ctx, c, each)
		if err != nil {
			return err
		}
		defer a.close()
		opened = append(opened, a)
	}
	return work(opened)
}
