//go:build cgo

package main

import "github.com/uncv-go/uncv/bindings"

const output = "archive.mkv"

var codecs bindings.Codecs
