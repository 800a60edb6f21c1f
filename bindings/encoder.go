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
	"time"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// encoder writes a file through FFmpeg.
type encoder struct {
	warner
	choice
	request transcode.EncodeRequest
	// format is nil for still images, each of which is one packet.
	format *astiav.FormatContext
	io     *av.IO
	file   *os.File
	images int
	// tracks has nil for a stream that is dropped.
	tracks []outTrack
	packet *astiav.Packet
}

// outTrack is a stream being written.
type outTrack interface {
	write(p media.Packet) error
	finish() error
	free()
}

// Encode implements [transcode.Codecs].
func (Codecs) Encode(ctx context.Context, request transcode.EncodeRequest) (transcode.Encoder, error) {
	c, err := choose(request)
	if err != nil {
		return nil, err
	}
	e := &encoder{warner: newWarner(request.Warn), choice: c, request: request, packet: astiav.AllocPacket()}
	av.TakeLog()
	if err := e.open(ctx); err != nil {
		_ = e.Close() // the first failure is the one to report
		return nil, err
	}
	return e, nil
}

func (e *encoder) open(ctx context.Context) (err error) {
	if !e.muxer.Is("image2") {
		if e.format, err = astiav.AllocOutputFormatContext(nil, e.muxer.Name(), "file:"+e.request.Path); err != nil {
			return err
		}
	}
	for _, s := range e.request.Streams {
		track, err := e.addTrack(&outHeader{encoder: e, info: s})
		if e.tracks = append(e.tracks, track); errors.Is(err, errNoPlace) {
			e.loss("track %d (%s) is dropped: %s has no place for it", s.ID, s.Coding, e.muxer.Name())
		} else if err != nil {
			return err
		}
	}
	if e.format == nil {
		return nil
	}
	if err := e.openOutput(ctx); err != nil {
		return err
	}
	if err := av.TagFile(e.format, writtenTags(e.request.Movie.Tags, e.request.Movie.Created)); err != nil {
		return err
	}
	// Y4M's deeper formats are not official, and Matroska takes raw RGB only if asked to.
	options := map[string]string{"strict": "unofficial", "allow_raw_vfw": "1", "default_mode": "passthrough"}
	if _, err := withOptions(options, e.format.WriteHeader); err != nil {
		return fmt.Errorf("%s does not take these streams: %w", e.muxer.Name(), explain(err, e.io))
	}
	return nil
}

var errNoPlace = errors.New("the container has no place for it")

func (e *encoder) addTrack(h *outHeader) (outTrack, error) {
	switch d := h.info.Descriptions[0]; {
	case d.Picture != nil:
		return newVideoOut(h)
	case e.format == nil || h.info.IsVideo():
		return nil, errNoPlace
	case d.Sound != nil:
		return newSoundOut(h)
	case d.Entry != nil:
		return newCopyOut(h)
	default:
		return nil, errNoPlace
	}
}

func (e *encoder) openOutput(ctx context.Context) (err error) {
	switch {
	case e.muxer.OpensFiles() && e.request.Writer != nil && !e.muxer.Is("null"):
		return wrong("%s writes files, not a stream", e.muxer.Name())
	case e.muxer.OpensFiles():
		return nil
	case e.request.Writer != nil:
		e.io, err = av.NewWriter(ctx, e.request.Writer, nil)
	default:
		if e.file, err = os.Create(e.request.Path); err == nil {
			e.io, err = av.NewWriter(ctx, e.file, e.file)
		}
	}
	if err == nil {
		e.io.Attach(e.format)
	}
	return err
}

// keepsAnyTag reports whether the container stores tags of any name.
func (e *encoder) keepsAnyTag() bool { return e.muxer.Is("matroska", "webm", "nut") }

// outHeader is what every kind of track has.
type outHeader struct {
	*encoder
	info   transcode.Stream
	stream *astiav.Stream
	// delay is added to every packet's time.
	delay int64
}

