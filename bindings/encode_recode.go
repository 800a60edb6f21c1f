//go:build cgo

package bindings

import (
	"fmt"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// recodedOut decodes sound for another encoder.
type recodedOut struct {
	*soundOut
	decoder *astiav.CodecContext
	decoded *astiav.Frame
	// trimmer is set if the last packet may need a trim.
	trimmer *endTrimmer
}

func newRecodedOut(h *outHeader, parameters *astiav.CodecParameters) (outTrack, error) {
	decoder, err := openDecoder(parameters, perSecond(h.info.Timescale), nil)
	if err != nil {
		return nil, errNoPlace
	}
	from := decodedFormat(av.ReadCodedSound(parameters), decoder.SampleFormat())
	// Some decoders choose their sample format only at the first packet.
	if from.SampleSize() == 0 {
		from.Samples = astiav.SampleFormatFlt
	}
	pcm := pcmOf(from, av.SampleBits(decoder))
	pcm.Speakers = h.decodedSpeakers(parameters, decoder)
	codec := h.soundCodec(pcmNames(pcm))
	if codec == nil {
		decoder.Free()
		return nil, errNoPlace
	}
	r := &recodedOut{soundOut: &soundOut{outHeader: h}, decoder: decoder, decoded: astiav.AllocFrame()}
	if h.endsByDuration(parameters.CodecID()) {
		r.trimmer = &endTrimmer{outHeader: h, rate: uint32(from.Rate), use: r.decodePacket}
	}
	return r, r.open(codec, from, pcm)
}

func (r *recodedOut) write(p media.Packet) error {
	if r.trimmer != nil {
		return r.eachPacket(p, r.trimmer.put)
	}
	return r.eachPacket(p, r.decodePacket)
}

func (r *recodedOut) decodePacket() error { return r.decode(r.packet) }

func (r *recodedOut) decode(p *astiav.Packet) error {
	err := r.decoder.SendPacket(p)
	// The same packet is about to take what the encoder gives.
	r.packet.Unref()
	for err == nil {
		if err = r.decoder.ReceiveFrame(r.decoded); err != nil {
			break
		}
		if err := r.putDecoded(); err != nil {
			return err
		}
	}
	if isDry(err) {
		return nil
	}
	return fmt.Errorf("%w: sound track %d cannot be decoded: %w", media.ErrMalformed, r.info.ID, explain(err, nil))
}

func (r *recodedOut) putDecoded() error {
	time := r.decoded.Pts()
	if time == astiav.NoPtsValue {
		return r.put(r.decoded, 0)
	}
	// Two roundings to a millisecond are no gap. The times of Vorbis can be off by a whole frame.
	tolerance := smallestStep
	if r.decoder.CodecID() == astiav.CodecIDVorbis {
		tolerance = mostDrift
	}
	if err := r.catchUp(time, tolerance); err != nil {
		return err
	}
	return r.put(r.decoded, time)
}

func (r *recodedOut) finish() error {
	if err := r.trimmer.finish(); err != nil {
		return err
	}
	if err := r.decode(nil); err != nil {
		return err
	}
	return r.soundOut.finish()
}

func (r *recodedOut) free() {
	r.soundOut.free()
	r.trimmer.free()
	r.decoder.Free()
	r.decoded.Free()
}
