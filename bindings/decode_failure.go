//go:build cgo

package bindings

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// An input that is valid, and that FFmpeg cannot read, is unsupported. Only damage makes one malformed.

// admission matches the words in which FFmpeg owns up to a lack, although its error code blames the input.
var admission = regexp.MustCompile(
	`(?i)unsupported|unimplemented|not (yet |currently )?(supported|implemented)|experimental|encrypted`)

// blame returns the kind of one of FFmpeg's errors, and the error with the name of any missing feature.
// Its mere words count only at the start of an input: damage further on often looks like an unknown feature.
func blame(err error, atStart bool) (kind, cause error) {
	feature, _ := av.TakeMissingFeature()
	switch {
	case feature != "":
		return media.ErrUnsupported, fmt.Errorf("FFmpeg %s lacks a feature: %s", Version(), feature)
	case av.IsLack(err), atStart && admission.MatchString(err.Error()):
		return media.ErrUnsupported, err
	default:
		return media.ErrMalformed, err
	}
}

// tellOfMissingFeature passes on that FFmpeg has met something that it cannot read, and has gone on without it.
func (d *decoder) tellOfMissingFeature() {
	feature, ofDecoder := av.TakeMissingFeature()
	switch {
	case feature == "":
	case ofDecoder:
		d.lossOf(0, media.SubjectValues,
			"FFmpeg %s decodes the input without a feature that it lacks: %s", Version(), feature)
	default:
		d.note("FFmpeg %s reads the container without a feature that it lacks: %s", Version(), feature)
	}
}

// whyUnopened explains an error of the demuxer in a file's header.
func (d *decoder) whyUnopened(err error) error {
	if errors.Is(err, media.ErrLimit) {
		return err
	}
	err = explain(err, d.io)
	if d.readerFailed() {
		return err
	}
	if cut := d.checkLength(); cut != nil {
		return cut
	}
	kind, cause := blame(err, true)
	return fmt.Errorf("%w: it cannot be opened as %s: %w", kind, d.demuxer, cause)
}

const commonEncryption = "Common Encryption"

// encryptedEntries are the sample entries of encrypted tracks, with the names of their schemes.
var encryptedEntries = map[string]string{
	"encv": commonEncryption, "enca": commonEncryption,
	"drmi": "FairPlay", "drms": "FairPlay",
	"aavd": "Audible",
}

// checkEncryption refuses a stream whose header says that it is encrypted. FFmpeg would decode it as if it were not.
func (d *decoder) checkEncryption(s *astiav.Stream) error {
	if scheme := encryptedEntries[codecTagOf(s)]; scheme != "" {
		return d.encrypted(s, scheme)
	}
	if slices.Contains(d.inventory.matroska.Encrypted, s.Index()) || streamTag(s, "enc_key_id") != "" {
		return d.encrypted(s, "Matroska's content encryption")
	}
	if tagIndex(d.movie.Tags, "encryption") >= 0 && d.demuxer == "asf" {
		return d.encrypted(s, "Windows Media DRM")
	}
	return nil
}

// checkCoding refuses video or sound whose tag means nothing to FFmpeg.
func checkCoding(s *astiav.Stream) error {
	isMedia := mediaTypeOf(s) == astiav.MediaTypeVideo || mediaTypeOf(s) == astiav.MediaTypeAudio
	if isMedia && s.CodecParameters().CodecID() == astiav.CodecIDNone {
		return fmt.Errorf("%w: FFmpeg %s has no decoder for the coding %q",
			media.ErrUnsupported, Version(), codecTagOf(s))
	}
	return nil
}

func (d *decoder) encrypted(s *astiav.Stream, scheme string) error {
	return fmt.Errorf("%w: track %d is encrypted (%s)", media.ErrUnsupported, d.idOf(s), scheme)
}

var (
	errConcealed = errors.New("part of it is damaged or missing")
	errNoImage   = errors.New("it does not hold exactly one image")
)

// checkFrame refuses a frame that the decoder has given although something is wrong.
func (h *inHeader) checkFrame(frame *astiav.Frame) error {
	switch {
	case av.Damaged(frame):
		return errConcealed
	case h.sequence != nil && frame.Pts() != h.decoded:
		// A sequence's times count its files.
		return errNoImage
	default:
		return nil
	}
}

// checkProgress is called when the decoder has no more to give, for now or for good.
// By then every file of a sequence must have given its frame.
func (h *inHeader) checkProgress(dry error) error {
	hasEnded := errors.Is(dry, astiav.ErrEof) && errors.Is(h.exhausted, io.EOF)
	if hasEnded && h.sequence != nil && h.decoded < h.sequence.read {
		return h.damaged(h.decoded, media.ErrMalformed, errNoImage)
	}
	return nil
}

// whyUndecodable explains an error of the track's decoder.
func (h *inHeader) whyUndecodable(err error) error {
	err = explain(err, nil)
	if over := h.overLimit(err); over != nil {
		return over
	}
	// Each image is an input of its own.
	atStart := h.decoded == 0 || h.isImage()
	if atStart && h.earlierLog != "" {
		err = fmt.Errorf("%s: %w", h.earlierLog, err)
	}
	kind, cause := blame(err, atStart)
	return h.damaged(h.decoded, kind, cause)
}

// damaged returns the error, of a kind, for a frame of the track that cannot be decoded.
func (h *inHeader) damaged(frame int64, kind, cause error) error {
	place := fmt.Sprintf("frame %d", frame)
	switch {
	case h.info.Handler == media.HandlerSound:
		place += fmt.Sprintf(" of sound track %d", h.info.ID)
	case h.sequence != nil:
		place += " in " + h.sequence.Name(frame)
	}
	return fmt.Errorf("%w: %s (%s) cannot be decoded: %w", kind, place, h.info.Coding, cause)
}
