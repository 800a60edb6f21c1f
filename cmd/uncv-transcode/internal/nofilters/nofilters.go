//go:build cgo && linux

// Package nofilters keeps libavfilter and libavdevice out of the command, which then starts in half the time.
//
// go-astiav names functions of both, though nothing here calls them. With those functions defined in
// this package, the linker finds no use for the two libraries, or for the dozens that they bring along.
// If a later go-astiav names one more, they are simply linked again.
package nofilters

import "C"
