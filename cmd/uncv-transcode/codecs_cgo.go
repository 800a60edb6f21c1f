//go:build cgo

package main

import (
	"github.com/uncv-go/uncv/bindings"
	"github.com/uncv-go/uncv/transcode"
)

func newCodecs() transcode.Codecs {
	bindings.CaptureLog()
	return bindings.Codecs{}
}

func codecsVersion() string { return "FFmpeg " + bindings.Version() }
