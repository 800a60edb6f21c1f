//go:build !linux

package fileio

import (
	"context"
	"os"

	"github.com/uncv-go/uncv/internal/interrupt"
)

// Open opens a file for reading. The context ends the wait for the writer of a named pipe.
func Open(ctx context.Context, path string) (*os.File, error) {
	var file *os.File
	opening := interrupt.Start(func() (err error) {
		file, err = os.Open(path)
		return err
	})
	err := opening.Wait(ctx)
	if err == nil {
		return file, nil
	}
	go func() {
		opening.Join()
		_ = file.Close() // there may be none
	}()
	return nil, err
}
