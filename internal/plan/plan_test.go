package plan

import (
	"context"
	"errors"
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/guard"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

func picture(layout string, width, height int) *media.Picture {
	return media.NewPicture(pixfmt.MustParse(layout), width, height)
}

func layout(text string) *pixfmt.Layout { return new(pixfmt.MustParse(text)) }

func planned(t *testing.T, p *media.Picture, request Request, target Target) *Plan {
	t.Helper()
	d, err := NewDraft(p, request, target)
	require.NoError(t, err)
	require.NoError(t, d.FitLayout())
	made, err := d.Finish()
	require.NoError(t, err)
	return made
}

func frameOf(t *testing.T, p *media.Picture, stored []byte) *frame.Frame {
	t.Helper()
	f, err := new(frame.Unpacker).Frame(p, media.DataOf(stored))
	require.NoError(t, err)
	return &f
}

// memory is an output of a fixed size, which many goroutines may fill.
type memory []byte

func (m memory) WriteAt(p []byte, offset int64) (int, error) { return copy(m[offset:], p), nil }

// written runs a plan on one core and in a pool, which must agree.
func written(t *testing.T, made *Plan, f *frame.Frame) []byte {
	t.Helper()
	alone := make(memory, made.Size)
	require.NoError(t, new(Worker).Write(made, f, Destination{To: alone, Size: made.Size}))

	pool := NewPool(t.Context(), 3, nil)
	defer pool.Close()
	const offset = 5
	pooled := make(memory, offset+made.Size)
	require.NoError(t, pool.Write(made, f, Destination{To: pooled, Offset: offset, Size: made.Size}))
	require.Equal(t, alone, pooled[offset:])
	return alone
}

func TestAPlanTakesTheCheapestExactWay(t *testing.T) {
	separate := picture("gray", 1, 4)
	separate.Fields = media.Fields{Scan: media.Interlaced, Separate: true}
	unknownPadding := picture("M4", 1, 2)
	unknownPadding.Layout.PadUnknown = true
	for name, c := range map[string]struct {
		in           *media.Picture
		request      Request
		target       Target
		stored, want string
		copies       bool
	}{
		"as it is": {in: picture("2vuy", 2, 1), stored: "80108120", want: "80108120", copies: true},
		"repacked": {
			in: picture("2vuy", 2, 1), request: Request{Layout: layout("yuv422p")},
			stored: "80108120", want: "10208081",
		},
		"a region": {
			in: picture("gray", 3, 2), request: Request{Region: image.Rect(1, 1, 3, 2)},
			stored: "010203040506", want: "0506",
		},
		"a component": {
			in: picture("rgb24", 2, 1), request: Request{Components: []int{2}},
			stored: "010203040506", want: "0306",
		},
		"only relabelled": {
			in: picture("gray", 2, 1), request: Request{Relabel: Relabel{Aspect: &media.Rational{Num: 2, Den: 1}}},
			stored: "0102", want: "0102", copies: true,
		},
		"a side picture is not cut": {
			in: picture("gray", 2, 1), request: Request{Region: image.Rect(0, 0, 1, 1), SidePicture: true},
			stored: "0102", want: "0102", copies: true,
		},
		"a side picture takes only a layout that fits": {
			in: picture("gray", 2, 1), request: Request{Layout: layout("rgb24"), SidePicture: true},
			stored: "0102", want: "0102", copies: true,
		},
		"fields stay separate": {
			in: separate, target: Target{SeparateFields: true},
			stored: "01030204", want: "01030204", copies: true,
		},
		"fields are woven": {in: separate, stored: "01030204", want: "01020304"},
		"padding bits may stay": {
			in: unknownPadding, request: Request{Layout: layout("M4")},
			stored: "1f2f", want: "1f2f", copies: true,
		},
		"padding bits are cleared": {
			in: unknownPadding, request: Request{Layout: layout("M4")}, target: Target{ZeroPadding: true},
			stored: "1f2f", want: "1020",
		},
	} {
		t.Run(name, func(t *testing.T) {
			made := planned(t, c.in, c.request, c.target)
			f := frameOf(t, c.in, kit.Hex(c.stored))
			assert.Equal(t, c.copies, made.Copies(f))
			assert.Equal(t, kit.Hex(c.want), written(t, made, f))
		})
	}
}

func TestBarePlanesOfAFrameOfManyBands(t *testing.T) {
	const width, height = 1024, 1100
	in := picture("rgb24", width, height)
	stored := kit.Noise(1, 3*width*height)
	// Planes come in the order green, blue, red.
	var want []byte
	for _, component := range []int{1, 2, 0} {
		for i := component; i < len(stored); i += 3 {
			want = append(want, stored[i])
		}
	}
	d, err := NewDraft(in, Request{}, Target{})
	require.NoError(t, err)
	made := d.FinishAsPlanes(in.Bounds())
	require.Less(t, made.bandRows, height)
	assert.Equal(t, want, written(t, made, frameOf(t, in, stored)))
}

func TestATurnedFrameIsLoadedWithinTheLimit(t *testing.T) {
	in := picture("gray", 3, 2)
	in.Orientation = media.Orientation{Turns: 1}
	d, err := NewDraft(in, Request{}, Target{})
	require.NoError(t, err)
	require.NoError(t, d.Orient())
	made, err := d.Finish()
	require.NoError(t, err)
	f := frameOf(t, in, kit.Hex("010203 040506"))
	assert.Equal(t, kit.Hex("0306 0205 0104"), written(t, made, f))

	pool := NewPool(t.Context(), 1, media.Limits{media.LimitMemoryBytes: 5})
	defer pool.Close()
	assert.ErrorIs(t, pool.Write(made, f, Destination{To: make(memory, 6), Size: 6}), media.ErrLimit)
}

func TestMatrixAndRangeDescribeTheResultWhenRGBBecomesYCbCr(t *testing.T) {
	relabel := Relabel{Matrix: new(media.MatrixBT470BG), Range: convert.RangeFull}
	for name, c := range map[string]struct {
		in           *media.Picture
		stored, want string
	}{
		// Pure red is 0.299, -0.169 and 0.5 of the full range.
		"converted":  {picture("rgb24", 1, 1), "ff0000", "4c55ff"},
		"relabelled": {picture("yuv444p", 1, 1), "ff0000", "ff0000"},
	} {
		made := planned(t, c.in, Request{Layout: layout("yuv444p"), Relabel: relabel}, Target{})
		assert.Equal(t, kit.Hex(c.want), written(t, made, frameOf(t, c.in, kit.Hex(c.stored))), name)
		assert.Equal(t, media.MatrixBT470BG, made.Output.Colour.Matrix, name)
		assert.True(t, made.Output.Colour.FullRange, name)
	}
}

func TestAPlanIsCheckedAgainstTheLimits(t *testing.T) {
	made := planned(t, picture("gray", 8, 8), Request{Layout: layout("M8:tiles=4x2")}, Target{})
	needs := media.Limits{media.LimitTiles: 8, media.LimitPixels: 64, media.LimitMemoryBytes: 16}
	for limit, needed := range needs {
		assert.NoError(t, made.Check(media.Limits{limit: needed}), limit)
		assert.ErrorIs(t, made.Check(media.Limits{limit: needed - 1}), media.ErrLimit, limit)
	}
}

type failing func() error

func (f failing) WriteAt([]byte, int64) (int, error) { return 0, f() }

func TestAPoolKeepsItsFirstFailure(t *testing.T) {
	in := picture("gray", 2, 1)
	made := planned(t, in, Request{}, Target{})
	f := frameOf(t, in, []byte{1, 2})
	broken := errors.New("the disk is broken")
	for want, fail := range map[error]func(context.CancelFunc) error{
		broken:         func(context.CancelFunc) error { return broken },
		guard.ErrPanic: func(context.CancelFunc) error { panic("broken") },
		context.Canceled: func(cancel context.CancelFunc) error {
			cancel()
			return nil
		},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		pool := NewPool(ctx, 2, nil)
		to := failing(func() error { return fail(cancel) })
		assert.ErrorIs(t, pool.Write(made, f, Destination{To: to, Size: 2}), want)
		later := make(memory, 2)
		assert.ErrorIs(t, pool.Write(made, f, Destination{To: later, Size: 2}), want)
		assert.Equal(t, memory{0, 0}, later)
		pool.Close()
		cancel()
	}
}
