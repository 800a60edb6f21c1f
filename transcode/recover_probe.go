package transcode

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// probe judges by their look whether bytes without an index are nothing but
// frames. Whatever lies between frames starts exactly where the next frame was
// expected, and neighbouring values of sound are not alike as those of a picture are.
type probe struct {
	picture *media.Picture
	plan    *native.Plan
	data    media.Data
	// signals turns any values into floats, with white at 1.
	signals *convert.Chain
	buffer  native.Buffer
}

func newProbe(p *media.Picture, data media.Data) (*probe, error) {
	plan, err := native.NewPlan(p.Layout, p.Width, p.Height)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrOptions, err)
	}
	kinds := p.Layout.Planes()
	plain := &media.Picture{Width: p.Width, Height: p.Height, Layout: p.Layout}
	for i := range kinds {
		kinds[i].Bits, kinds[i].Format = 32, pixfmt.Float
	}
	signals := convert.NewChain(plain)
	return &probe{picture: p, plan: plan, data: data, signals: signals}, signals.ToLayout(convert.Target{Layout: pixfmt.Planar(kinds)})
}

// steps returns, per plane, the differences between neighbours in a region of the frame at an offset.
func (p *probe) steps(offset int64, r image.Rectangle) ([][]float64, error) {
	kinds := p.signals.Picture.Layout.Planes()
	planes := p.buffer.Planes(kinds, r)
	frame := &unit{plan: p.plan, Packet: media.Packet{Data: p.data.Slice(offset, p.plan.Size())}}
	if err := p.signals.Bind(frame).ReadRegion(planes, r); err != nil {
		return nil, err
	}
	steps := make([][]float64, len(planes))
	for i, plane := range planes {
		value := func(at int) float64 {
			return float64(math.Float32frombits(binary.LittleEndian.Uint32(plane.Data[at:])))
		}
		for at := 4; at < len(plane.Data); at += 4 {
			if at%plane.Stride != 0 {
				steps[i] = append(steps[i], math.Abs(value(at)-value(at-4)))
			}
		}
	}
	return steps, nil
}

// roughness returns the least and greatest of the planes' median steps, at the start of a row.
func (p *probe) roughness(offset int64, y int) (low, high float64, err error) {
	steps, err := p.steps(offset, image.Rect(0, y, min(p.picture.Width, 128), y+1))
	low = math.Inf(1)
	for _, plane := range steps {
		if len(plane) > 0 {
			slices.Sort(plane)
			low, high = min(low, plane[len(plane)/2]), max(high, plane[len(plane)/2])
		}
	}
	return low, high, err
}

// findFrames returns the bytes before the first frame, or why the data is not all frames.
func (p *probe) findFrames(complete bool, wanted int64) (lead int64, err error) {
	size := p.plan.Size()
	if p.data.Size < size {
		return 0, nil
	}
	if lead, err = p.findLead(complete); err != nil {
		return 0, err
	}
	if complete && (p.data.Size-lead)%size != 0 && wanted == 0 {
		return 0, fmt.Errorf("%w: the %d bytes of media are not a whole number of frames of %d, so sound lies between them or the layout is wrong",
			errInterleaved, p.data.Size, size)
	}
	return lead, p.checkStarts(lead, wanted)
}

// checkStarts returns an error if one of the frames wanted, or of all, is not where it should be.
func (p *probe) checkStarts(lead, wanted int64) error {
	size := p.plan.Size()
	frames := (p.data.Size - lead) / size
	for frame := range min(frames, cmp.Or(wanted, frames)) {
		foreign, err := p.startsOddly(lead + frame*size)
		if err != nil {
			return err
		}
		if foreign {
			return fmt.Errorf("%w: what should be frame %d starts with something else, probably sound; only the %d before it can be saved",
				errInterleaved, frame, frame)
		}
	}
	return nil
}

// findLead looks for the timecode sample that some recorders put first, by
// trying which start gives the smoother rows.
func (p *probe) findLead(complete bool) (int64, error) {
	const timecodeSize = 4
	head, err := p.data.Slice(0, 1).Bytes()
	switch spare := p.data.Size % p.plan.Size(); {
	case err != nil || complete && spare != timecodeSize || head[0] != 0 || p.data.Size < p.plan.Size()+timecodeSize:
		return 0, err
	case complete:
		return timecodeSize, nil
	}
	var totals [2]float64
	for i := range totals {
		steps, err := p.steps(int64(i)*timecodeSize, image.Rect(0, 0, p.picture.Width, min(p.picture.Height, 2)))
		if err != nil {
			return 0, err
		}
		for _, step := range slices.Concat(steps...) {
			totals[i] += step
		}
	}
	if totals[1] < 0.95*totals[0] {
		return timecodeSize, nil
	}
	return 0, nil
}

func (p *probe) startsOddly(offset int64) (bool, error) {
	const windowSize = 64
	head, err := p.data.Slice(offset, min(windowSize, p.plan.Size())).Bytes()
	if err != nil {
		return false, err
	}
	// Silence is zeros, which Y'CbCr never is.
	if p.picture.Layout.Has(pixfmt.Cb) && len(bytes.Trim(head, "\x00\xff")) == 0 {
		return true, nil
	}
	low, high, err := p.roughness(offset, 0)
	usualLow, usualHigh := math.Inf(1), math.Inf(1)
	for part := 1; part <= 4 && err == nil; part++ {
		var rowLow, rowHigh float64
		rowLow, rowHigh, err = p.roughness(offset, (p.picture.Height-1)*part/4)
		usualLow, usualHigh = min(usualLow, rowLow), min(usualHigh, rowHigh)
	}
	if offset >= p.plan.Size() && err == nil {
		// Sound may fill all that this frame was to be, so the one before counts too.
		var before float64
		_, before, err = p.roughness(offset-p.plan.Size(), 0)
		usualHigh = min(usualHigh, before)
	}
	const rough, noise = 0.05, 0.15
	return high > rough && high > 4*usualHigh || usualLow > noise && low < usualLow/4, err
}
