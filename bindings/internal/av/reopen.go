//go:build cgo

package av

// #include "reopen.h"
import "C"

import (
	"cmp"
	"io"

	"github.com/asticode/go-astiav"
)

// AllowRereading lets the muxer that writes to the IO read its output, as it must to move an index
// to the front. written returns a reader of all that the IO has passed on so far.
func (o *IO) AllowRereading(f *astiav.FormatContext, written func() io.ReadSeeker) {
	o.written = written
	C.reopen_through_go(cFormat(f))
}

// rereadFailure returns that of any such reader. The muxer takes it for the end of the file.
func (o *IO) rereadFailure() (err error) {
	for _, reader := range o.rereaders {
		err = cmp.Or(err, reader.Err)
	}
	return err
}

//export uncvReopenIO
func uncvReopenIO(handle C.uintptr_t) *C.AVIOContext {
	o := ioOf(handle)
	reader, err := NewReader(o.ctx, o.written())
	if err != nil {
		return nil
	}
	o.rereaders = append(o.rereaders, reader)
	return reader.c
}
