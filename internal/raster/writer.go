package raster

import (
	"io"

	"github.com/uncv-go/uncv/media"
)

// Writer writes one image file. It keeps what it can of its [Header] and of each
// picture's labels, and leaves out the rest: reading the file back shows what is lost.
type Writer interface {
	// Add returns the place for the next frame's bytes, in the picture's layout. They
	// come from many goroutines, each byte once and roughly from the top down, and
	// have all arrived before the next call to Add or Close.
	Add(p *media.Picture) (io.WriterAt, error)
	// Close writes what comes last. It is not called after a failure.
	Close() error
}
