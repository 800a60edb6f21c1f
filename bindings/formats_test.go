//go:build cgo

package bindings

import (
	"bytes"
	"encoding/binary"
	"image"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/asticode/go-astiav"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/fileio"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

const walkWidth, walkHeight = 33, 7

// valuesOf returns the rows of one component, as FFmpeg's descriptor finds them.
func valuesOf(frame *astiav.Frame, d av.Descriptor, component int) (rows [][]uint32) {
	width, height := walkWidth, walkHeight
	if !d.RGB && len(d.Depths) > 2 && (component == 1 || component == 2) {
		// These round up.
		width = -(-width >> d.ShiftX)
		height = -(-height >> d.ShiftY)
	}
	for y := range height {
		rows = append(rows, make([]uint32, width))
		d.ReadRow(rows[y], frame, component, y)
	}
	return rows
}

func noiseFrame(t *testing.T, name string) *astiav.Frame {
	t.Helper()
	frame := astiav.AllocFrame()
	t.Cleanup(frame.Free)
	var pool av.Pool
	defer pool.Free()
	require.NoError(t, pool.Get(frame, astiav.FindPixelFormatByName(name), walkWidth, walkHeight))
	memory := av.Memory(frame)
	copy(memory, kit.Noise(1, len(memory)))
	return frame
}

func stored(t *testing.T, options FrameWriterOptions, frames ...*astiav.Frame) *demux.Video {
	t.Helper()
	var file kit.Memory
	w := mux.NewWriter(&file, mux.Options{})
	sink := NewFrameWriter(w, options)
	for _, frame := range frames {
		require.NoError(t, sink.WriteFrame(frame))
	}
	require.NoError(t, w.Close())
	f, err := demux.NewReader(bytes.NewReader(file.Bytes), int64(len(file.Bytes)), demux.Options{})
	require.NoError(t, err)
	v, err := f.Video()
	require.NoError(t, err)
	return v
}

// typesOf lists what the components of FFmpeg's descriptor stand for.
func typesOf(d av.Descriptor) []pixfmt.ComponentType {
	switch {
	case d.Palette:
		return []pixfmt.ComponentType{pixfmt.Palette}
	case len(d.Depths) <= 2:
		return []pixfmt.ComponentType{pixfmt.Monochrome, pixfmt.Alpha}[:len(d.Depths)]
	case d.RGB || strings.HasPrefix(d.Name, "xyz"):
		return []pixfmt.ComponentType{pixfmt.Red, pixfmt.Green, pixfmt.Blue, pixfmt.Alpha}[:len(d.Depths)]
	default:
		return []pixfmt.ComponentType{pixfmt.Luma, pixfmt.Cb, pixfmt.Cr, pixfmt.Alpha}[:len(d.Depths)]
	}
}

// Every value of every format must reach the file as FFmpeg's own descriptor reads it.
func TestEveryPixelFormatHasAHome(t *testing.T) {
	require.Greater(t, len(av.Descriptors()), 150)
	for _, d := range av.Descriptors() {
		t.Run(d.Name, func(t *testing.T) {
			frame := noiseFrame(t, d.Name)
			v := stored(t, FrameWriterOptions{TimeBase: perSecond(25)}, frame)
			p := v.Picture
			require.Equal(t, image.Rect(0, 0, walkWidth, walkHeight), p.Unpadded())
			require.Equal(t, d.Bayer, p.Pattern != nil)
			first, err := v.Frame(0)
			require.NoError(t, err)
			kinds := p.Layout.Planes()
			planes := new(native.Buffer).Planes(kinds, p.Bounds())
			require.NoError(t, first.ReadRegion(planes, p.Bounds()))
			if reason := undescribed[d.Name]; d.Bayer || reason != "" {
				checkAgainstSwscale(t, frame)
				return
			}
			require.Len(t, kinds, len(d.Depths))
			for component, kind := range typesOf(d) {
				i := slices.IndexFunc(kinds, func(k pixfmt.Plane) bool { return k.Type == kind })
				require.Equal(t, d.Depths[component], kinds[i].Bits)
				require.Equal(t, d.Float, kinds[i].Format == pixfmt.Float)
				checkPlane(t, d, valuesOf(frame, d, component), kinds[i], planes[i])
			}
		})
	}
}

func checkPlane(t *testing.T, d av.Descriptor, want [][]uint32, kind pixfmt.Plane, plane native.Plane) {
	t.Helper()
	for y := range walkHeight {
		for x := range walkWidth {
			var value [4]byte
			at := y/kind.StepY*plane.Stride + x/kind.StepX*kind.ValueSize()
			copy(value[:], plane.Data[at:][:kind.ValueSize()])
			got := binary.LittleEndian.Uint32(value[:])
			column, row := x, y
			if kind.Type == pixfmt.Cb || kind.Type == pixfmt.Cr {
				column >>= d.ShiftX
				row >>= d.ShiftY
			}
			if d.Name == "monow" {
				got ^= 1
			}
			require.Equal(t, want[row][column], got, "%v at %d,%d", kind.Type, x, y)
		}
	}
}

// undescribed lists the formats that a descriptor cannot tell, or tells wrongly in some version.
var undescribed = map[string]string{
	"uyyvyy411": "its luma has no one step",
	"rgb8":      "5.1 gives it other depths than swscale does",
}

// flatRows returns four bytes each of the even and the odd rows of a frame of one colour.
func flatRows(name string) [2]string {
	pattern, isBayer := strings.CutPrefix(name, "bayer_")
	if !isBayer {
		return [2]string{"NNNN", "NNNN"}
	}
	// Both green cells have the same value.
	cells := map[byte]string{'r': "\x20\x10", 'g': "\x60\x50", 'b': "\xc0\xb0"}
	cellSize := 2
	if strings.HasSuffix(name, "8") {
		cellSize = 1
	}
	var rows [2]string
	for y := range rows {
		for x := range 4 / cellSize {
			rows[y] += cells[pattern[2*y+x%2]][:cellSize]
		}
	}
	return rows
}

// checkAgainstSwscale compares a pixel in the middle of a flat frame with what swscale makes of it.
func checkAgainstSwscale(t *testing.T, frame *astiav.Frame) {
	t.Helper()
	name := frame.PixelFormat().Name()
	if name == "uyyvyy411" {
		assert.Equal(t, "Cb8,Y8,Y8,Cr8,Y8,Y8:sampling=411:interleave=multi-y", pixfmt.MustParse(name).String())
		return
	}
	rows := flatRows(name)
	memory, _, stride, err := av.Plane(frame, 0, frame.Linesize()[0], walkHeight)
	require.NoError(t, err)
	for i := range memory {
		memory[i] = rows[i/stride%2][i%4]
	}
	frame.SetWidth(walkWidth - 1)
	frame.SetHeight(walkHeight - 1)
	scaler, err := astiav.CreateSoftwareScaleContext(
		frame.Width(), frame.Height(), frame.PixelFormat(),
		frame.Width(), frame.Height(), astiav.PixelFormatRgb24,
		astiav.NewSoftwareScaleContextFlags(astiav.SoftwareScaleContextFlagPoint))
	require.NoError(t, err)
	defer scaler.Free()
	theirs := astiav.AllocFrame()
	defer theirs.Free()
	require.NoError(t, scaler.ScaleFrame(frame, theirs))
	want, _, stride, err := av.Plane(theirs, 0, 3*frame.Width(), frame.Height())
	require.NoError(t, err)

	flat, err := stored(t, FrameWriterOptions{TimeBase: perSecond(25)}, frame).Frame(0)
	require.NoError(t, err)
	img, err := flat.Image()
	require.NoError(t, err)
	r, g, b, _ := img.At(8, 2).RGBA()
	got := []uint32{r >> 8, g >> 8, b >> 8}
	assert.InDeltaSlice(t, want[2*stride+8*3:][:3], got, 2)
}

func TestEveryPixelFormatCanBeWrittenBack(t *testing.T) {
	for _, format := range available() {
		d := av.Describe(astiav.FindPixelFormatByName(format.Name))
		if d.Bayer || undescribed[d.Name] != "" {
			continue
		}
		frame := noiseFrame(t, format.Name)
		back := astiav.AllocFrame()
		var in, out frameBytes
		described, err := (&describer{container: undeclared()}).describe(frame, warner{})
		require.NoError(t, err)
		data, err := in.read(frame, described.Picture, format)
		require.NoError(t, err)
		fill := func(to io.WriterAt) error { return fileio.Copy(to, 0, data) }
		require.NoError(t, out.write(back, described.Picture, format, fill))
		for component := range d.Depths {
			require.Equal(t, valuesOf(frame, d, component), valuesOf(back, d, component), format.Name)
		}
		back.Free()
		out.pool.Free()
	}
}
