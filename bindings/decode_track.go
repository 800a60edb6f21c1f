//go:build cgo

package bindings

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// inTrack is a stream being read.
type inTrack interface {
	header() *inHeader
	// put takes a packet, or nil at the end.
	put(p *astiav.Packet) error
	// ready reports whether take has something to give.
	ready() bool
	take() (media.Packet, error)
	// describe completes the header, once the track is ready or has had its chance.
	describe() error
	free()
}

// inHeader is what every kind of track has.
type inHeader struct {
	*decoder
	stream  *astiav.Stream
	info    transcode.Stream
	private map[string]string
	// first is when the track starts, in the stream's time base.
	first int64
	// sparse tracks are not waited for, and do not say when the movie starts.
	sparse, leads bool
	codec         *astiav.CodecContext
	frames        []*astiav.Frame
	// given is the frame whose memory the caller has.
	given   *astiav.Frame
	decoded int64
}

func (h *inHeader) header() *inHeader { return h }

// openCodec starts a decoder. One that is lenient works on a single thread, where its frames tell of any damage.
func (h *inHeader) openCodec(lenient bool) (err error) {
	options := map[string]string{
		"threads": threadOption(h.request.Threads), "err_detect": "crccheck",
		"max_pixels": strconv.FormatInt(min(h.request.Limits.Max(media.LimitPixels), math.MaxInt32), 10),
	}
	// Most decoders hide damage unless told to give up on it. These would then
	// also give up on harmless quirks, such as a TIFF tag that they do not know.
	if lossy, _ := av.Fidelity(h.stream.CodecParameters().CodecID()); h.info.Coding != "tiff" && (h.info.IsVideo() || !lossy) {
		options["err_detect"] += "+explode"
	}
	if lenient {
		h.codec.Free()
		options["err_detect"], options["threads"] = "crccheck", "1"
	}
	h.codec, err = openDecoder(h.stream.CodecParameters(), h.stream.TimeBase(), options)
	return err
}

func openDecoder(parameters *astiav.CodecParameters, timeBase astiav.Rational, options map[string]string) (*astiav.CodecContext, error) {
	codec := astiav.FindDecoder(parameters.CodecID())
	if codec == nil {
		return nil, fmt.Errorf("%w: FFmpeg %s has no decoder for %s", media.ErrUnsupported, Version(), parameters.CodecID().Name())
	}
	c := astiav.AllocCodecContext(codec)
	err := parameters.ToCodecContext(c)
	if av.SetPacketTimeBase(c, timeBase); err == nil {
		_, err = withOptions(options, func(o *astiav.Dictionary) error { return c.Open(codec, o) })
	}
	if err != nil {
		c.Free()
		return nil, fmt.Errorf("%w: the %s decoder does not start: %w", media.ErrUnsupported, codec.Name(), explain(err, nil))
	}
	return c, nil
}

var errConcealed = errors.New("part of it is damaged or missing")

// decode queues the frames that a packet completes.
func (h *inHeader) decode(p *astiav.Packet) error {
	err := h.codec.SendPacket(p)
	for err == nil {
		frame := astiav.AllocFrame()
		if err = h.codec.ReceiveFrame(frame); err == nil && av.Damaged(frame) {
			err = errConcealed
		}
		if err != nil {
			frame.Free()
			break
		}
		h.frames, h.decoded = append(h.frames, frame), h.decoded+1
	}
	if isDry(err) {
		return nil
	}
	return h.damaged(h.decoded, media.ErrMalformed, explain(err, nil))
}

func (h *inHeader) damaged(frame int64, kind, cause error) error {
	if h.info.Handler == media.HandlerSound {
		return fmt.Errorf("%w: frame %d of sound track %d (%s) cannot be decoded: %w", kind, frame, h.info.ID, h.info.Coding, cause)
	}
	return fmt.Errorf("%w: frame %d (%s) cannot be decoded: %w", kind, frame, h.info.Coding, cause)
}

// advance makes the next frame the given one.
func (h *inHeader) advance() *astiav.Frame {
	if h.given != nil {
		h.given.Free()
	}
	h.given = h.frames[0]
	h.frames = slices.Delete(h.frames, 0, 1)
	return h.given
}

func (h *inHeader) free() {
	for _, frame := range append(h.frames, h.given) {
		if frame != nil {
			frame.Free()
		}
	}
	if h.codec != nil {
		h.codec.Free()
	}
}
