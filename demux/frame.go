package demux

import (
	"fmt"
	"image"
	"sync"

	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/partial"
	"github.com/uncv-go/uncv/internal/strided"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// ReadRegion fills planes, as [pixfmt.Layout.Planes] lists them, with the stored
// values of a region. Separate fields are woven. It reads only what it needs.
func (f *Frame) ReadRegion(planes []native.Plane, r image.Rectangle) (err error) {
	defer guard.Contain(&err)
	switch {
	case f.composite != nil:
		if err := native.CheckRegion(planes, f.composite.planes, r, f.composite.bounds); err != nil {
			return err
		}
		return f.readComposite(planes, r)
	case f.values != nil:
		return f.values.ReadRegion(planes, r)
	}
	plan, err := f.packing()
	if err != nil {
		return err
	}
	return plan.ReadFields(planes, &f.Data, f.Picture.Fields, r)
}

// ReadPlanes is [Frame.ReadRegion] for only some of the planes: it leaves out those whose Data is nil.
// Their bytes are not read either, unless they alternate with the others value by value.
func (f *Frame) ReadPlanes(planes []native.Plane, r image.Rectangle) (err error) {
	defer guard.Contain(&err)
	if f.composite == nil && f.values == nil {
		plan, err := f.packing()
		if err != nil {
			return err
		}
		return plan.ReadPlanes(planes, &f.Data, f.Picture.Fields, r)
	}
	if err := checkWanted(planes, f.Picture, r); err != nil {
		return err
	}
	if f.composite != nil {
		return f.readComposite(planes, r)
	}
	return partial.Read(f.values, f.Picture.Layout, planes, r)
}

// checkWanted is [native.CheckRegion] for the planes that have memory.
func checkWanted(planes []native.Plane, p *media.Picture, r image.Rectangle) error {
	kinds := p.Layout.Planes()
	if len(planes) != len(kinds) {
		return native.CheckRegion(planes, kinds, r, p.Bounds())
	}
	var wanted []native.Plane
	var wantedKinds []pixfmt.Plane
	for i, plane := range planes {
		if plane.Data != nil {
			wanted = append(wanted, plane)
			wantedKinds = append(wantedKinds, kinds[i])
		}
	}
	return native.CheckRegion(wanted, wantedKinds, r, p.Bounds())
}

func (f *Frame) packing() (*native.Plan, error) {
	if f.plan == nil {
		return nil, ErrNoPicture
	}
	return f.plan()
}

func (f *Frame) readComposite(planes []native.Plane, r image.Rectangle) error {
	if f.composite.isWorthHolding(planes, r) {
		release, err := f.hold(r)
		if err != nil {
			return err
		}
		defer release()
	}
	return f.composite.read(planes, r, f.members)
}

var planeBuffers = sync.Pool{New: func() any { return new(native.Buffer) }}

// AppendPlane reads the stored values that a region has in one plane of a frame, and appends them
// row by row. The plane counts into [pixfmt.Layout.Planes], and [pixfmt.Layout.PlaneOf] finds it by
// its type. See [native.AppendValues] for the types that T may be, and [Frame.ReadPlanes] for what is read.
func AppendPlane[T native.Number](to []T, f *Frame, plane int, r image.Rectangle) ([]T, error) {
	if f.Picture == nil {
		return to, ErrNoPicture
	}
	kinds := f.Picture.Layout.Planes()
	if plane < 0 || plane >= len(kinds) {
		return to, fmt.Errorf("%w: plane %d of %d", ErrOutOfRange, plane, len(kinds))
	}
	if err := native.CheckRegion(nil, nil, r, f.Picture.Bounds()); err != nil {
		return to, err
	}
	if err := f.limits.Check(media.LimitMemoryBytes, native.PlanesSize(kinds[plane:plane+1], r)); err != nil {
		return to, err
	}
	buffer, _ := planeBuffers.Get().(*native.Buffer)
	defer planeBuffers.Put(buffer)
	const bandBytes = 16 << 20
	longer := to
	for band := range strided.Bands(kinds[plane:plane+1], r, bandBytes) {
		planes := buffer.PlanesWhere(kinds, band, func(i int) bool { return i == plane })
		if err := f.ReadPlanes(planes, band); err != nil {
			return to, err
		}
		var err error
		if longer, err = native.AppendValues(longer, planes[plane], kinds[plane], band); err != nil {
			return to, err
		}
	}
	return longer, nil
}

// Image renders the frame as it is meant to be seen. See [convert.ToImage].
func (f *Frame) Image() (image.Image, error) {
	return f.render(convert.ImageOptions{}, func() (image.Image, error) {
		return convert.ToImage(f.Picture, f, f.limits)
	})
}

// ImageWith renders a region of the frame, or into an earlier image. Unlike
// [Frame.Image] it gives an [*image.YCbCr] where that is exact. See [convert.ToImageWith].
func (f *Frame) ImageWith(options convert.ImageOptions) (image.Image, error) {
	return f.render(options, func() (image.Image, error) {
		return convert.ToImageWith(f.Picture, f, f.limits, options)
	})
}

// render fetches at once what is going to be drawn band by band.
func (f *Frame) render(options convert.ImageOptions, draw func() (image.Image, error)) (_ image.Image, err error) {
	defer guard.Contain(&err)
	if f.Picture == nil {
		return nil, ErrNoPicture
	}
	// Of many bands only a few are shown.
	const mostShown = 4
	if !f.isNear() && len(f.Picture.Layout.Planes()) <= mostShown {
		release, err := f.hold(f.storedRegion(options))
		if err != nil {
			return nil, err
		}
		defer release()
	}
	return draw()
}
