//go:build cgo

package bindings

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/exif"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/still"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Each packet of an image input is a whole file, whose header says much that the decoder passes over.

// imageHeaders follows those of a track.
type imageHeaders struct {
	// first is that of the first frame, and given that of the frame that is being given.
	first, given *still.Header
	// waiting are those of the frames in the decoder.
	waiting []*still.Header
	// tail is what may follow the last image, and skipped counts the packets that were part of such.
	tail    still.Tail
	skipped int64
}

// isAnimation reports whether the frames share the header of one file.
func (d *decoder) isAnimation() bool { return d.demuxer == "apng" || d.demuxer == "gif" }

func (h *inHeader) hasImageHeaders() bool {
	// FFmpeg may take a JPEG with more images after it for a bare video.
	isImage := h.isImage() || h.isAnimation() || h.demuxer == "mjpeg"
	return isImage && still.Knows(h.info.Coding)
}

// examineImage reads a packet's header, and reports whether the packet is a frame.
func (v *videoIn) examineImage(p *astiav.Packet) (isFrame bool, err error) {
	if !v.hasImageHeaders() {
		return true, nil
	}
	images := &v.images
	file := av.PacketData(p)
	if images.first == nil && v.isAnimation() {
		file = slices.Concat(v.stream.CodecParameters().ExtraData(), file)
	}
	header, err := still.Read(v.info.Coding, file, v.request.Limits)
	if err != nil {
		return false, v.refuseImage(err)
	}
	// In a sequence each file is a frame, whatever the one before it has listed.
	if extras, isTail := images.tail.Takes(file, header); isTail && v.sequence == nil {
		v.holdAll(extras)
		images.skipped++
		return false, nil
	}
	if p.Pts() != astiav.NoPtsValue {
		p.SetPts(p.Pts() - images.skipped*p.Duration())
	}
	for _, w := range header.Warnings {
		v.tellOfImage(w)
	}
	if images.first == nil {
		images.first = header
		images.given = header
		v.holdAll(header.Extras)
		v.handOverMetadata(header.Metadata)
	} else {
		v.examineLaterImage(header)
	}
	images.tail = header.Tail
	images.waiting = append(images.waiting, header)
	return true, nil
}

// holdAll holds things as the file's, which is how every image format has them.
func (d *decoder) holdAll(extras []media.Extra) {
	for _, e := range extras {
		d.hold(e)
	}
}

// refuseImage names the frame. Those before it are good, and the decoder may still hold some.
func (v *videoIn) refuseImage(why error) error {
	if v.sequence != nil {
		why = fmt.Errorf("%s: %w", v.sequence.Name(v.packets), why)
	}
	return cmp.Or(v.decode(nil), why)
}

func (v *videoIn) tellOfImage(w media.Warning) {
	switch {
	case w.Loss:
		v.alters(w.Message)
	case !v.request.PictureOnly:
		v.note("%s", w.Message)
	}
}

// handOverMetadata gives the caller the first image's Exif and XMP.
func (v *videoIn) handOverMetadata(blocks []raster.Metadata) {
	if v.request.Metadata == nil {
		if words := metadataWords(blocks); words != "" {
			v.holdProperty("the Exif or XMP", words)
		}
		return
	}
	for _, block := range blocks {
		v.request.Metadata(media.Item{Type: block.Type, ContentType: block.ContentType}, block.Data)
	}
}

// metadataWords are equal for blocks that mean the same, and empty for those that say nothing.
func metadataWords(blocks []raster.Metadata) string {
	var words []string
	for _, block := range blocks {
		meaning, isKnown := exif.MeaningOf(block)
		switch {
		case !isKnown:
			words = append(words, text.Digest(block.Data))
		case !meaning.IsBlank:
			words = append(words, meaning.Words)
		}
	}
	return strings.Join(words, "; ")
}

// examineLaterImage holds what an image says, where that is not what the first one has said of all.
func (v *videoIn) examineLaterImage(header *still.Header) {
	if v.request.PictureOnly {
		return
	}
	const ofLater = " in later frames"
	first := v.images.first
	if v.isAnimation() {
		// Its frames can only add to the file's header.
		first = &still.Header{}
	}
	if words := metadataWords(header.Metadata); words != metadataWords(first.Metadata) {
		v.holdOfFrame(v.packets, "the Exif or XMP"+ofLater, cmp.Or(words, "none"))
	}
	for _, e := range header.Extras {
		if !slices.Contains(first.Extras, e) {
			v.holdOfFrame(v.packets, e.Name+ofLater, e.Value)
		}
	}
	for _, e := range first.Extras {
		if !slices.ContainsFunc(header.Extras, func(later media.Extra) bool { return later.Name == e.Name }) {
			v.holdOfFrame(v.packets, e.Name+ofLater, "none")
		}
	}
}

// advance moves on to the header of the next frame.
func (i *imageHeaders) advance() {
	if len(i.waiting) > 0 {
		i.given = i.waiting[0]
		i.waiting = slices.Delete(i.waiting, 0, 1)
	}
}

// labellingImage returns the header with the labels of the frame that is being given, or nil.
func (h *inHeader) labellingImage() *still.Header {
	if h.isAnimation() {
		return h.images.first
	}
	return h.images.given
}

// examineDepth warns if the decoder has had no format for the image's values.
func (v *videoIn) examineDepth(layout pixfmt.Layout) {
	if v.images.given == nil {
		return
	}
	if how := v.images.given.Alteration(layout); how != "" {
		v.alters(how)
	}
}

// textsOf returns those of a frame. The decoder's of an image may be only copies of its Exif.
func (h *inHeader) textsOf(frame *astiav.Frame) []media.Tag {
	image := h.images.given
	switch {
	case image == nil:
		return contentTags(frame)
	case image.HasAllTags:
		return slices.Clone(image.Tags)
	default:
		return append(contentTags(frame), image.Tags...)
	}
}

// frameExtras returns a frame's side data, without what has been read from an image's header already.
func (h *inHeader) frameExtras(frame *astiav.Frame) []media.Extra {
	return slices.DeleteFunc(av.FrameExtras(frame), func(e media.Extra) bool {
		isInHeader := e.Name == still.ChromaticitiesName || e.Name == `the side data "EXIF metadata"`
		return isInHeader && h.images.given != nil
	})
}

// labelledBy completes a decoder's labels from an image's header, which may be nil.
func labelledBy(header *still.Header, s av.Stated) av.Stated {
	if header == nil {
		return s
	}
	s.Orientation = header.Orientation
	if header.Colour.Primaries != media.PrimariesUnspecified {
		s.Code.Primaries = header.Colour.Primaries
	}
	if header.Colour.Transfer != media.TransferUnspecified {
		s.Code.Transfer = header.Colour.Transfer
	}
	s.Mastering = cmp.Or(header.Mastering, s.Mastering)
	s.ContentLight = cmp.Or(header.ContentLight, s.ContentLight)
	switch {
	case header.HasInks:
		s.ICCProfile = nil
	case len(header.ICCProfile) > 0:
		s.ICCProfile = header.ICCProfile
	}
	return s
}
