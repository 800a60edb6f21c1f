// Package bitstream is what it takes to move coded video between containers without decoding it:
// the framing of NAL units, parameter sets, and the order in which frames are shown.
package bitstream

import (
	"bytes"
	"encoding/json"
	"slices"

	"github.com/uncv-go/uncv/media"
)

// entryType marks a sample entry that holds a [Video].
const entryType = "avcv"

// Video is all that a muxer, or a comparison, needs to know of coded frames beside their picture.
type Video struct {
	// Coding is FFmpeg's name for the codec, and Tag the container's four characters for it.
	Coding string
	Tag    uint32
	// These are FFmpeg's numbers, which some muxers store.
	PixelFormat, Bits, RawBits, Profile, Level int
	BitRate                                    int64
	// Reorders means that the codec may store frames in another order than they are shown in.
	// Delay is by how many frames the bitstream says that it does.
	Reorders bool
	Delay    int

	// Header is the codec's header, as the container has it.
	Header []byte
	// Framing, Sets and Preamble are only for the codecs of NAL units. Sets are those in force
	// once the frame has been read. Preamble is the other units of the header, such as SEI.
	Framing  Framing
	Sets     Sets
	Preamble [][]byte

	// Labels are those that the bitstream itself states.
	Labels media.Labels
	// FirstFrame is a digest of the first decoded frame, if there is a decoder.
	FirstFrame []byte
	// Descriptors are those of VVC in a transport stream.
	Descriptors []byte
}

// Entry returns the sample entry that carries the video through the pipeline.
func (v *Video) Entry() (*media.Box, error) {
	payload, err := json.Marshal(v)
	return &media.Box{Type: entryType, Payload: payload}, err
}

// IsCoded reports whether a description is of frames that are still coded. Its picture is what they would decode to.
func IsCoded(d *media.Description) bool { return d.Entry != nil && d.Entry.Type == entryType }

// VideoOf returns what a description for which [IsCoded] is true carries.
func VideoOf(d *media.Description) (*Video, error) {
	v := new(Video)
	return v, json.Unmarshal(d.Entry.Payload, v)
}

// Content returns the parts of a frame that are the same in every container. It leaves out
// delimiters, and the headers that one container has in its frames and another beside them.
// preambles are the units that count as such headers, apart from parameter sets.
func (v *Video) Content(frame []byte, preambles [][]byte) ([][]byte, error) {
	const temporalDelimiter = "\x12\x00"
	syntax := SyntaxOf(v.Coding)
	switch {
	case v.Coding == "av1":
		return [][]byte{bytes.TrimPrefix(frame, []byte(temporalDelimiter))}, nil
	case v.RepeatsHeader():
		return [][]byte{bytes.TrimPrefix(frame, v.Header)}, nil
	case syntax == nil:
		return [][]byte{frame}, nil
	}
	units, err := v.Framing.Split(frame)
	return slices.DeleteFunc(units, func(unit []byte) bool {
		return syntax.IsDelimiter(unit) || syntax.IsSet(unit) || containsUnit(preambles, unit)
	}), err
}

// RepeatsHeader reports whether a container without a place for the header has it before each key frame, as it is.
func (v *Video) RepeatsHeader() bool { return v.Coding == "mpeg4" }

func containsUnit(units [][]byte, unit []byte) bool {
	return slices.ContainsFunc(units, func(other []byte) bool { return bytes.Equal(other, unit) })
}
