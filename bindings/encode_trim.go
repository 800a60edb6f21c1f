//go:build cgo

package bindings

import (
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// endTrimmer passes on packets of sound one late, so as to know the last. MP4 tells of the
// filler in that one by a shorter duration, while a decoder needs a trim.
type endTrimmer struct {
	*outHeader
	// rate is the instants in a second.
	rate uint32
	// use takes the encoder's packet.
	use  func() error
	held *astiav.Packet
	// usual is the latest duration that two packets in a row have had, and previous that of the last one used.
	usual, previous int64
}

// endsByDuration reports whether a track is sound whose last packet may be shorter than it decodes to.
func (h *outHeader) endsByDuration(codec astiav.CodecID) bool {
	isFromBoxes := h.info.EditsIgnored || h.info.Descriptions[0].Entry.Type != codedSoundType
	// The packets of Vorbis vary in duration anyway.
	return h.info.Handler == media.HandlerSound && isFromBoxes && codec != astiav.CodecIDVorbis
}

// trimsWell reports whether FFmpeg applies a codec's trims in Matroska to the right packet, and not to the one before.
func trimsWell(codec astiav.CodecID) bool {
	return slices.Contains([]string{"aac", "opus", "vorbis"}, codec.Name())
}

// put keeps the encoder's packet, and passes on the one that was kept before.
func (t *endTrimmer) put() error {
	if t.held == nil {
		t.held = t.packet
		t.packet = astiav.AllocPacket()
		return nil
	}
	t.held, t.packet = t.packet, t.held
	if t.packet.Duration() == t.previous {
		t.usual = t.previous
	}
	t.previous = t.packet.Duration()
	return t.use()
}

// finish passes on the last packet. A nil trimmer has none.
func (t *endTrimmer) finish() error {
	if t == nil || t.held == nil {
		return nil
	}
	t.held, t.packet = t.packet, t.held
	filler := t.usual - t.packet.Duration()
	if filler > 0 && av.TrimOf(t.packet) == nil {
		instants := astiav.RescaleQ(filler, perSecond(t.info.Timescale), perSecond(t.rate))
		if err := av.TrimEnd(int(instants)).AddTo(t.packet); err != nil {
			return err
		}
		// The trim is taken off the packet's whole duration.
		t.packet.SetDuration(t.usual)
	}
	return t.use()
}

func (t *endTrimmer) free() {
	if t != nil && t.held != nil {
		t.held.Free()
	}
}

// addTrim gives a packet the trim that its description carries, if any.
func addTrim(p *astiav.Packet, d *media.Description) error {
	if d == nil {
		return nil
	}
	for _, group := range d.Groups {
		if group.Type == trimGroup {
			return av.Trim(group.Entry).AddTo(p)
		}
	}
	return nil
}
