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
	// written and rereaders serve [IO.AllowRereading].
	written   func() io.ReadSeeker
	rereaders []*IO
}

// The sizes of FFmpeg's buffers, and the most that [IO.Head] holds.
const (
	readBufferSize  = 64 << 10
	writeBufferSize = 256 << 10
	headSize        = 256 << 10
)

// NewReader returns an input, which seeks if r does.
func NewReader(ctx context.Context, r io.Reader) (*IO, error) {
	seeker, _ := r.(io.Seeker)
	o := &IO{ctx: ctx, reader: r, seeker: seeker}
	return o.allocate(readBufferSize, false)
}

// NewWriter returns an output. seeker may be nil.
func NewWriter(ctx context.Context, w io.Writer, seeker io.Seeker) (*IO, error) {
	o := &IO{ctx: ctx, writer: w, seeker: seeker}
	return o.allocate(writeBufferSize, true)
}

func (o *IO) allocate(bufferSize C.int, writable bool) (*IO, error) {
	// C may not keep a Go pointer, so the callbacks find the IO by a handle.
	o.handle = cgo.NewHandle(o)
	o.c = C.shim_alloc_io(C.uintptr_t(o.handle), bufferSize, cBool(writable), cBool(o.seeker != nil))
	if o.c == nil {
		o.handle.Delete()
		return nil, ErrMemory
	}
	return o, nil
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
	return cmp.Or(o.Err, o.rereadFailure(), check(o.c.error))
}

// Free must come after the format context's.
func (o *IO) Free() {
	for _, reader := range o.rereaders {
		reader.Free()
	}
	c := o.c
	// FFmpeg may have replaced the buffer that it was given, and frees neither.
	C.av_free(unsafe.Pointer(c.buffer))
	C.avio_context_free(&c)
	o.handle.Delete()
}

func ioOf(handle C.uintptr_t) *IO {
	o, _ := cgo.Handle(handle).Value().(*IO)
	return o
}

// attempt runs a step of the reader or writer, unless one has failed or the
// context has ended. It reports whether all is still well.
func (o *IO) attempt(step func() error) (ok bool) {
	o.Err = cmp.Or(o.Err, o.ctx.Err())
	if o.Err != nil {
		return false
	}
	// A panic must not cross FFmpeg's stack.
	defer guard.Contain(&o.Err)
	o.Err = step()
	return o.Err == nil
}

// noteRead keeps the position, Head and End up to date.
func (o *IO) noteRead(data []byte) {
	if o.position == int64(len(o.Head)) {
		room := headSize - len(o.Head)
		o.Head = append(o.Head, data[:min(len(data), room)]...)
	}
	o.position += int64(len(data))
	if len(data) > 0 {
		o.End = max(o.End, o.position)
	}
}

//export uncvReadIO
func uncvReadIO(handle C.uintptr_t, data *C.uint8_t, size C.int) C.int {
	o := ioOf(handle)
	buffer := bytesAt(data, int(size))
	var n int
	ok := o.attempt(func() (err error) {
		// A Go reader may give nothing and no error; FFmpeg's may not.
		n, err = io.ReadAtLeast(o.reader, buffer, 1)
		if errors.Is(err, io.EOF) {
			o.Ended = true
			return nil
		}
		return err
	})
	o.noteRead(buffer[:n])
	switch {
	case !ok:
		return -C.EIO
	case n == 0:
		return C.AVERROR_EOF
	default:
		return C.int(n)
	}
}

//export uncvWriteIO
func uncvWriteIO(handle C.uintptr_t, data *C.uint8_t, size C.int) C.int {
	o := ioOf(handle)
	ok := o.attempt(func() error {
		_, err := o.writer.Write(bytesAt(data, int(size)))
		return err
	})
	if !ok {
		return -C.EIO
	}
	return size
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
