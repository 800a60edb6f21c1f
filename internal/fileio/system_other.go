//go:build !linux

package fileio

import "errors"

func renameInKernel(_, _ string) error { return errors.ErrUnsupported }

func copyAttributes(_, _ string) {}
