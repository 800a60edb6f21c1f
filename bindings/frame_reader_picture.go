//go:build cgo

package bindings

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/pixelchoice"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// pictureMaker makes FFmpeg's frames of stored ones.
type pictureMaker struct {
	pictureRequest
	// offered has only one format if the caller has asked for it.
	offered []pixfmt.PixelFormat
	target  plan.Target
	isItem  bool
	warner  warner
	// first is the plan of the first frame, and latest that of the last frame made.
	first, latest framePlan
	worker        plan.Worker
	bytes         frameBytes
}

// framePlan is a plan whose output is a pixel format.
type framePlan struct {
	*plan.Plan
	format pixfmt.PixelFormat
}

// pictureRequest is what a reader wants of its frames.
type pictureRequest struct {
	// pixelFormat is a name, or empty to leave the choice to the maker.
	pixelFormat string
	// asConverted crops and turns an image item, as a conversion does, and warns of an aperture that remains.
	asConverted bool
}

// newPictureMaker plans a video's first picture.
func newPictureMaker(video *demux.Video, request pictureRequest, w warner) (m *pictureMaker, err error) {
	m = &pictureMaker{pictureRequest: request, offered: available(), isItem: len(video.Items) > 0, warner: w}
	if request.pixelFormat != "" {
		if err := m.narrowTo(request.pixelFormat); err != nil {
			return nil, err
		}
	}
	if m.first, err = m.planFor(video.Picture); err != nil {
		return nil, err
	}
	m.latest = m.first
	return m, nil
}

// narrowTo leaves one pixel format on offer, and plans for it as for an encoder that takes no other.
func (m *pictureMaker) narrowTo(name string) error {
	format, isOurs := pixfmt.LookupPixelFormat(name)
	isOffered := slices.ContainsFunc(m.offered, func(f pixfmt.PixelFormat) bool { return f.Name == format.Name })
	switch {
	case isOurs && isOffered:
		m.offered = []pixfmt.PixelFormat{format}
		m.target = plan.Target{ToBeSeen: true, OnlyYCbCr: !format.Layout.Has(pixfmt.Red), OnlyValues: true}
		return nil
	case astiav.FindPixelFormatByName(name) == astiav.PixelFormatNone:
		return fmt.Errorf("%w: this FFmpeg has no pixel format %q", media.ErrUnsupported, name)
	default:
		return fmt.Errorf("%w: frames cannot be made in %s, which is for hardware or has no layout; "+
			"ask for a format in memory, such as nv12", media.ErrUnsupported, name)
	}
}

func (m *pictureMaker) planFor(p *media.Picture) (framePlan, error) {
	d, err := plan.NewDraft(p, plan.Request{}, m.target)
	if err := cmp.Or(err, d.Unpad()); err != nil {
		return framePlan{}, err
	}
	if err := m.prepare(d); err != nil {
		return framePlan{}, err
	}
	format, err := m.chooseFormat(d)
	if err != nil {
		return framePlan{}, err
	}
	if err := d.FitPixelFormat(format); err != nil {
		return framePlan{}, err
	}
	for _, warning := range d.Warnings {
		m.warner.say(warning)
	}
	if m.asConverted && labels.States(d.Picture, labels.NameAperture) {
		m.warner.lossOf(0, string(labels.NameAperture), "the frames are whole, and do not state their clean aperture")
	}
	made, err := d.Finish()
	return framePlan{Plan: made, format: format}, err
}

// prepare renders the picture, unless an offered format holds it as it is.
func (m *pictureMaker) prepare(d *plan.Draft) error {
	if _, isSpecial := pixelchoice.Special(m.offered, d.Picture); !isSpecial {
		if err := d.RenderFor(m.offered); err != nil {
			return err
		}
	}
	if !m.asConverted || !m.isItem {
		return nil
	}
	// HEIF makes every reader crop and turn an item, so those are part of the picture.
	if err := d.CropToAperture(); err != nil {
		return err
	}
	return d.Orient()
}

// chooseFormat returns the offered format that loses least of a prepared picture.
func (m *pictureMaker) chooseFormat(d *plan.Draft) (pixfmt.PixelFormat, error) {
	if format, isSpecial := pixelchoice.Special(m.offered, d.Picture); isSpecial {
		return format, nil
	}
	format, found := pixelchoice.Nearest(m.offered, d.Picture)
	// No plan changes primaries, so other colours would only be passed off as XYZ.
	isFalseXYZ := format.XYZ && labels.Colour(d.Picture).Primaries != media.PrimariesXYZ
	if !found || isFalseXYZ {
		// Of all formats some RGB one takes anything, so this one was asked for.
		return format, fmt.Errorf("%w: %s cannot be made from %v",
			media.ErrUnsupported, m.offered[0].Name, d.Input.Layout)
	}
	return format, nil
}

// describe makes parameters those of the first frame, as raw video.
func (m *pictureMaker) describe(to *astiav.CodecParameters) {
	p := m.first.Output
	to.SetMediaType(astiav.MediaTypeVideo)
	to.SetCodecID(astiav.CodecIDRawvideo)
	to.SetPixelFormat(astiav.FindPixelFormatByName(m.first.format.Name))
	to.SetWidth(p.Unpadded().Dx())
	to.SetHeight(p.Unpadded().Dy())
	av.OfParameters(to).Write(p)
}

// fill replaces an FFmpeg frame by a stored one, without its times.
func (m *pictureMaker) fill(to *astiav.Frame, from *frame.Frame) error {
	if from.Picture != m.latest.Input {
		made, err := m.planFor(from.Picture)
		if err != nil {
			return err
		}
		m.latest = made
	}
	err := m.bytes.write(to, m.latest.Output, m.latest.format, func(memory io.WriterAt) error {
		return m.worker.Write(m.latest.Plan, from, plan.Destination{To: memory, Size: m.latest.Size})
	})
	if m.bytes.blendedChroma {
		m.warner.lossOf(0, media.SubjectValues, "chroma resolution is reduced to that of %s", m.latest.format.Name)
	}
	return err
}

func (m *pictureMaker) free() { m.bytes.pool.Free() }

// pictureQueue holds the frames of a track that are known and not yet given.
type pictureQueue struct {
	*pictureMaker
	unpacker frame.Unpacker
	waiting  []shownFrame
	// soonest is just after the start of the frame before those. Its end is no
	// bound, because a live recorder can only guess how long its latest frame lasts.
	soonest int64
}

// shownFrame is a stored frame, and when it is shown.
type shownFrame struct {
	frame.Frame
	start, duration int64
}

func (q *pictureQueue) peek(bool) (start int64, isReady bool) {
	if len(q.waiting) == 0 {
		return q.soonest, false
	}
	return q.waiting[0].start, true
}

func (q *pictureQueue) take(to *astiav.Frame) error {
	next := &q.waiting[0]
	if err := q.fill(to, &next.Frame); err != nil {
		return err
	}
	to.SetPts(next.start)
	*av.Duration(to) = next.duration
	q.skip()
	return nil
}

func (q *pictureQueue) skip() {
	q.soonest = q.waiting[0].start + 1
	q.waiting = slices.Delete(q.waiting, 0, 1)
}

func (q *pictureQueue) bytesHeld() (size int64) {
	for i := range q.waiting {
		size += q.waiting[i].Data.Size
	}
	return size
}
