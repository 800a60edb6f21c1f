package main

import (
	"errors"
	"image"
	"io"
	"os"
	"sync"
	"sync/atomic"

	"github.com/uncv-go/uncv/demux"
)

// viewer follows the files of a recording while they grow, and parses each byte once.
type viewer struct {
	pathOf func(segment int) string
	// finished counts the segments that will grow no more.
	finished atomic.Int64

	lock sync.Mutex
	// segment is the one being followed. file and stream are nil until it is open.
	segment int
	file    *os.File
	stream  *demux.StreamReader
	frames  []seenFrame
}

// seenFrame is a frame whose data has an offset in a segment, and no source.
type seenFrame struct {
	demux.Frame
	segment int
}

// image renders frame n of the recording. Many calls may do so at once.
func (v *viewer) image(n int64) (img image.Image, err error) {
	frame, err := v.find(n)
	if err != nil {
		return nil, err
	}
	file, err := os.Open(v.pathOf(frame.segment))
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	frame.Data.Source = file
	return frame.Image()
}

// find reads on as far as frame n, if that has been written.
func (v *viewer) find(n int64) (seenFrame, error) {
	v.lock.Lock()
	defer v.lock.Unlock()
	if n < 0 {
		return seenFrame{}, demux.ErrOutOfRange
	}
	for n >= int64(len(v.frames)) {
		if err := v.readOn(); err != nil {
			return seenFrame{}, err
		}
	}
	return v.frames[n], nil
}

// readOn notes one more frame, or goes on to the next segment.
func (v *viewer) readOn() (err error) {
	if v.file == nil {
		if v.file, err = os.Open(v.pathOf(v.segment)); err != nil {
			return err
		}
		v.stream = demux.Follow(v.file, demux.Options{})
	}
	// This is asked first, or the segment could get its last frames between the read and the question.
	isFinished := int64(v.segment) < v.finished.Load()
	frame, err := v.stream.NextFrame()
	switch {
	case err == nil:
		frame.Data.Source = nil
		v.frames = append(v.frames, seenFrame{frame, v.segment})
		return nil
	case isFinished && errors.Is(err, io.EOF):
		v.segment++
		return v.closeFile()
	case !isFinished && (errors.Is(err, io.EOF) || errors.Is(err, demux.ErrIncomplete)):
		return demux.ErrOutOfRange
	default:
		return err
	}
}

func (v *viewer) closeFile() error {
	file := v.file
	v.file = nil
	if file == nil {
		return nil
	}
	return file.Close()
}

func (v *viewer) close() error {
	v.lock.Lock()
	defer v.lock.Unlock()
	return v.closeFile()
}
