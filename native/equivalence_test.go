package native

import (
	"bytes"
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/uncv-go/uncv/internal/reference"
	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/native/internal/vector"
	"github.com/uncv-go/uncv/pixfmt"
)

const guard = 0xA5

// trial is one frame, with the reference's answers.
type trial struct {
	layout        pixfmt.Layout
	bounds        image.Rectangle
	frame, packed []byte
	planes        [][]byte
}

func drawTrial(t require.TestingT, choose testkit.Chooser) trial {
	l := testkit.Layout(choose, []int{16, 16, 256}[choose(3)])
	columns, rows := l.Tiles()
	width, height := l.PaddedSize(columns*(1+choose([]int{8, 70, 700}[choose(3)])), rows*(1+choose(3)))
	g, err := l.Geometry(width, height)
	require.NoError(t, err, "%v", l)
	c := trial{
		layout: l,
		bounds: image.Rect(0, 0, width, height),
		frame:  testkit.Noise(uint64(choose(256)), int(g.Size)),
	}
	c.planes = reference.Unpack(l, width, height, c.frame)
	c.packed = reference.Pack(l, width, height, c.planes)
	require.Len(t, c.packed, int(g.Size), "%v at %v", l, c.bounds)
	return c
}

// guarded returns a region's expected planes with guard bytes around every row,
// and the same memory with nothing but guard bytes.
func (c trial) guarded(r image.Rectangle) (want, blank []Plane) {
	for i, p := range c.layout.Planes() {
		b := p.Bounds(r)
		size := p.ValueSize()
		plane := Plane{Stride: b.Dx()*size + 3}
		plane.Data = bytes.Repeat([]byte{guard}, plane.Stride*b.Dy()+64)
		blank = append(blank, Plane{slices.Clone(plane.Data), plane.Stride})
		for y := range b.Dy() {
			copy(plane.Row(y, b.Dx()*size), c.planes[i][((b.Min.Y+y)*c.bounds.Dx()/p.StepX+b.Min.X)*size:])
		}
		want = append(want, plane)
	}
	return want, blank
}

type memory []byte

func (m memory) WriteAt(p []byte, offset int64) (int, error) { return copy(m[offset:], p), nil }

func checkAgainstReference(t require.TestingT, choose testkit.Chooser) {
	c := drawTrial(t, choose)
	width, height := c.bounds.Dx(), c.bounds.Dy()
	region := image.Rect(choose(width), choose(height), width, height)
	region.Max = region.Min.Add(image.Pt(1+choose(region.Dx()), 1+choose(region.Dy())))
	margin := bytes.Repeat([]byte{guard}, 64)

	for level := range vector.Best() + 1 {
		plan, err := newPlan(c.layout, width, height, level)
		require.NoError(t, err)
		same := func(ok bool, what string) {
			require.True(t, ok, "%s at level %v: %v at %v", what, level, c.layout, c.bounds)
		}
		samePlane := func(a, b Plane) bool { return bytes.Equal(a.Data, b.Data) }

		want, got := c.guarded(c.bounds)
		require.NoError(t, plan.Unpack(got, c.frame))
		same(slices.EqualFunc(want, got, samePlane), "unpack")

		around := bytes.Repeat([]byte{guard}, len(c.frame)+2*len(margin))
		require.NoError(t, plan.Pack(around[len(margin):], want))
		same(bytes.Equal(slices.Concat(margin, c.packed, margin), around), "pack")

		want, got = c.guarded(region)
		require.NoError(t, plan.ReadRegion(got, bytes.NewReader(c.frame), region))
		same(slices.EqualFunc(want, got, samePlane), "region "+region.String())

		same(bytes.Equal(c.packed, c.writeInPieces(t, plan)), "write in pieces")
	}
}

func (c trial) writeInPieces(t require.TestingT, plan *Plan) []byte {
	frame := memory(bytes.Repeat([]byte{guard}, len(c.frame)))
	for y := 0; y < c.bounds.Dy(); y += 2 {
		for x := 0; x < c.bounds.Dx(); x += 2 * plan.geometry.TileWidth {
			piece := image.Rect(x, y, x+2*plan.geometry.TileWidth, y+2).Intersect(c.bounds)
			planes, _ := c.guarded(piece)
			require.NoError(t, plan.WriteRegion(frame, planes, piece))
		}
	}
	return frame
}

func TestEveryLevelMatchesTheReferenceOnSeededLayouts(t *testing.T) {
	for seed := range uint64(2000) {
		checkAgainstReference(t, testkit.Seeded(seed))
	}
}

func property(t *rapid.T) {
	checkAgainstReference(t, func(n int) int { return rapid.IntRange(0, n-1).Draw(t, "choice") })
}

func TestEveryLevelMatchesTheReference(t *testing.T) { rapid.Check(t, property) }

func FuzzKernels(f *testing.F) {
	for seed := range uint64(16) {
		f.Add(testkit.Noise(seed, 2048))
	}
	f.Fuzz(rapid.MakeFuzz(property))
}
