// Package fileio moves bytes between files quickly, and makes outputs appear
// whole or not at all.
package fileio

import (
	"io"
	"os"
	"sync"

	"github.com/uncv-go/uncv/media"
)

// chunkSize fits a core's own cache.
const chunkSize = 256 << 10

var chunks = sync.Pool{New: func() any { return new([chunkSize]byte) }}

// Viewer is a source that can lend its memory instead of copying from it.
type Viewer interface {
	// View returns some of the bytes that start at an offset, or none.
	View(offset int64) []byte
}

// Copy writes data at an offset. Between files the kernel does it, where it can.
func Copy(to io.WriterAt, offset int64, data media.Data) error {
	if spool, ok := data.Source.(*Spool); ok && spool.file != nil {
		data.Source = spool.file
	}
	source, fromFile := data.Source.(*os.File)
	target, toFile := to.(*os.File)
	if fromFile && toFile && data.Size >= chunkSize {
		done := copyInKernel(target, offset, source, data.Offset, data.Size)
		offset += done
		data = data.Slice(done, data.Size-done)
	}
	return eachChunk(data, func(chunk []byte) error {
		_, err := to.WriteAt(chunk, offset)
		offset += int64(len(chunk))
		return err
	})
}

// Stream writes data in order.
func Stream(to io.Writer, data media.Data) error {
	return eachChunk(data, func(chunk []byte) error {
		_, err := to.Write(chunk)
		return err
	})
}

// eachChunk passes data to use in order. A chunk is valid only during the call.
func eachChunk(data media.Data, use func([]byte) error) error {
	buffer, _ := chunks.Get().(*[chunkSize]byte)
	defer chunks.Put(buffer)
	viewer, _ := data.Source.(Viewer)
	for done := int64(0); done < data.Size; {
		var chunk []byte
		if viewer != nil {
			chunk = viewer.View(data.Offset + done)
			chunk = chunk[:min(int64(len(chunk)), data.Size-done)]
		}
		// Short views are gathered in the buffer, so that they do not each cost a write.
		size := min(chunkSize, data.Size-done)
		if int64(len(chunk)) < size {
			chunk = buffer[:size]
			if _, err := data.ReadAt(chunk, done); err != nil {
				return err
			}
		}
		if err := use(chunk); err != nil {
			return err
		}
		done += int64(len(chunk))
	}
	return nil
}
