//go:build cgo && unix

package bindings

import (
	"github.com/uncv-go/uncv/bindings/internal/libdeflate"
	"github.com/uncv-go/uncv/internal/expand"
)

// A program that links FFmpeg has paid for cgo already, so it may as well have the faster zlib.
func init() { expand.FastZlib = libdeflate.Zlib }
