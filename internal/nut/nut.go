// Package nut writes the headers of a NUT file that has one track of video. NUT is
// FFmpeg's own container. It says little of a picture, but takes frames of any size.
package nut

import (
	"encoding/binary"
	"hash/crc32"
	"image"
	"math"
	"math/bits"
	"slices"
	"strconv"

	"github.com/uncv-go/uncv/media"
)

// Video describes the track.
type Video struct {
	// Tag names the pixel format of raw video, or a codec.
	Tag  media.FourCC
	Size image.Point
	// Aspect is zero if it is not known.
	Aspect    media.Rational
	Timescale uint32
	Rate      media.Rational
}

// The codes that start each kind of header.
const (
	mainCode      = 0x4E4D7A561F5F04AD
	streamCode    = 0x4E5311405BF2F9DB
	infoCode      = 0x4E49AB68B596BA78
	syncpointCode = 0x4E4BE4ADEECA4569
)

// Header returns all that comes before the first frame.
func Header(v Video) []byte {
	const (
		version, streams, timeBases = 3, 1, 1
		syncpointDistance           = 1 << 15
		// Each frame is a key frame, and states its time and its size, with a checksum.
		frameFlags = 1 | 8 | 32 | 64
		// All 255 codes of a frame mean the same: these six fields, of which the second multiplies its size.
		fields, codes = 6, 255
		video         = 0
	)
	aspect := v.Aspect.Reduced()
	if aspect.Num == 0 {
		aspect = media.Rational{}
	}
	return slices.Concat(
		[]byte("nut/multimedia container\x00"),
		packet(mainCode,
			numbers(version, streams, syncpointDistance, timeBases, 1, int64(v.Timescale)),
			numbers(frameFlags, fields, 0, 1, 0, 0, 0, codes),
			numbers(0)), // no bytes are left out of frames
		packet(streamCode,
			numbers(0, video),
			text(string(v.Tag)),
			numbers(0, timeBits, int64(v.Timescale)), // the time base, and how times are coded
			numbers(0, 0, 0),                         // no delay, no flags, nothing for the codec
			numbers(int64(v.Size.X), int64(v.Size.Y), aspect.Num, aspect.Den, 0)),
		rateInfo(v.Rate),
	)
}

// rateInfo states the rate in the tag that FFmpeg takes it from.
func rateInfo(rate media.Rational) []byte {
	const (
		firstStream, oneTag = 1, 1
		// This is -1 in NUT's signed numbers.
		isText = 2
	)
	value := strconv.FormatInt(rate.Num, 10) + "/" + strconv.FormatInt(rate.Den, 10)
	return packet(infoCode, numbers(firstStream, 0, 0, 0, oneTag), text("r_frame_rate"), numbers(isText), text(value))
}

// timeBits is the width of a time that is relative to the last. Adding 1<<timeBits marks one that is not.
const timeBits = 7

// FrameHeadSize is the bytes of every [FrameHead].
const FrameHeadSize = 8 + numberSize + 2*numberSize + checksumSize + 1 + 2*numberSize + checksumSize

// FrameHead returns what comes before a frame: a point to seek to, and its time and size.
func FrameHead(time, size int64) []byte {
	const frameCode = 0
	frame := append([]byte{frameCode}, numbers(time+1<<timeBits, size)...)
	return append(packet(syncpointCode, numbers(time, 0)), withChecksum(frame)...)
}

// packet frames a header of less than 4096 bytes.
func packet(code uint64, parts ...[]byte) []byte {
	payload := withChecksum(slices.Concat(parts...))
	return slices.Concat(binary.BigEndian.AppendUint64(nil, code), numbers(int64(len(payload))), payload)
}

// numberSize is the bytes that every number takes here, so that the size of a header never depends on its values.
const numberSize = 9

// numbers encodes some, each in groups of 7 bits. The top bit of a byte says that another follows.
func numbers(values ...int64) (encoded []byte) {
	const goesOn = 0x80
	for _, value := range values {
		for shift := 7 * (numberSize - 1); shift > 0; shift -= 7 {
			encoded = append(encoded, goesOn|byte(value>>shift))
		}
		encoded = append(encoded, byte(value)&^goesOn)
	}
	return encoded
}

func text(s string) []byte { return append(numbers(int64(len(s))), s...) }

const checksumSize = 4

// withChecksum appends a CRC that starts from zero and takes each byte's top bit first.
func withChecksum(data []byte) []byte {
	// The library's CRC has the same polynomial, but takes the low bit first and inverts the result.
	mirrored := make([]byte, len(data))
	for i, b := range data {
		mirrored[i] = bits.Reverse8(b)
	}
	sum := ^crc32.Update(math.MaxUint32, crc32.IEEETable, mirrored)
	return binary.BigEndian.AppendUint32(data, bits.Reverse32(sum))
}
