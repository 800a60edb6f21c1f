package main

import (
	"errors"
	"image"
	"io"
	"os"
	"sync"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
)

// recording is a file that grows while it is read.
type recording struct {
	file      *os.File
	frameSize int64

	lock   sync.Mutex
	writer *mux.Writer
	track  *mux.Track
	frames int64
	// video is the file as it was when last opened.
	video *demux.Video
}

func newRecording(path string, p *media.Picture, rate uint32) (*recording, error) {
	geometry, err := p.Layout.Geometry(p.Width, p.Height)
	if err != nil {
		return nil, err
	}
	r := &recording{frameSize: geometry.Size}
	if r.file, err = os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o644); err != nil {
		return nil, err
	}
	r.writer = mux.NewFragmentWriter(r.file, mux.Options{})
	if r.track, err = r.writer.AddVideoTrack(p, rate); err != nil {
		return nil, errors.Join(err, r.file.Close())
	}
	return r, nil
}

// record appends frames until their source ends.
func (r *recording) record(source io.Reader) error {
	frame := make([]byte, r.frameSize)
	for {
		_, err := io.ReadFull(source, frame)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if err := r.add(frame); err != nil {
			return err
		}
	}
}

// add writes a frame as a fragment of its own, so that the file is whole between any two.
func (r *recording) add(frame []byte) error {
	r.lock.Lock()
	defer r.lock.Unlock()
	if err := r.track.WriteFrame(frame, 1); err != nil {
		return err
	}
	r.frames++
	return r.writer.Flush()
}

// image renders frame n. Many calls may do so at once.
func (r *recording) image(n int64) (image.Image, error) {
	frame, err := r.frame(n)
	if err != nil {
		return nil, err
	}
	return frame.Image()
}

func (r *recording) frame(n int64) (demux.Frame, error) {
	r.lock.Lock()
	defer r.lock.Unlock()
	if n >= r.frames || n < 0 {
		return demux.Frame{}, demux.ErrOutOfRange
	}
	if r.video == nil || n >= r.video.Len() {
		if err := r.reopen(); err != nil {
			return demux.Frame{}, err
		}
	}
	return r.video.Frame(n)
}

// reopen reads the file as far as it is written: a reader knows only the fragments that were there when it opened.
func (r *recording) reopen() error {
	size, err := r.file.Seek(0, io.SeekCurrent)
	if err != nil {
		return err
	}
	f, err := demux.NewReader(r.file, size, demux.Options{})
	if err != nil {
		return err
	}
	r.video, err = f.Video()
	return err
}
