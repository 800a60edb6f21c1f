// Package native turns the bytes of a frame into planes of values and back, for
// every layout of ISO/IEC 23001-17.
//
// A [Plan] compiles a layout once. It uses AVX2 or AVX-512 where the processor
// has them, unless built with the noasm tag. It allocates nothing per frame and
// touches nothing outside the slices that it is given.
package native

import (
	"fmt"
	"image"
	"math"
	"sync"

	"github.com/uncv-go/uncv/native/internal/vector"
	"github.com/uncv-go/uncv/pixfmt"
)

// Plan packs and unpacks frames of one layout and size. Many goroutines may use
// it at once, on different frames or on different regions of one.
type Plan struct {
	layout   pixfmt.Layout
	bounds   image.Rectangle
	geometry pixfmt.Geometry
	planes   []pixfmt.Plane
	kernels  []*kernel
	// runs are the groups of kernels whose rows lie among each other.
	runs    [][]*kernel
	scratch sync.Pool
}

// NewPlan validates a layout at a size and prepares its kernels.
func NewPlan(layout pixfmt.Layout, width, height int) (*Plan, error) {
	return newPlan(layout, width, height, vector.Best())
}

func newPlan(layout pixfmt.Layout, width, height int, level vector.Level) (*Plan, error) {
	geometry, err := layout.Geometry(width, height)
	if err != nil {
		return nil, err
	}
	p := &Plan{
		layout:   layout.Clone(),
		bounds:   image.Rect(0, 0, width, height),
		geometry: geometry,
		planes:   layout.Planes(),
	}
	longestRow := PlanesSize(p.planes, image.Rect(0, 0, geometry.TileWidth, 1))
	planeOf := layout.PlaneIndices()
	for _, group := range geometry.RowGroups {
		longestRow = max(longestRow, group.RowSize)
		p.kernels = append(p.kernels, newKernel(p, group, planeOf, level))
	}
	// The kernels count within a row in ints, which may have 32 bits.
	if longestRow > math.MaxInt/4 {
		return nil, fmt.Errorf("a row of %d bytes: %w", longestRow, pixfmt.ErrTooLarge)
	}
	if layout.Interleave == pixfmt.InterleaveRow {
		p.runs = [][]*kernel{p.kernels}
	} else {
		for i := range p.kernels {
			p.runs = append(p.runs, p.kernels[i:i+1])
		}
	}
	p.scratch.New = func() any { return new(scratch) }
	return p, nil
}

// Size returns the bytes of one frame.
func (p *Plan) Size() int64 { return p.geometry.Size }

// Unpack fills the planes from a frame's bytes. Bytes past [Plan.Size] are ignored.
func (p *Plan) Unpack(planes []Plane, frame []byte) error {
	if err := p.checkFrame(frame); err != nil {
		return err
	}
	if err := CheckRegion(planes, p.planes, p.bounds, p.bounds); err != nil {
		return err
	}
	return p.read(planes, p.bounds, source{frame: frame})
}

// Pack fills the first [Plan.Size] bytes of frame from the planes. Padding
// becomes zero, and bits above a component's depth are ignored.
func (p *Plan) Pack(frame []byte, planes []Plane) error {
	if err := p.checkFrame(frame); err != nil {
		return err
	}
	return p.write(planes, p.bounds, sink{frame: frame})
}

func (p *Plan) checkFrame(frame []byte) error {
	if int64(len(frame)) < p.Size() {
		return fmt.Errorf("a frame takes %d bytes, not %d", p.Size(), len(frame))
	}
	return nil
}

// scratch is the memory of one call.
type scratch struct {
	// chunk holds bytes on their way from a reader or to a writer.
	chunk []byte
	// spare holds a row of each plane, of which only a part is wanted.
	spare []byte
	// extents is what is wanted of the rows of one stretch.
	extents []extent
	// field holds one field's rows before they are woven.
	field Buffer
	// outgrowsCache means that the output is too large to be in cache when it is next used.
	outgrowsCache bool
	// targets are a kernel's planes at its first row; rows are one row of each.
	targets []Plane
	rows    [][]byte
}

// cacheSize is about a core's share of the last-level cache.
const cacheSize = 4 << 20

// takeScratch returns memory for a call that produces so many bytes.
func (p *Plan) takeScratch(outputSize int64) *scratch {
	s, _ := p.scratch.Get().(*scratch)
	s.outgrowsCache = outputSize > cacheSize
	return s
}

// release gives a scratch back, without the pointers that would keep the caller's planes alive.
func (p *Plan) release(s *scratch) {
	clear(s.targets[:cap(s.targets)])
	clear(s.rows[:cap(s.rows)])
	p.scratch.Put(s)
}
