package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
)

// recording is a row of files, of which the last grows.
type recording struct {
	path    string
	started time.Time
	// segmentLength is zero for a recording in one file.
	segmentLength  time.Duration
	picture, sound *input
	viewer         viewer

	lock   sync.Mutex
	writer *mux.Writer
	// file is the present segment, and segment its number.
	file    *os.File
	segment int
	// segmentStart is the time of its first frame, once the recording has one.
	segmentStart int64
	hasFrames    bool
}

// input is a track whose samples have one size and last one tick each.
type input struct {
	track      *mux.Track
	rate       uint32
	sampleSize int
	// atOnce is the most samples in a fragment.
	atOnce int
	// end is when the samples so far end.
	end int64
}

func (in *input) ticks(d time.Duration) int64 {
	return media.Rescale(int64(d), uint32(time.Second), in.rate)
}

func create(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
}

func newRecording(path string, p *media.Picture, rate uint32) (*recording, error) {
	geometry, err := p.Layout.Geometry(p.Width, p.Height)
	if err != nil {
		return nil, err
	}
	r := &recording{path: path, started: time.Now()}
	if r.file, err = create(path); err != nil {
		return nil, err
	}
	r.writer = mux.NewFragmentWriter(r.file, mux.Options{})
	track, err := r.writer.AddVideoTrack(p, rate)
	if err != nil {
		return nil, errors.Join(err, r.file.Close())
	}
	r.picture = &input{track: track, rate: rate, sampleSize: int(geometry.Size), atOnce: 1}
	r.viewer.pathOf = r.segmentPath
	return r, nil
}

// addSound adds a track, before anything is recorded.
func (r *recording) addSound(sound *media.Sound) error {
	rate := uint32(sound.Rate)
	track, err := r.writer.AddTrack(media.Track{Timescale: rate, Descriptions: []*media.Description{{Sound: sound}}})
	if err != nil {
		return err
	}
	const fragmentsPerSecond = 10
	r.sound = &input{track: track, rate: rate, sampleSize: sound.FrameSize()}
	r.sound.atOnce = max(int(rate/fragmentsPerSecond), 1)
	return nil
}

func (r *recording) segmentPath(n int) string {
	if n == 0 {
		return r.path
	}
	extension := filepath.Ext(r.path)
	return fmt.Sprint(strings.TrimSuffix(r.path, extension), "-", n, extension)
}

// now returns the time of a sample that arrives now. One that is early follows on.
func (r *recording) now(in *input) int64 {
	r.lock.Lock()
	defer r.lock.Unlock()
	return max(in.ticks(time.Since(r.started)), in.end)
}

// record appends samples from a time on, until their source ends.
func (r *recording) record(to *input, start int64, source io.Reader) error {
	buffer := make([]byte, to.atOnce*to.sampleSize)
	for {
		size, readErr := io.ReadFull(source, buffer)
		count := size / to.sampleSize
		if count > 0 {
			if err := r.add(to, start, buffer[:count*to.sampleSize]); err != nil {
				return err
			}
			start += int64(count)
		}
		hasEnded := errors.Is(readErr, io.EOF) || errors.Is(readErr, io.ErrUnexpectedEOF)
		if hasEnded && size%to.sampleSize == 0 {
			return nil
		}
		if readErr != nil {
			return readErr
		}
	}
}

// add writes samples as a fragment of their own, so that a viewer gets them at once.
func (r *recording) add(to *input, start int64, data []byte) error {
	r.lock.Lock()
	defer r.lock.Unlock()
	if err := to.track.EndAt(start); err != nil {
		return err
	}
	if to == r.picture {
		if err := r.rotateIfDue(start); err != nil {
			return err
		}
	}
	count := int64(len(data) / to.sampleSize)
	packet := media.Packet{Sample: media.Sample{Duration: 1}, Count: count, Data: media.DataOf(data)}
	if err := to.track.WritePacket(packet); err != nil {
		return err
	}
	to.end = start + count
	return r.writer.Flush()
}

// rotateIfDue starts a new file for the frame at a time, if the present one is long enough.
func (r *recording) rotateIfDue(start int64) error {
	if !r.hasFrames {
		r.hasFrames = true
		r.segmentStart = start
	}
	if r.segmentLength <= 0 || start-r.segmentStart < r.picture.ticks(r.segmentLength) {
		return nil
	}
	next, err := create(r.segmentPath(r.segment + 1))
	if err != nil {
		return err
	}
	if err := r.writer.Rotate(next); err != nil {
		return errors.Join(err, next.Close())
	}
	finished := r.file
	r.file = next
	r.segment++
	r.segmentStart = start
	r.viewer.finished.Store(int64(r.segment))
	return finished.Close()
}

// close finishes the last segment.
func (r *recording) close() error {
	r.lock.Lock()
	defer r.lock.Unlock()
	return errors.Join(r.writer.Close(), r.file.Close(), r.viewer.close())
}
