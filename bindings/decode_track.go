//go:build cgo

package bindings

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/codec"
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
	stream *astiav.Stream
	info   transcode.Stream
	// private holds the tags that say what the container has no field for.
	private map[string]string
	trackTimes
	// sparse means that the track is not waited for when the file is opened.
	sparse bool
	images imageHeaders

	// chosenDecoder is nil where FFmpeg's usual one will do.
	chosenDecoder *astiav.Codec
	codec         *astiav.CodecContext
	// frames are decoded and wait to be taken.
	frames []*astiav.Frame
	// given is the frame whose memory the caller has.
	given *astiav.Frame
	// spare is the frame that the codec is to fill next.
	spare *astiav.Frame
	// decoded is how far the track has come: in frames or, for sound that stays coded, in instants.
	decoded int64
}

func (h *inHeader) header() *inHeader { return h }

// lenientOptions let a decoder go on past damage. It works on a single thread, where its frames tell of any.
func (h *inHeader) lenientOptions() map[string]string {
	return map[string]string{
		"threads":    "1",
		"err_detect": "crccheck",
		// Without this, a crop at the left is rounded to what keeps the rows aligned in memory.
		"flags":      "+unaligned",
		"max_pixels": strconv.FormatInt(h.pixelAllowance(h.stream), 10),
	}
}

// strictOptions tell a decoder to give up on damage, which most would hide.
func (h *inHeader) strictOptions() map[string]string {
	options := h.lenientOptions()
	options["threads"] = threadOption(h.request.Threads)
	// These would also give up on harmless quirks, such as a TIFF tag that they do not know.
	lossy, _ := av.Fidelity(h.stream.CodecParameters().CodecID())
	isForeignTIFF := h.info.Coding == codecTIFF && h.request.Name != codec.MadeFileName
	fussy := isForeignTIFF || lossy && !h.info.IsVideo()
	if !fussy {
		options["err_detect"] += "+explode"
	}
	return options
}

// openCodec starts a decoder, in place of any that the track has.
func (h *inHeader) openCodec(options map[string]string) (err error) {
	if h.codec != nil {
		h.codec.Free()
	}
	if h.chosenDecoder != nil {
		h.codec, err = startDecoder(h.chosenDecoder, h.stream.CodecParameters(), h.stream.TimeBase(), options)
		return err
	}
	h.codec, err = openDecoder(h.stream.CodecParameters(), h.stream.TimeBase(), options)
	return err
}

func openDecoder(
	parameters *astiav.CodecParameters, timeBase astiav.Rational, options map[string]string,
) (*astiav.CodecContext, error) {
	id := parameters.CodecID()
	codec := astiav.FindDecoder(id)
	if codec == nil {
		return nil, fmt.Errorf("%w: FFmpeg %s has no decoder for %s", media.ErrUnsupported, Version(), id.Name())
	}
	return startDecoder(codec, parameters, timeBase, options)
}

func startDecoder(
	codec *astiav.Codec, parameters *astiav.CodecParameters, timeBase astiav.Rational, options map[string]string,
) (*astiav.CodecContext, error) {
	c := astiav.AllocCodecContext(codec)
	av.SetPacketTimeBase(c, timeBase)
	err := parameters.ToCodecContext(c)
	if err == nil {
		_, err = withOptions(options, func(o *astiav.Dictionary) error { return c.Open(codec, o) })
	}
	if err != nil {
		c.Free()
		cause := explain(err, nil)
		return nil, fmt.Errorf("%w: the %s decoder does not start: %w", media.ErrUnsupported, codec.Name(), cause)
	}
	return c, nil
}

// decode queues the frames that a packet completes or, without one, all that the codec holds back.
func (h *inHeader) decode(p *astiav.Packet) error {
	err := h.calls.runIf(h.info.IsVideo(), func() error { return h.codec.SendPacket(p) })
	for err == nil {
		err = h.receiveFrame()
	}
	if err := h.calls.cancelled(); err != nil {
		return err
	}
	if isDry(err) {
		return h.checkProgress(err)
	}
	return h.whyUndecodable(err)
}

func (h *inHeader) receiveFrame() error {
	if h.spare == nil {
		h.spare = astiav.AllocFrame()
	}
	frame := h.spare
	if err := h.calls.runIf(h.info.IsVideo(), func() error { return h.codec.ReceiveFrame(frame) }); err != nil {
		return err
	}
	if err := h.checkFrame(frame); err != nil {
		return err
	}
	h.spare = nil
	h.frames = append(h.frames, frame)
	h.decoded++
	return nil
}

// advance makes the next frame the given one.
func (h *inHeader) advance() *astiav.Frame {
	if h.given != nil {
		h.given.Free()
	}
	h.given = h.frames[0]
	h.frames = slices.Delete(h.frames, 0, 1)
	h.images.advance()
	h.examineFrame(h.given)
	return h.given
}

func (h *inHeader) free() {
	for _, frame := range append(h.frames, h.given, h.spare) {
		if frame != nil {
			frame.Free()
		}
	}
	if h.codec != nil {
		h.codec.Free()
	}
}
