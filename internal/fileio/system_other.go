//go:build !linux

package fileio

import (
	"context"
	"errors"
	"os"
)

func renameInKernel(_, _ string) error { return errors.ErrUnsupported }

func copyAttributes(_, _ string) {}

func writeOut(ctx context.Context, _ *os.File) error { return ctx.Err() }
