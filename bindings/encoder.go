//go:build cgo

package bindings

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/bitstream"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/internal/mpegts"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// encoder writes a file through FFmpeg.
type encoder struct {
	warner
	choice
	request transcode.EncodeRequest
	// format is nil for still images, each of which is one packet.
	format   *astiav.FormatContext
	io       *av.IO
	output   output
	calls    longCalls
	isClosed bool
	// tables is set for a transport stream with VVC.
	tables *mpegts.Writer
	// leads are what the muxer's edit lists would hide. mender is set if those go to a stream.
	leads  []moviebox.Lead
	mender *headerMender
	// images counts those written.
	images int
	// tracks has nil for a stream that is dropped.
	tracks []outTrack
	packet *astiav.Packet
	// wait is how much later than they are given all tracks start, in nanoseconds.
	wait int64
}

// Encode implements [transcode.Codecs].
func (Codecs) Encode(ctx context.Context, request transcode.EncodeRequest) (transcode.Encoder, error) {
	if request.Writer == nil && request.WriterAt != nil {
		request.Writer = io.NewOffsetWriter(request.WriterAt, 0)
	}
	c, err := choose(request)
	if err != nil {
		return nil, err
	}
	e := &encoder{warner: newWarner(request.Warn), choice: c, request: request, packet: astiav.AllocPacket()}
	e.calls.ctx = ctx
	av.TakeLog() // what is logged so far is of another job
	if err := e.open(ctx); err != nil {
		_ = e.Close() // the first failure is the one to report
		return nil, err
	}
	return e, nil
}

func (e *encoder) open(ctx context.Context) (err error) {
	if !e.muxer.Is(formatImages) {
		url := fileURL(e.request.Path)
		if e.format, err = astiav.AllocOutputFormatContext(nil, e.muxer.Name(), url); err != nil {
			return err
		}
	}
	for _, s := range e.request.Streams {
		track, err := e.addTrack(&outHeader{encoder: e, info: s})
		// One that has failed may still have to be freed.
		e.tracks = append(e.tracks, track)
		switch {
		case errors.Is(err, errNoPlace):
			e.loss("track %d (%s) is dropped: %s has no place for it", s.ID, s.Coding, e.muxer.Name())
		case err != nil:
			return err
		}
	}
	if e.writesImages() {
		return nil
	}
	if err := e.setMuxerOptions(); err != nil {
		return err
	}
	if err := e.openOutput(ctx); err != nil {
		return err
	}
	e.settleDelays()
	return e.writeHeader()
}

// writesImages reports whether each packet is a file of its own, written without a muxer.
func (e *encoder) writesImages() bool { return e.format == nil }

func (e *encoder) writeHeader() error {
	movie := e.request.Movie
	if err := av.TagFile(e.format, writtenTags(movie.Tags, movie.Created)); err != nil {
		return err
	}
	if err := e.format.WriteHeader(nil); err != nil {
		return fmt.Errorf("%s does not take these streams: %w", e.muxer.Name(), explain(err, e.io))
	}
	return e.restoreFilters()
}

var errNoPlace = errors.New("the container has no place for it")

func (e *encoder) addTrack(h *outHeader) (outTrack, error) {
	d := h.info.Descriptions[0]
	switch {
	case bitstream.IsCoded(d) && !e.writesImages():
		return newCodedVideoOut(h)
	case d.Picture != nil && e.copies():
		return nil, fault.WrongOptions("track %d is not coded, so it cannot be copied", h.info.ID)
	case d.Picture != nil:
		return newVideoOut(h)
	case e.writesImages() || h.info.IsVideo():
		return nil, errNoPlace
	case d.Sound != nil:
		return newSoundOut(h)
	case d.Entry != nil:
		return newCopyOut(h)
	default:
		return nil, errNoPlace
	}
}

// keepsAnyTag reports whether the container stores tags of any name.
func (e *encoder) keepsAnyTag() bool { return e.muxer.Is(formatMatroska, formatWebM, formatNUT) }

func (e *encoder) writeImage(data []byte) error {
	e.correctDPX(data)
	e.images++
	if e.request.Writer != nil {
		_, err := e.request.Writer.Write(data)
		return err
	}
	folder, name := filepath.Split(e.request.Path)
	if e.request.Numbered {
		name = fileio.NumberedName(name, e.images)
	}
	return os.WriteFile(folder+name, data, 0o666)
}

func (e *encoder) Carries(stream int) bool { return e.tracks[stream] != nil }

func (e *encoder) WriteFrame(stream int, s media.Sample, fill func(io.WriterAt) error) error {
	video, ok := e.tracks[stream].(*videoOut)
	if !ok {
		return fmt.Errorf("stream %d is not video", stream)
	}
	return video.writeShowings(s, fill)
}

func (e *encoder) WritePacket(stream int, p media.Packet) error {
	if !e.Carries(stream) {
		return nil
	}
	return e.tracks[stream].write(p)
}

func (e *encoder) Finish() error {
	for _, t := range e.tracks {
		if t == nil {
			continue
		}
		if err := t.finish(); err != nil {
			return err
		}
	}
	if e.writesImages() {
		return nil
	}
	if err := explain(e.format.WriteTrailer(), e.io); err != nil {
		return err
	}
	if e.muxer.OpensFiles() {
		return nil
	}
	if err := e.io.Flush(); err != nil {
		return err
	}
	if err := e.showLeads(); err != nil {
		return err
	}
	return cmp.Or(e.sendStandIn(), e.output.close())
}

func (e *encoder) Close() error {
	if e.isClosed {
		return nil
	}
	e.isClosed = true
	e.calls.free(e.free)
	return e.output.close()
}

func (e *encoder) free() {
	for _, t := range e.tracks {
		if t != nil {
			t.free()
		}
	}
	e.packet.Free()
	if e.format != nil {
		e.format.Free()
	}
	if e.io != nil {
		e.io.Free()
	}
	e.packet = nil
	e.tracks = nil
	e.format = nil
	e.io = nil
}
