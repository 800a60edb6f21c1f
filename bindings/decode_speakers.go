//go:build cgo

package bindings

import (
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/speaker"
	"github.com/uncv-go/uncv/media"
)

// rememberChannels notes what the container calls each stream's channels. Looking
// into the streams replaces that by the bitstream's word, even where it has none.
func (d *decoder) rememberChannels() {
	d.statedChannels = map[int][]av.Channel{}
	for _, s := range d.format.Streams() {
		d.statedChannels[s.Index()] = av.ParameterChannels(s.CodecParameters())
	}
}

// restoreChannels gives parameters the container's names for their channels back, unless the bitstream has its own.
func restoreChannels(parameters *astiav.CodecParameters, stated []av.Channel) error {
	count := av.ReadCodedSound(parameters).Channels
	inBitstream := count > 2 && av.ParameterChannels(parameters) != nil
	if count == 0 || len(stated) != count || inBitstream {
		return nil
	}
	if mask, order := maskOf(positionsOf(stated)); mask != 0 && slices.IsSorted(order) {
		av.SetMask(parameters, mask)
		return nil
	}
	return av.SetChannels(parameters, stated)
}

// speakers returns the positions of a track's channels, given their number and what its decoder calls them.
func (h *inHeader) speakers(count int, decoded []av.Channel) []media.Speaker {
	list := h.reconcileSpeakers(h.info.ID, soundLabels{
		codec:   h.stream.CodecParameters().CodecID(),
		count:   count,
		decoded: decoded,
		stated:  h.statedChannels[h.stream.Index()],
	})
	// Other programs copy the tag even when they remix, so it never overrules.
	if tagged := parseSpeakers(h.private[speakersTag]); len(tagged) == count {
		list, _ = speaker.Reconcile(list, tagged)
	}
	return list
}

// soundLabels is all that FFmpeg knows of a track's speakers.
type soundLabels struct {
	codec astiav.CodecID
	count int
	// decoded is the decoder's word, and stated the container's.
	decoded, stated []av.Channel
}

// reconcileSpeakers returns the positions of the decoded channels, and warns of what they leave out.
func (w warner) reconcileSpeakers(track media.TrackID, l soundLabels) []media.Speaker {
	if slices.ContainsFunc(slices.Concat(l.decoded, l.stated), hasNoPosition) {
		w.lossOf(track, media.SubjectSpeakers,
			"sound track %d has channels that are not speakers, as in ambisonics, and their labels are dropped", track)
	}
	bitstream := positionsOf(l.decoded)
	container := positionsOf(l.stated)
	if len(bitstream) != l.count {
		bitstream = nil
	}
	if len(container) != l.count {
		return bitstream
	}
	if keepsStoredOrder(l.codec) {
		return container
	}
	if bitstream == nil && l.count > 2 {
		// The container lists the channels as they are coded, but a decoder gives them in FFmpeg's order.
		_, order := maskOf(container)
		container = reordered(container, order)
		w.note("only the container names the speakers of sound track %d; its channels are taken to be %v",
			track, container)
	}
	list, conflict := speaker.Reconcile(bitstream, container)
	if conflict {
		w.lossOf(track, media.SubjectSpeakers,
			"the container gives sound track %d the speakers %v, but its bitstream says %v, which is kept",
			track, container, bitstream)
	}
	return list
}

// frameSpeakers returns the positions of the first frame's channels or, without a frame, the stream's.
func (h *inHeader) frameSpeakers(count int) []media.Speaker {
	if len(h.frames) > 0 {
		return h.speakers(count, av.FrameChannels(h.frames[0]))
	}
	return h.speakers(count, av.ParameterChannels(h.stream.CodecParameters()))
}

// codedSound returns what a stream's parameters say, with all that is known of its speakers.
func (h *inHeader) codedSound() av.CodedSound {
	coded := av.ReadCodedSound(h.stream.CodecParameters())
	list := h.frameSpeakers(coded.Channels)
	mask, order := maskOf(list)
	coded.Mask = mask
	if mask == 0 || !slices.IsSorted(order) {
		coded.Mask = 0
		coded.Order = channelsOf(list)
	}
	return coded
}