// addStream gives the track its stream, with tags that a private name must be free for.
func (h *outHeader) addStream(timeBase astiav.Rational, describe func(*astiav.CodecParameters) error, private ...media.Tag) error {
	if h.stream = h.format.NewStream(nil); h.stream == nil {
		return av.ErrMemory
	}
	if h.stream.SetTimeBase(timeBase); !h.info.Disabled {
		av.SetDefault(h.stream)
	}
	tags := []media.Tag{{Key: languageTag, Value: h.info.Language}, {Key: handlerTag, Value: h.info.Name}}
	if h.keepsAnyTag() {
		tags = append(tags, private...)
	}
	for _, t := range h.request.Movie.Tags {
		if h.info.IsVideo() && (t.Key == timecodeTag || t.Key == reelTag) {
			tags = append(tags, t)
		}
	}
	err := describe(h.stream.CodecParameters())
	if coded := av.ReadCodedSound(h.stream.CodecParameters()); coded.Codec.Name() == "opus" && h.muxer.Is("matroska", "webm") && !av.MatroskaAddsDelay {
		h.delay = astiav.RescaleQ(int64(coded.Delay), perSecond(48000), timeBase)
	}
	return cmp.Or(err, av.TagStream(h.stream, writtenTags(h.info.Tags, time.Time{}, tags...)))
}

// send writes the encoder's packet, whose times are in a time base.
func (h *outHeader) send(timeBase astiav.Rational) error {
	defer h.packet.Unref()
	if h.format == nil {
		return h.writeImage(av.PacketData(h.packet))
	}
	if h.delay != 0 {
		h.packet.SetPts(h.packet.Pts() + h.delay)
		h.packet.SetDts(h.packet.Dts() + h.delay)
	}
	h.packet.RescaleTs(timeBase, h.stream.TimeBase())
	h.packet.SetStreamIndex(h.stream.Index())
	return explain(h.format.WriteInterleavedFrame(h.packet), h.io)
}

// encode passes a frame, or nil at the end, through a codec and on to the file.
func (h *outHeader) encode(codec *astiav.CodecContext, frame *astiav.Frame, each func(*astiav.Packet)) error {
	err := codec.SendFrame(frame)
	for err == nil {
		if err = codec.ReceivePacket(h.packet); err == nil {
			each(h.packet)
			if err := h.send(codec.TimeBase()); err != nil {
				return err
			}
		}
	}
	if isDry(err) {
		return nil
	}
	return fmt.Errorf("the %s encoder failed: %w", codec.CodecID().Name(), explain(err, nil))
}

func (e *encoder) writeImage(data []byte) error {
	if e.images++; e.request.Writer != nil {
		_, err := e.request.Writer.Write(data)
		return err
	}
	folder, name := filepath.Split(e.request.Path)
	if e.request.Numbered {
		name = numberedName(name, e.images)
	}
	return os.WriteFile(folder+name, data, 0o666)
}

func (e *encoder) Carries(stream int) bool { return e.tracks[stream] != nil }

func (e *encoder) WriteFrame(stream int, s media.Sample, fill func(io.WriterAt) error) error {
	video, ok := e.tracks[stream].(*videoOut)
	if !ok {
		return fmt.Errorf("stream %d is not video", stream)
	}
	return video.writeFrame(s, fill)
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
	if e.format == nil {
		return nil
	}
	if err := explain(e.format.WriteTrailer(), e.io); err != nil || e.io == nil {
		return err
	}
	return cmp.Or(e.io.Flush(), e.closeFile())
}

func (e *encoder) closeFile() error {
	file := e.file
	if e.file = nil; file == nil {
		return nil
	}
	return file.Close()
}

func (e *encoder) Close() error {
	if e.packet == nil {
		return nil
	}
	for _, t := range e.tracks {
		if t != nil {
			t.free()
		}
	}
	if e.packet.Free(); e.format != nil {
		e.format.Free()
	}
	if e.io != nil {
		e.io.Free()
	}
	e.packet, e.tracks, e.format, e.io = nil, nil, nil, nil
	return e.closeFile()
}
