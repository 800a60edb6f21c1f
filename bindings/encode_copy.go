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
	"github.com/uncv-go/uncv/internal/codec"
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
	id := parameters.CodecID()
	copied := &copyOut{outHeader: h, next: math.MinInt64}
	var track outTrack = copied
	isSound := parameters.MediaType() == astiav.MediaTypeAudio
	plainText, hasPlainText := plainTextCodecs[h.muxer.Name()]
	isQuickTimeCaptions := id.Name() == "eia_608" && h.muxer.Is(formatMOV)
	switch {
	case isSound && (h.request.AudioCodec != "" || !h.holds(id)):
		return newRecodedOut(h, parameters)
	case id.Name() == "mov_text" && hasPlainText:
		parameters.SetCodecID(plainText)
		av.DropExtraData(parameters)
		track = textOut{copied}
	case !h.holds(id) && !isQuickTimeCaptions:
		return nil, errNoPlace
	}
	if isSound && id.Name() != "opus" {
		// A container that can say so hides what comes before time zero.
		rate := perSecond(uint32(max(parameters.SampleRate(), 1)))
		av.SetSoundDelay(parameters, int(astiav.RescaleQ(max(-h.info.Start, 0), perSecond(h.info.Timescale), rate)))
	}
	// The tag is the old container's. Without one, the muxer chooses its own.
	parameters.SetCodecTag(0)
	return track, h.addStream(perSecond(h.info.Timescale), parameters.Copy, h.copiedSpeakers(parameters))
}

// plainTextCodecs are what timed text becomes in the containers that cannot hold it as it is.
var plainTextCodecs = map[string]astiav.CodecID{
	formatMatroska: astiav.CodecIDSubrip,
	formatWebM:     astiav.CodecIDWebvtt,
}

// transportStreamSound is what a transport stream holds, of which its muxer says nothing.
var transportStreamSound = []string{"aac", "ac3", "eac3", "mp2", "mp3", "opus"}

// holds reports whether the container is known to take a codec.
func (e *encoder) holds(id astiav.CodecID) bool {
	// The muxer says that it takes these, as it does in MP4, and then refuses them.
	if e.muxer.Is(formatMOV) && slices.Contains([]string{"opus", "flac", "truehd"}, id.Name()) {
		return false
	}
	if holds, known := e.muxer.Holds(id); known {
		return holds
	}
	return e.muxer.Is(formatMPEGTS) && slices.Contains(transportStreamSound, id.Name())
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
	if err := cmp.Or(err, w.Close()); err != nil {
		return err
	}
	d := newDecoder(transcode.DecodeRequest{Reader: bytes.NewReader(file.Bytes())})
	defer func() { _ = d.Close() }() // it only frees
	if err := d.open(context.Background()); err != nil {
		return err
	}
	streams := d.format.Streams()
	if len(streams) != 1 || streams[0].CodecParameters().CodecID() == astiav.CodecIDNone {
		return errNoPlace
	}
	if err := streams[0].CodecParameters().Copy(to); err != nil {
		return err
	}
	return restoreChannels(to, d.statedChannels[0])
}

// eachPacket fills the encoder's packet with each sample in turn. Samples of one instant stay together.
func (h *outHeader) eachPacket(p media.Packet, use func() error) error {
	if p.Description != nil && p.Description.Entry != h.info.Descriptions[0].Entry {
		return fmt.Errorf("track %d %w", h.info.ID, codec.ErrCodingChanges)
	}
	count := max(p.Count, 1)
	duration := int64(p.Duration)
	if duration == 1 {
		duration = count
		count = 1
	}
	size := p.Data.Size / count
	if size <= 0 {
		return nil
	}
	for i := range count {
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
		if err := addTrim(h.packet, p.Description); err != nil {
			return err
		}
		if err := use(); err != nil {
			return err
		}
	}
	return nil
}

func (c *copyOut) write(p media.Packet) error {
	if p.Description != nil && !trimsWell(c.stream.CodecParameters().CodecID()) {
		// A little filler at the end is better than a piece cut out before it.
		p.Description = &media.Description{Entry: p.Description.Entry}
	}
	return c.eachPacket(p, func() error {
		// A muxer refuses a time that is not after the one before.
		time := max(c.packet.Pts(), c.next)
		c.packet.SetPts(time)
		c.packet.SetDts(time)
		c.next = time + 1
		c.hideFiller()
		return c.send(perSecond(c.info.Timescale))
	})
}

// hideFiller takes the trim at the packet's end off its duration, which is all that an edit list goes by.
func (c *copyOut) hideFiller() {
	filler := int64(av.TrimOf(c.packet).End())
	if filler <= 0 || !c.holdsEdits() {
		return
	}
	rate := perSecond(uint32(max(c.stream.CodecParameters().SampleRate(), 1)))
	if shown := c.packet.Duration() - astiav.RescaleQ(filler, rate, perSecond(c.info.Timescale)); shown > 0 {
		c.packet.SetDuration(shown)
	}
}

func (c *copyOut) finish() error { return nil }

func (c *copyOut) free() {}
