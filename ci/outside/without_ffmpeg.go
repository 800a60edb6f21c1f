//go:build !cgo

package main

import "github.com/uncv-go/uncv/transcode"

const output = "back.mov"

var codecs transcode.Codecs
