//go:build cgo

package bindings

import (
	"cmp"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// scale fills the scaled frame from the frame, at the size that the codec was told of.
func (v *videoOut) scale() error {
	v.scaled.Unref()
	v.scaled.SetPixelFormat(v.context.PixelFormat())
	v.scaled.SetWidth(v.context.Width())
	v.scaled.SetHeight(v.context.Height())
	if err := v.scaled.AllocBuffer(0); err != nil {
		return err
	}
	av.OfFrame(v.scaled).Write(v.opened)
	if !v.scalesFields() {
		return v.scaleInto(v.scaled, v.frame)
	}
	return cmp.Or(v.scaleField(0), v.scaleField(1))
}

// scalesFields reports whether the frames are interlaced, and each field has whole rows of chroma in both sizes.
func (v *videoOut) scalesFields() bool {
	p := v.latest
	_, down := p.Layout.Sampling.Factors()
	divides := v.frame.Height()%(2*down) == 0 && v.scaled.Height()%(2*down) == 0
	return p.Fields.Scan == media.Interlaced && p.Palette == nil && divides
}

func (v *videoOut) scaleField(which int) error {
	from, to := astiav.AllocFrame(), astiav.AllocFrame()
	defer from.Free()
	defer to.Free()
	if err := cmp.Or(av.ShowField(from, v.frame, which), av.ShowField(to, v.scaled, which)); err != nil {
		return err
	}
	return v.scaleInto(to, from)
}

func (v *videoOut) scaleInto(to, from *astiav.Frame) (err error) {
	if v.scaler == nil {
		format := v.context.PixelFormat()
		v.scaler, err = astiav.CreateSoftwareScaleContext(
			from.Width(), from.Height(), format,
			to.Width(), to.Height(), format,
			astiav.NewSoftwareScaleContextFlags(astiav.SoftwareScaleContextFlagLanczos))
		if err != nil {
			return err
		}
	}
	return v.scaler.ScaleFrame(from, to)
}

func (v *videoOut) freeScaler() {
	if v.scaler != nil {
		v.scaler.Free()
	}
	v.scaler = nil
}
