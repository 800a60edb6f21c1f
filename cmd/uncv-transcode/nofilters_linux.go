//go:build cgo

package main

import _ "github.com/uncv-go/uncv/cmd/uncv-transcode/internal/nofilters" // it makes the command start faster
