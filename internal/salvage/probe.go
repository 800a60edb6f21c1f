package salvage

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// probe judges by their look whether bytes without an index are nothing but
// frames. Whatever lies between frames starts exactly where the next frame was
// expected, and neighbouring values of sound are not alike as those of a picture are.
type probe struct {
	// picture has no labels, so that its rows are read as they are stored.
	picture   *media.Picture
	data      media.Data
	frameSize int64
	unpacker  frame.Unpacker
	// signals turns any values into floats, with white at 1.
	signals *convert.Chain
	buffer  native.Buffer
}

func newProbe(p *media.Picture, data media.Data) (*probe, error) {
	geometry, err := p.Layout.Geometry(p.Width, p.Height)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", fault.ErrOptions, err)
	}
	floats := p.Layout.Planes()
	for i := range floats {
		floats[i].Bits = 32
		floats[i].Format = pixfmt.Float
	}
	plain := &media.Picture{Width: p.Width, Height: p.Height, Layout: p.Layout}
	signals := convert.NewChain(plain)
	err = signals.ToLayout(convert.Target{Layout: pixfmt.Planar(floats)})
	return &probe{picture: plain, data: data, frameSize: geometry.Size, signals: signals}, err
}

// findFrames returns the bytes before the first frame, or why the data is not all frames.
func (p *probe) findFrames(complete bool, wanted int64) (lead int64, err error) {
	if p.data.Size < p.frameSize {
		return 0, nil
	}
	if lead, err = p.findLead(complete); err != nil {
		return 0, err
	}
	if complete && wanted == 0 && (p.data.Size-lead)%p.frameSize != 0 {
		return 0, fmt.Errorf("%w: the %d bytes of media are not a whole number of frames of %d, "+
			"so sound lies between them or the layout is wrong", ErrInterleaved, p.data.Size, p.frameSize)
	}
	return lead, p.checkStarts(lead, wanted)
}

// checkStarts returns an error if one of the frames wanted, or of all, is not where it should be.
func (p *probe) checkStarts(lead, wanted int64) error {
	frames := (p.data.Size - lead) / p.frameSize
	for n := range min(frames, cmp.Or(wanted, frames)) {
		foreign, err := p.startsOddly(lead + n*p.frameSize)
		if err != nil {
			return err
		}
		if foreign {
			return fmt.Errorf("%w: what should be frame %d starts with something else, probably sound; "+
				"only the %d before it can be saved", ErrInterleaved, n, n)
		}
	}
	return nil
}

// findLead looks for the timecode sample that some recorders put first.
func (p *probe) findLead(complete bool) (int64, error) {
	const timecodeSize = 4
	head, err := p.data.Slice(0, 1).Bytes()
	if err != nil {
		return 0, err
	}
	// A day has too few frames to reach a timecode's first byte.
	if head[0] != 0 || p.data.Size < timecodeSize+p.frameSize {
		return 0, nil
	}
	if complete {
		if p.data.Size%p.frameSize == timecodeSize {
			return timecodeSize, nil
		}
		return 0, nil
	}
	// The right start gives the smoother rows.
	without, err := p.totalSteps(0)
	if err != nil {
		return 0, err
	}
	with, err := p.totalSteps(timecodeSize)
	if err != nil || with >= 0.95*without {
		return 0, err
	}
	return timecodeSize, nil
}

// totalSteps adds up the differences between neighbours in the first rows of the frame at an offset.
func (p *probe) totalSteps(offset int64) (total float64, err error) {
	steps, err := p.steps(offset, image.Rect(0, 0, p.picture.Width, min(p.picture.Height, 2)))
	for _, step := range slices.Concat(steps...) {
		total += step
	}
	return total, err
}

// steps returns, per plane, the differences between neighbours in a region of the frame at an offset.
func (p *probe) steps(offset int64, r image.Rectangle) ([][]float64, error) {
	f, err := p.unpacker.Frame(p.picture, p.data.Slice(offset, p.frameSize))
	if err != nil {
		return nil, err
	}
	planes := p.buffer.Planes(p.signals.Picture.Layout.Planes(), r)
	if err := p.signals.Bind(&f).ReadRegion(planes, r); err != nil {
		return nil, err
	}
	const floatSize = 4
	steps := make([][]float64, len(planes))
	for i, plane := range planes {
		value := func(at int) float64 {
			return float64(math.Float32frombits(binary.LittleEndian.Uint32(plane.Data[at:])))
		}
		for at := floatSize; at < len(plane.Data); at += floatSize {
			// The first value of a row has no neighbour to its left.
			if at%plane.Stride != 0 {
				steps[i] = append(steps[i], math.Abs(value(at)-value(at-floatSize)))
			}
		}
	}
	return steps, nil
}

// roughness is the median step between neighbours, in the smoothest and the roughest plane.
type roughness struct{ low, high float64 }

// roughnessAt measures the start of row y of the frame at an offset.
func (p *probe) roughnessAt(offset int64, y int) (roughness, error) {
	const pixels = 128
	steps, err := p.steps(offset, image.Rect(0, y, min(p.picture.Width, pixels), y+1))
	r := roughness{low: math.Inf(1)}
	for _, plane := range steps {
		if len(plane) > 0 {
			slices.Sort(plane)
			median := plane[len(plane)/2]
			r.low = min(r.low, median)
			r.high = max(r.high, median)
		}
	}
	return r, err
}

// usualRoughness is the least that is found further down in the frame at an offset.
func (p *probe) usualRoughness(offset int64) (roughness, error) {
	const parts = 4
	usual := roughness{low: math.Inf(1), high: math.Inf(1)}
	for part := 1; part <= parts; part++ {
		row, err := p.roughnessAt(offset, (p.picture.Height-1)*part/parts)
		if err != nil {
			return usual, err
		}
		usual.low = min(usual.low, row.low)
		usual.high = min(usual.high, row.high)
	}
	if offset < p.frameSize {
		return usual, nil
	}
	// Sound may fill all that this frame was to be, so the one before counts too.
	before, err := p.roughnessAt(offset-p.frameSize, 0)
	usual.high = min(usual.high, before.high)
	return usual, err
}

// startsOddly reports whether what should be a frame starts with something that is no picture.
func (p *probe) startsOddly(offset int64) (bool, error) {
	const windowSize = 64
	head, err := p.data.Slice(offset, min(windowSize, p.frameSize)).Bytes()
	if err != nil {
		return false, err
	}
	// Silence is 0 or -1, which Y'CbCr never is.
	if p.picture.Layout.Has(pixfmt.Cb) && len(bytes.Trim(head, "\x00\xff")) == 0 {
		return true, nil
	}
	first, err := p.roughnessAt(offset, 0)
	if err != nil {
		return false, err
	}
	usual, err := p.usualRoughness(offset)
	const rough, noisy = 0.05, 0.15
	roughInSmoothPicture := first.high > rough && first.high > 4*usual.high
	smoothInNoisyPicture := usual.low > noisy && first.low < usual.low/4
	return roughInSmoothPicture || smoothInNoisyPicture, err
}
