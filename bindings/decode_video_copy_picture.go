//go:build cgo

package bindings

import (
	"crypto/sha256"
	"fmt"
	"image"
	"io"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// describePicture finds what the frames of a copied video would decode to. Only a decoder shows all
// the labels in a bitstream, so the first frame is decoded if that can be done. VVC is read without one.
func (v *codedVideoIn) describePicture() (*media.Picture, error) {
	frame := astiav.AllocFrame()
	defer frame.Free()
	isVVC := v.video.Coding == codecVVC
	isDecoded := !isVVC && v.decodeFirstFrame(frame)
	err := v.calls.cancelled()
	switch {
	case err != nil:
	case isVVC:
		err = v.describeVVC(frame)
	case !isDecoded:
		err = v.describeByParameters(frame)
	}
	if err != nil {
		return nil, err
	}
	v.video.PixelFormat = int(frame.PixelFormat())
	if err := v.request.Limits.Check(media.LimitPixels, int64(frame.Width())*int64(frame.Height())); err != nil {
		return nil, err
	}

	// No value is going to be touched, so what describing says of those is not true here.
	unheard := newWarner(nil)
	alone := describer{coding: v.info.Coding, container: undeclared(), probed: av.Unstated()}
	own, err := alone.describe(frame, unheard)
	if err != nil {
		return nil, err
	}
	v.video.Labels = own.Picture.Labels
	if isDecoded && v.syntax == nil {
		v.digestFirstFrame(frame, &alone)
	}

	settled, err := v.describer.describe(frame, v.warnerOfLabels())
	if err != nil {
		return nil, err
	}
	v.info.Conflicts = v.describer.conflicts
	return settled.Picture, nil
}

// warnerOfLabels passes on the losses and the conflicts that describing a frame finds.
func (v *codedVideoIn) warnerOfLabels() warner {
	return newWarner(func(w media.Warning) {
		if w.Loss || slices.Contains(v.describer.conflicts, w.Message) {
			v.say(w)
		}
	})
}

// decodeFirstFrame reports whether it has filled a frame. The decoder is told no label, so that the
// frame has only the bitstream's. It also finds the rate and the timecode that the bitstream states.
func (v *codedVideoIn) decodeFirstFrame(frame *astiav.Frame) bool {
	// A failure only means that less is known.
	defer av.TakeLog()
	defer av.TakeMissingFeature()
	stated := v.stream.CodecParameters()
	parameters := astiav.AllocCodecParameters()
	defer parameters.Free()
	err := av.WriteCodedVideo(parameters, &v.video, image.Pt(stated.Width(), stated.Height()))
	if err == nil {
		v.codec, err = openDecoder(parameters, v.stream.TimeBase(), v.lenientOptions())
	}
	if err != nil {
		return false
	}
	defer func() {
		// With a decoder, the side data of packets would count as passed on.
		if v.calls.cancelled() == nil {
			v.codec.Free()
			v.codec = nil
		}
	}()
	if v.spare == nil {
		v.spare = astiav.AllocFrame()
	}
	for _, p := range append(slices.Clone(v.early), nil) {
		err := v.calls.run(func() error {
			_ = v.codec.SendPacket(p) // a frame that refers to some before the start may fail
			return v.codec.ReceiveFrame(v.spare)
		})
		if err == nil {
			frame.Unref()
			frame.MoveRef(v.spare)
			v.takeRateOfBitstream()
			v.hasOwnRate = v.statesRate()
			v.tellOfGuessedRate()
			v.startTimecode(frame)
			return true
		}
	}
	return false
}

// describeByParameters makes an empty frame say what FFmpeg knows of the stream without a decoder.
func (v *codedVideoIn) describeByParameters(frame *astiav.Frame) error {
	parameters := v.stream.CodecParameters()
	if parameters.Width() < 1 || parameters.Height() < 1 {
		return fmt.Errorf("%w: the size of the %s video cannot be found", media.ErrMalformed, v.info.Coding)
	}
	frame.SetWidth(parameters.Width())
	frame.SetHeight(parameters.Height())
	frame.SetPixelFormat(parameters.PixelFormat())
	if parameters.PixelFormat() == astiav.PixelFormatNone {
		// This one gives every label a meaning.
		frame.SetPixelFormat(astiav.PixelFormatYuv420P)
	}
	return nil
}

// digestFirstFrame keeps what shows that a codec's header means the same in two containers.
func (v *codedVideoIn) digestFirstFrame(frame *astiav.Frame, described *describer) {
	data, err := v.bytes.read(frame, described.description.Picture, described.format)
	digest := sha256.New()
	if err == nil {
		_, err = io.Copy(digest, io.NewSectionReader(&data, 0, data.Size))
	}
	if err == nil {
		v.video.FirstFrame = digest.Sum(nil)
	}
}
