//go:build cgo

package bindings

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/transcode"
)

// copyOut writes coded sound or text as it is.
type copyOut struct {
	*outHeader
	// next is the earliest time left for a packet.
	next int64
}

func newCopyOut(h *outHeader) (outTrack, error) {
	parameters := astiav.AllocCodecParameters()
	defer parameters.Free()
	if err := entryParameters(parameters, &h.info.Track); err != nil {
		return nil, errNoPlace
	}
	c, id := &copyOut{h, math.MinInt64}, parameters.CodecID()
	holds, known := h.muxer.Holds(id)
	holds = holds || !known && h.muxer.Is("mpegts") && slices.Contains([]string{"aac", "ac3", "eac3", "mp2", "mp3", "opus"}, id.Name())
	isSound := parameters.MediaType() == astiav.MediaTypeAudio
	track := outTrack(c)
	switch plain := map[string]astiav.CodecID{"matroska": astiav.CodecIDSubrip, "webm": astiav.CodecIDWebvtt}[h.muxer.Name()]; {
	case isSound && (!holds || h.request.AudioCodec != ""):
		return newRecodedOut(h, parameters)
	case id.Name() == "mov_text" && plain != 0:
		parameters.SetCodecID(plain)
		av.DropExtraData(parameters)
		track = textOut{c}
	case !holds && (id.Name() != "eia_608" || !h.muxer.Is("mov")):
		return nil, errNoPlace
	}
	parameters.SetCodecTag(0)
	return track, h.addStream(perSecond(h.info.Timescale), parameters.Copy)
}

// entryParameters finds what a sample entry means to FFmpeg, by having it open a file of that entry alone.
func entryParameters(to *astiav.CodecParameters, t *media.Track) error {
	if entry := t.Descriptions[0].Entry; entry.Type == codedSoundType {
		var coded av.CodedSound
		if err := json.Unmarshal(entry.Payload, &coded); err != nil {
			return err
		}
		return coded.Write(to)
	}
	var file bytes.Buffer
	w := mux.NewFragmentWriter(&file, mux.Options{Format: mux.QuickTime})
	_, err := w.AddTrack(media.Track{Handler: t.Handler, Timescale: t.Timescale, Descriptions: t.Descriptions[:1]})
	if err = cmp.Or(err, w.Close()); err != nil {
		return err
	}
	d := &decoder{request: transcode.DecodeRequest{Reader: bytes.NewReader(file.Bytes())}, format: astiav.AllocFormatContext(), packet: astiav.AllocPacket()}
	defer func() { _ = d.Close() }() // it only frees
	if err := d.open(context.Background()); err != nil {
		return err
	}
	if d.format.NbStreams() != 1 || d.format.Streams()[0].CodecParameters().CodecID() == astiav.CodecIDNone {
		return errNoPlace
	}
	return d.format.Streams()[0].CodecParameters().Copy(to)
}

// eachPacket fills the encoder's packet with each sample in turn. Samples of one instant stay together.
func (h *outHeader) eachPacket(p media.Packet, use func() error) error {
	if p.Description != nil && p.Description.Entry != h.info.Descriptions[0].Entry {
		return fmt.Errorf("%w: track %d changes its coding", media.ErrUnsupported, h.info.ID)
	}
	count, duration := max(p.Count, 1), int64(p.Duration)
	if duration == 1 {
		count, duration = 1, count
	}
	size := p.Data.Size / count
	for i := int64(0); i < count && size > 0; i++ {
		h.packet.Unref()
		if err := h.packet.AllocPayload(int(size)); err != nil {
			return err
		}
		if _, err := p.Data.ReadAt(av.PacketData(h.packet), i*size); err != nil {
			return err
		}
		h.packet.SetPts(p.Time + i*duration)
		h.packet.SetDuration(duration)
		h.packet.SetFlags(astiav.NewPacketFlags(astiav.PacketFlagKey))
		if err := use(); err != nil {
			return err
		}
	}
	return nil
}

func (c *copyOut) write(p media.Packet) error {
	return c.eachPacket(p, func() error {
		time := max(c.packet.Pts(), c.next)
		c.packet.SetPts(time)
		c.packet.SetDts(time)
		c.next = time + 1
		return c.send(perSecond(c.info.Timescale))
	})
}

func (c *copyOut) finish() error { return nil }

func (c *copyOut) free() {}

// recodedOut decodes sound for another encoder.
type recodedOut struct {
	*soundOut
	decoder *astiav.CodecContext
	decoded *astiav.Frame
}

func newRecodedOut(h *outHeader, parameters *astiav.CodecParameters) (outTrack, error) {
	decoder, err := openDecoder(parameters, perSecond(h.info.Timescale), nil)
	if err != nil {
		return nil, errNoPlace
	}
	coded := av.ReadCodedSound(parameters)
	from := av.SoundFormat{Samples: decoder.SampleFormat(), Rate: coded.Rate, Channels: coded.Channels, Mask: coded.Mask}
	if from.SampleSize() == 0 {
		from.Samples = astiav.SampleFormatFlt
	}
	pcm := pcmOf(from, av.SampleBits(decoder))
	codec := h.soundCodec(pcmNames(pcm))
	if codec == nil {
		decoder.Free()
		return nil, errNoPlace
	}
	r := &recodedOut{&soundOut{outHeader: h}, decoder, astiav.AllocFrame()}
	return r, r.open(codec, from, pcm.Bits)
}

func (r *recodedOut) write(p media.Packet) error {
	return r.eachPacket(p, func() error { return r.decode(r.packet) })
}

func (r *recodedOut) decode(p *astiav.Packet) error {
	err := r.decoder.SendPacket(p)
	for r.packet.Unref(); err == nil; {
		if err = r.decoder.ReceiveFrame(r.decoded); err != nil {
			break
		}
		// What lies wholly before the start only got the decoder going.
		length := astiav.RescaleQ(int64(r.decoded.NbSamples()), perSecond(uint32(r.decoded.SampleRate())), perSecond(r.info.Timescale))
		if time := r.decoded.Pts(); time == astiav.NoPtsValue || time+length > 0 {
			if err := r.put(r.decoded, max(time, -length)); err != nil {
				return err
			}
		}
	}
	if isDry(err) {
		return nil
	}
	return fmt.Errorf("%w: sound track %d cannot be decoded: %w", media.ErrMalformed, r.info.ID, explain(err, nil))
}

func (r *recodedOut) finish() error {
	if err := r.decode(nil); err != nil {
		return err
	}
	return r.soundOut.finish()
}

func (r *recodedOut) free() {
	r.soundOut.free()
	r.decoder.Free()
	r.decoded.Free()
}
