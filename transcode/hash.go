package transcode

import (
	"cmp"
	"context"
	"crypto/md5"
	"errors"
	"image"
	"io"

	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/strided"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// Digest is the MD5 of a frame's planes, as [pixfmt.Layout.Planes] orders and encodes them.
type Digest [md5.Size]byte

// Hash calls each with the digest of every frame of the main picture, in order.
// It is the same whatever the layout, and equals FFmpeg's framemd5 in the
// matching planar pixel format.
func Hash(ctx context.Context, path string, input Input, each func(frame int64, digest Digest) error) (err error) {
	defer func() { err = inFile(path, err) }()
	defer guard.Contain(&err)
	s := newSession(ctx, input)
	src, err := s.open(path, reading{compose: true, pictureOnly: true})
	if err != nil {
		return err
	}
	defer src.close()

	// Each worker takes every so-manyth frame, so results come back in order.
	workers := make([]*hasher, min(s.Threads, 8))
	for i := range workers {
		workers[i] = newHasher(s)
		defer workers[i].close()
	}
	collect := func(frame int64) error {
		h := workers[frame%int64(len(workers))]
		if err := <-h.done; err != nil {
			return err
		}
		return each(frame, h.digest)
	}
	var started, collected int64
	for ; err == nil; started++ {
		if started-collected == int64(len(workers)) {
			if err := collect(collected); err != nil {
				return err
			}
			collected++
		}
		var u *unit
		if u, err = src.next(); err == nil {
			err = workers[started%int64(len(workers))].start(u)
		}
	}
	for ; collected < started-1; collected++ {
		if err := collect(collected); err != nil {
			return err
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// hasher digests one frame at a time in the background.
type hasher struct {
	*session
	unit   unit
	buffer native.Buffer
	// loaded means that the buffer holds the frame already.
	loaded bool
	// unpadded leaves out all padding.
	unpadded bool
	digest   Digest
	work     chan struct{}
	done     chan error
	picture  *media.Picture
	kinds    []pixfmt.Plane
}

func newHasher(s *session) *hasher {
	h := &hasher{session: s, work: make(chan struct{}), done: make(chan error, 1)}
	go func() {
		defer close(h.done)
		for range h.work {
			h.done <- h.run()
		}
	}()
	return h
}

func (h *hasher) close() {
	close(h.work)
	for range h.done {
		continue // it waits for the goroutine
	}
}

// area leaves out padding that was added on the way in.
func (h *hasher) area() image.Rectangle {
	if h.unit.transient || h.unpadded {
		return h.picture.Unpadded()
	}
	return h.picture.Bounds()
}

func (h *hasher) take(u *unit) {
	if h.unit, h.loaded = *u, false; h.picture != u.picture() {
		h.picture, h.kinds = u.picture(), u.picture().Layout.Planes()
	}
}

func (h *hasher) start(u *unit) error {
	if h.take(u); u.transient {
		if err := u.ReadRegion(h.buffer.Planes(h.kinds, h.area()), h.area()); err != nil {
			return err
		}
		h.loaded = true
	}
	if err := h.ctx.Err(); err != nil {
		return err
	}
	h.work <- struct{}{}
	return nil
}

// wholeFrameBytes is the largest frame that is unpacked at once. A larger one
// is read once for each plane.
const wholeFrameBytes = 64 << 20

func (h *hasher) run() (err error) {
	defer guard.Contain(&err)
	area := h.area()
	if !h.loaded && native.PlanesSize(h.kinds, area) > wholeFrameBytes {
		return h.runInBands(area)
	}
	if !h.loaded {
		err = h.unit.ReadRegion(h.buffer.Planes(h.kinds, area), area)
	}
	h.digest = md5.Sum(h.buffer.Bytes())
	return err
}

func (h *hasher) runInBands(area image.Rectangle) error {
	sum := md5.New()
	for plane := range h.kinds {
		for band := range strided.Bands(h.kinds, area, 16<<20) {
			planes := h.buffer.Planes(h.kinds, band)
			if err := cmp.Or(h.ctx.Err(), h.unit.ReadRegion(planes, band)); err != nil {
				return err
			}
			sum.Write(planes[plane].Data)
		}
	}
	sum.Sum(h.digest[:0])
	return nil
}
