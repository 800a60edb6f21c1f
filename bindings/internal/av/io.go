//go:build cgo

package av

// #include "shim.h"
import "C"

import (
	"cmp"
	"context"
	"errors"
	"io"
	"runtime/cgo"
	"unsafe"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/internal/guard"
)

// IO connects a format context to Go's readers and writers, and to a context.
type IO struct {
	// Err is the first failure of the reader or writer, which FFmpeg knows only by a number.
	Err error
	// Head is the first bytes read, and End how far reading has reached.
	Head []byte
	End  int64
	// Ended means that the reader has said that there is no more.
	Ended bool

	ctx      context.Context //nolint:containedctx // FFmpeg calls back without one
	reader   io.Reader
	writer   io.Writer
	seeker   io.Seeker
	position int64
	handle   cgo.Handle
	c        *C.AVIOContext
}

// NewReader returns an input, which seeks if r does.
func NewReader(ctx context.Context, r io.Reader) (*IO, error) {
	seeker, _ := r.(io.Seeker)
	return (&IO{ctx: ctx, reader: r, seeker: seeker}).allocate(64<<10, 0)
}

// NewWriter returns an output. seeker may be nil.
func NewWriter(ctx context.Context, w io.Writer, seeker io.Seeker) (*IO, error) {
	return (&IO{ctx: ctx, writer: w, seeker: seeker}).allocate(256<<10, 1)
}

func (o *IO) allocate(size, writable C.int) (*IO, error) {
	o.handle = cgo.NewHandle(o)
	if o.c = C.shim_alloc_io(C.uintptr_t(o.handle), size, writable, cBool(o.seeker != nil)); o.c == nil {
		o.handle.Delete()
		return nil, ErrMemory
	}
	return o, nil
}

func cBool(b bool) C.int {
	if b {
		return 1
	}
	return 0
}

// Attach makes a format context use the IO.
func (o *IO) Attach(f *astiav.FormatContext) {
	C.shim_attach_io(cFormat(f), o.c, C.uintptr_t(o.handle))
}

// Probe recognises an input by its content and, failing that, by a name. It
// readies the format context for it and returns the demuxer's name.
func (o *IO) Probe(f *astiav.FormatContext, name string) (string, error) {
	var format *C.AVInputFormat
	if err := check(C.av_probe_input_buffer2(o.c, &format, cText(name), nil, 0, 0)); err != nil {
		return "", err
	}
	o.Attach(f)
	cFormat(f).iformat = format
	return C.GoString(format.name), nil
}

// Flush writes what is buffered.
func (o *IO) Flush() error {
	C.avio_flush(o.c)
	return cmp.Or(o.Err, check(o.c.error))
}

// Free must come after the format context's.
func (o *IO) Free() {
	c := o.c
	C.av_free(unsafe.Pointer(c.buffer))
	C.avio_context_free(&c)
	o.handle.Delete()
}

func ioOf(handle C.uintptr_t) *IO {
	o, _ := cgo.Handle(handle).Value().(*IO)
	return o
}

// attempt runs a step of the reader or writer, whose panic must not cross FFmpeg's stack.
func (o *IO) attempt(step func() error) C.int {
	if o.Err = cmp.Or(o.Err, o.ctx.Err()); o.Err == nil {
		func() {
			defer guard.Contain(&o.Err)
			o.Err = step()
		}()
	}
	return -C.EIO * cBool(o.Err != nil)
}

//export uncvReadIO
func uncvReadIO(handle C.uintptr_t, data *C.uint8_t, size C.int) C.int {
	const headSize = 4096
	o, p, n := ioOf(handle), bytesAt(data, int(size)), 0
	status := o.attempt(func() (err error) {
		if n, err = io.ReadAtLeast(o.reader, p, 1); errors.Is(err, io.EOF) {
			o.Ended = true
			return nil
		}
		return err
	})
	if o.position == int64(len(o.Head)) {
		o.Head = append(o.Head, p[:min(n, headSize-len(o.Head))]...)
	}
	o.position += int64(n)
	if n > 0 {
		o.End = max(o.End, o.position)
	}
	return cmp.Or(status, C.int(n), C.AVERROR_EOF)
}

//export uncvWriteIO
func uncvWriteIO(handle C.uintptr_t, data *C.uint8_t, size C.int) C.int {
	o := ioOf(handle)
	return cmp.Or(o.attempt(func() error {
		_, err := o.writer.Write(bytesAt(data, int(size)))
		return err
	}), size)
}

//export uncvSeekIO
func uncvSeekIO(handle C.uintptr_t, offset C.int64_t, whence C.int) C.int64_t {
	o := ioOf(handle)
	// Without an answer to this, FFmpeg finds the size by seeking.
	if whence&C.AVSEEK_SIZE != 0 {
		return -C.ENOSYS
	}
	position, err := o.seeker.Seek(int64(offset), int(whence&^C.AVSEEK_FORCE))
	if err != nil {
		return -C.EINVAL
	}
	o.position = position
	return C.int64_t(position)
}

//export uncvInterrupted
func uncvInterrupted(handle C.uintptr_t) C.int { return cBool(ioOf(handle).ctx.Err() != nil) }
