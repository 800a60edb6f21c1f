// Package guard keeps a panic, ours or that of a caller's reader, from ending the process.
package guard

import (
	"errors"
	"fmt"
)

// ErrPanic is what a panic becomes.
var ErrPanic = errors.New("internal error")

// Contain turns a panic into an error. It must be deferred.
func Contain(err *error) {
	if p := recover(); p != nil {
		*err = fmt.Errorf("%w: %v", ErrPanic, p)
	}
}
