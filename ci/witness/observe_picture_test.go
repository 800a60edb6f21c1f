//go:build cgo

package witness

import (
	"crypto/md5"
	"encoding/binary"
	"fmt"
	"regexp"
	"slices"
	"strconv"
)

// frame is one decoded frame.
type frame struct {
	time float64
	// number is the frame's place in the scene, as its bars say.
	number int
	// luma and chroma are MD5s of the values widened to 16 bits, so that a deeper format gives the same.
	luma, chroma [md5.Size]byte
	// fieldContrast is how much bluer the odd rows of chroma are than the even ones, as a part of the range.
	fieldContrast float64
}

// plane is values widened to 16 bits.
type plane struct {
	width, height int
	values        []uint16
}

var planarFormat = regexp.MustCompile(`^yuvj?(4[24][024])p(?:(\d+)le)?$`)

// format returns the picture's chroma subsampling and depth.
func (o *observation) format() (subsampling string, depth int) {
	if o.picture.PixelFormat == "uyvy422" {
		return "422", 8
	}
	parts := planarFormat.FindStringSubmatch(o.picture.PixelFormat)
	if parts == nil {
		return "", 0
	}
	depth, _ = strconv.Atoi(parts[2])
	return parts[1], max(depth, 8)
}

func (o *observation) readFrames(raw []byte, r rate) ([]frame, error) {
	subsampling, depth := o.format()
	if depth == 0 {
		return nil, fmt.Errorf("the pixel format is %q", o.picture.PixelFormat)
	}
	luma := plane{width: o.picture.Width, height: o.picture.Height}
	chroma := luma
	if subsampling != "444" {
		chroma.width /= 2
	}
	if subsampling == "420" {
		chroma.height /= 2
	}
	values := widen(raw, depth)
	lumaSize := luma.width * luma.height
	size := lumaSize + 2*chroma.width*chroma.height
	probed := o.probe.framesOf(o.picture)
	if len(values) != size*len(probed) {
		return nil, fmt.Errorf("ffprobe sees %d frames and ffmpeg %d", len(probed), len(values)/size)
	}
	var frames []frame
	for i, time := range o.frameTimes(probed, r) {
		planes := values[i*size:][:size]
		if o.picture.PixelFormat == "uyvy422" {
			planes = unpackUYVY(planes)
		}
		luma.values = planes[:lumaSize]
		chroma.values = planes[lumaSize:]
		frames = append(frames, frame{time, luma.number(), luma.digest(), chroma.digest(), chroma.fieldContrast()})
	}
	return frames, nil
}

// frameTimes returns when each frame is shown. Frames that lack a time lie next to one that has it.
func (o *observation) frameTimes(probed []probedFrame, r rate) []float64 {
	tick := fraction(o.picture.TimeBase)
	following := 0.0
	if first := slices.IndexFunc(probed, func(f probedFrame) bool { return f.Time != nil }); first >= 0 {
		following = probed[first].timeOr(0, tick) - r.seconds(first)
	}
	var times []float64
	for i, f := range probed {
		times = append(times, f.timeOr(following, tick))
		following = times[i] + r.seconds(1)
	}
	return times
}

func widen(raw []byte, depth int) []uint16 {
	size := (depth + 7) / 8
	values := make([]uint16, len(raw)/size)
	for i := range values {
		if size == 1 {
			values[i] = uint16(raw[i]) << 8
		} else {
			values[i] = binary.LittleEndian.Uint16(raw[2*i:]) << (16 - depth)
		}
	}
	return values
}

func unpackUYVY(packed []uint16) []uint16 {
	var y, cb, cr []uint16
	for pair := range slices.Chunk(packed, 4) {
		y = append(y, pair[1], pair[3])
		cb = append(cb, pair[0])
		cr = append(cr, pair[2])
	}
	return slices.Concat(y, cb, cr)
}

func (p plane) digest() [md5.Size]byte {
	data, _ := binary.Append(nil, binary.LittleEndian, p.values) // it cannot fail for this type
	return md5.Sum(data)
}

// mean returns the mean of a row's values between two columns, as a part of the range.
func (p plane) mean(row, from, to int) float64 {
	sum := 0.0
	for _, value := range p.values[row*p.width:][from:to] {
		sum += float64(value)
	}
	return sum / float64(to-from) / (1 << 16)
}

func (p plane) number() int {
	number := 0
	for bar := range numberBars {
		middle := (2*bar + 1) * p.width / (2 * numberBars)
		if p.mean(p.height/4, middle-2, middle+2) > 0.5 {
			number |= 1 << bar
		}
	}
	return number
}

func (p plane) fieldContrast() float64 {
	sum := 0.0
	for row := 0; row+1 < p.height; row += 2 {
		sum += p.mean(row+1, 0, p.width) - p.mean(row, 0, p.width)
	}
	return sum / float64(p.height/2)
}
