package entry

import (
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// SoundCodec is a kind of compressed sound. Zero is any that is not listed.
type SoundCodec uint8

// The codecs.
const (
	AAC SoundCodec = iota + 1
	MP3
	AC3
	EAC3
	ALAC
	FLAC
	Opus
)

// CodedSound is what a decoder needs to know of a sample entry.
type CodedSound struct {
	Codec          SoundCodec
	Rate, Channels int
	// Configuration is the codec's own structure, without the box around it. It is nil if there is none.
	Configuration []byte
}

// ReadCodedSound decodes the entry of compressed sound. One that is damaged has no codec.
func ReadCodedSound(b media.Box) CodedSound {
	n := box.Parse(b)
	h := readSoundHeader(n)
	boxes := n.Children(h.size)
	// QuickTime wraps the box that configures the decoder.
	if boxes.Has("wave") {
		boxes = boxes.Take("wave").Children(0)
	}
	s := CodedSound{Rate: int(h.rate), Channels: h.channels}
	switch b.Type {
	case "mp4a":
		s.Codec, s.Configuration = readDescriptors(boxes.Need("esds").ReadFull(0))
	case ".mp3", "ms\x00\x55":
		s.Codec = MP3
	case "ac-3":
		s.Codec = AC3
	case "ec-3":
		s.Codec = EAC3
	case "alac":
		s.Codec = ALAC
		s.Configuration = restOf(boxes.Need("alac").ReadFull(0), 0)
	case "fLaC":
		s.Codec = FLAC
		s.Configuration = restOf(boxes.Need("dfLa").ReadFull(0), 0)
	case "Opus":
		const fixedFields = 11
		s.Codec = Opus
		s.Configuration = restOf(boxes.Need("dOps").Read(), fixedFields)
	}
	if n.Err() != nil {
		return CodedSound{}
	}
	return s
}

// restOf returns all that is left to read, which must be at least so many bytes.
func restOf(r *box.Reader, least int) []byte { return r.Bytes(max(r.Len(), least)) }

// readDescriptors finds the codec and its configuration in the nested descriptors of an esds box (ISO/IEC 14496-1).
func readDescriptors(r *box.Reader) (SoundCodec, []byte) {
	const hasDependency, hasURL, hasClock = 0x80, 0x40, 0x20
	descriptorSize(r)
	r.U16() // the stream's ID
	flags := r.U8()
	if flags&hasDependency != 0 {
		r.U16()
	}
	if flags&hasURL != 0 {
		r.Bytes(int(r.U8()))
	}
	if flags&hasClock != 0 {
		r.U16()
	}
	descriptorSize(r)
	objectType := r.U8()
	r.Bytes(12) // the stream's type, its buffer and its bit rates
	switch objectType {
	case 0x40, 0x66, 0x67, 0x68:
		return AAC, r.Bytes(descriptorSize(r))
	case 0x69, 0x6B:
		return MP3, nil
	default:
		return 0, nil
	}
}

// descriptorSize reads the tag that starts a descriptor, and then its size, which has 7 bits in each of up to 4 bytes.
func descriptorSize(r *box.Reader) (size int) {
	const goesOn = 0x80
	r.U8()
	for range 4 {
		b := r.U8()
		size = size<<7 | int(b&^goesOn)
		if b&goesOn == 0 {
			break
		}
	}
	return size
}
