//go:build cgo

package bindings

import (
	"fmt"
	"io"
	"slices"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/bitstream"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/mpegts"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/internal/vvc"
	"github.com/uncv-go/uncv/media"
)

// FFmpeg writes no descriptor for VVC, and before version 7 not its stream type either. This file adds
// both to the tables on their way out, whether the video is copied or encoded.

// describedVVC is what the tables say of a track.
type describedVVC struct {
	mpegts.Descriptors
	// isDerived means that the descriptor has been made from a sequence, and is no longer the input's.
	isDerived bool
}

func (h *outHeader) isVVC() bool { return h.stream.CodecParameters().CodecID().Name() == codecVVC }

// amendingTables returns the writer for the muxer, given that of the output.
func (e *encoder) amendingTables(output io.Writer) io.Writer {
	headers := e.eachHeader()
	if !e.muxer.Is(formatMPEGTS) || !slices.ContainsFunc(headers, (*outHeader).isVVC) {
		return output
	}
	e.tables = mpegts.NewWriter(output)
	for _, h := range headers {
		if h.isVVC() {
			e.tables.Describe(h.stream.Index(), h.vvc.Descriptors)
		}
	}
	return e.tables
}

// startVVC takes over what the input's tables have said of a copied video, or tells of its loss.
func (h *outHeader) startVVC(video *bitstream.Video) error {
	if video.Coding != codecVVC {
		return nil
	}
	before := mpegts.ReadDescriptors(video.Descriptors)
	coding, err := mpegts.CodingOf(video.Sets)
	if coding == nil {
		return err
	}
	if h.muxer.Is(formatMPEGTS) {
		h.vvc.Descriptors = before
		return h.deriveDescriptor(coding)
	}
	if facts := coding.Unmatched(before); len(facts) > 0 {
		h.loss("only a transport stream keeps what the VVC descriptors of track %d add: %s",
			h.info.ID, text.List(facts))
	}
	return nil
}

func (h *outHeader) deriveDescriptor(coding *mpegts.Coding) (err error) {
	p := h.info.Picture()
	before := h.vvc.Descriptor
	if h.vvc.Descriptor, err = coding.Describe(&p.Labels, before); err != nil {
		return err
	}
	h.vvc.isDerived = true
	if before != nil {
		remaining := coding.Contradictions(h.vvc.Descriptor)
		for _, wrong := range coding.Contradictions(before) {
			if !slices.Contains(remaining, wrong) {
				h.note("in the input, %v; the output's descriptor is made anew", wrong)
			}
		}
	}
	h.tellOfUntaggedColour(coding)
	return nil
}

func (h *outHeader) tellOfUntaggedColour(coding *mpegts.Coding) {
	colour := h.info.Picture().Colour
	if colour == nil || *colour == media.UnspecifiedColour() || h.vvc.Descriptor.Colour() != nil {
		return
	}
	cannot := fmt.Sprintf("the VVC video descriptor cannot express the colour %s for video of %d bits",
		mpegts.ColourInWords(*colour), coding.Bits)
	if u := coding.Usability; u != nil && u.Colour != nil && *u.Colour == *colour {
		h.note("%s; the bitstream still states it", cannot)
		return
	}
	h.lossOf(h.info.ID, string(labels.NameColour), "%s, so it is dropped", cannot)
}

// readyVVC readies the encoder's packet, and the tables, if the packet is of VVC for a transport stream.
func (h *outHeader) readyVVC() error {
	if h.tables == nil || !h.isVVC() {
		return nil
	}
	units, _ := bitstream.AnnexB.Split(av.PacketData(h.packet)) // any bytes can be split at start codes
	if err := h.followSequence(units); err != nil {
		return err
	}
	delimiter := vvc.Delimiter(units)
	if delimiter == nil {
		return nil
	}
	framed, _ := bitstream.AnnexB.Join([][]byte{delimiter}) // and joined
	return av.Prepend(h.packet, framed)
}

// followSequence keeps the descriptor true of any sequence that starts in some units.
func (h *outHeader) followSequence(units [][]byte) error {
	coding, err := mpegts.CodingOf(units)
	if coding == nil {
		return err
	}
	if !h.vvc.isDerived {
		if err := h.deriveDescriptor(coding); err != nil {
			return err
		}
	}
	h.vvc.Descriptor = coding.Widened(h.vvc.Descriptor)
	h.tables.Describe(h.stream.Index(), h.vvc.Descriptors)
	for _, wrong := range coding.Contradictions(h.vvc.Descriptor) {
		if !wrong.IsLoose {
			h.note("in the output, %v", wrong)
		}
	}
	return nil
}
