//go:build !cgo

package main

import "github.com/uncv-go/uncv/transcode"

func newCodecs() transcode.Codecs { return nil }

func codecsVersion() string { return "without FFmpeg: uncompressed files only" }
