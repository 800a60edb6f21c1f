// Package nut writes the headers of a NUT file that has one track of video. NUT is
// FFmpeg's own container. It says little of a picture, but takes frames of any size.
package nut

import (
	"encoding/binary"
	"image"
	"slices"
	"strconv"

	"github.com/uncv-go/uncv/internal/crc"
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
	indexCode     = 0x4E58DD672F23E64E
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
	return append(syncpoint(time), withChecksum(frame)...)
}

// Frame is where a [FrameHead] is in the file, and the time that it states.
type Frame struct{ Offset, Time int64 }

// Trailer returns what ends a file: an index of its frames. end is where and when the last one ends.
func Trailer(frames []Frame, end Frame) []byte {
	// An entry is about the frame before a point to seek to, so there is one more of those.
	index := numbers(end.Time, int64(len(frames)+1))
	const offsetUnit = 16
	var offset int64
	for _, f := range append(slices.Clone(frames), end) {
		index = append(index, numbers(f.Offset/offsetUnit-offset)...)
		offset = f.Offset / offsetUnit
	}
	// These say that the next point follows a key frame, and that only the one after it does.
	const next, nextButOne = 1, 5
	marker := int64(nextButOne)
	time := int64(-1)
	for _, f := range frames {
		step := max(f.Time-time, 1)
		index = append(index, numbers(marker, step)...)
		marker = next
		time += step
	}
	// The index ends with its own size, by which a reader finds it.
	size := len(packet(indexCode, index, make([]byte, 8)))
	index = binary.BigEndian.AppendUint64(index, uint64(size))
	return append(syncpoint(end.Time), packet(indexCode, index)...)
}

// syncpoint returns a point to seek to.
func syncpoint(time int64) []byte { return packet(syncpointCode, numbers(time, 0)) }

// packet frames a header.
func packet(code uint64, parts ...[]byte) []byte {
	payload := withChecksum(slices.Concat(parts...))
	head := append(binary.BigEndian.AppendUint64(nil, code), numbers(int64(len(payload)))...)
	const longestUnchecked = 4096
	if len(payload) > longestUnchecked {
		head = withChecksum(head)
	}
	return append(head, payload...)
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

// withChecksum appends a CRC that starts from zero.
func withChecksum(data []byte) []byte { return binary.BigEndian.AppendUint32(data, crc.Sum(0, data)) }
