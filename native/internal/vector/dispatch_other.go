//go:build !amd64 || noasm

package vector

import "github.com/uncv-go/uncv/native/internal/rowcode"

// Best returns the highest level that this processor runs.
func Best() Level { return Portable }

// Run is never reached: nothing compiles at the portable level.
func (*Program) Run(*[MaxStreams]Stream, int, []Stream) { panic("vector: this build has no kernels") }

// ExtendSign is [rowcode.ExtendSign].
func ExtendSign(values []byte, size, bits int) { rowcode.ExtendSign(values, size, bits) }
