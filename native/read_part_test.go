package native

import (
	"bytes"
	"image"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/internal/reference"
	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// wideTrial has rows that are long enough to be read in part.
func wideTrial(t *testing.T, choose testkit.Chooser) trial {
	t.Helper()
	l := testkit.Layout(choose, []int{16, 64}[choose(2)])
	columns, rows := l.Tiles()
	width, height := l.PaddedSize(columns*(1500+choose(500)), rows*2)
	g, err := l.Geometry(width, height)
	require.NoError(t, err)
	c := trial{layout: l, bounds: image.Rect(0, 0, width, height), frame: testkit.Noise(1, int(g.Size))}
	c.planes = reference.Unpack(l, width, height, c.frame)
	return c
}

func TestNarrowRegionsAndSinglePlanesMatchTheReference(t *testing.T) {
	for seed := range uint64(150) {
		choose := testkit.Seeded(seed)
		c := wideTrial(t, choose)
		width, height := c.bounds.Dx(), c.bounds.Dy()
		plan, err := NewPlan(c.layout, width, height)
		require.NoError(t, err)
		for _, left := range []int{0, width - 1 - choose(20), width/2 - choose(9), choose(width), choose(width)} {
			r := image.Rect(left, choose(height), left+1+choose(30), height).Intersect(c.bounds)
			// Only the ranges that the plan names are true.
			named := bytes.Repeat([]byte{guard}, len(c.frame))
			for offset, size := range plan.Ranges(r) {
				copy(named[offset:], c.frame[offset:][:size])
			}
			want, got := c.guarded(r)
			require.NoError(t, plan.ReadRegion(got, bytes.NewReader(named), r))
			require.Equal(t, want, got, "%v at %v, %v", c.layout, c.bounds, r)

			want, got = c.guarded(r)
			for i := range got {
				if choose(2) == 0 {
					want[i], got[i] = Plane{}, Plane{}
				}
			}
			stored := fetch.Of(testkit.NewStore(c.frame), plan.Size())
			require.NoError(t, plan.ReadPlanes(got, stored, media.Fields{}, r))
			require.Equal(t, want, got, "%v at %v, %v", c.layout, c.bounds, r)
		}
	}
}

func TestASmallRegionReadsLittleMoreThanItNeeds(t *testing.T) {
	r := image.Rect(4001, 2, 4065, 6)
	for _, layout := range []string{"M8", "rgb3", "v210", "yuv420p10le", "R12,G12,B12:interleave=row", "M1:tiles=1x2"} {
		plan, err := NewPlan(pixfmt.MustParse(layout), 16380, 8)
		require.NoError(t, err)
		store := testkit.NewStore(make([]byte, plan.Size()))
		require.NoError(t, plan.ReadRegion(new(Buffer).Planes(plan.planes, r), store, r))
		share := plan.Size() * 64 * 4 / (16380 * 8)
		assert.LessOrEqual(t, store.Take().Bytes, share*5/4, layout)
	}
}

func TestOneBandOfManyIsReadWithoutTheRest(t *testing.T) {
	bands := "M16" + strings.Repeat(",M16", 199)
	separate := media.Fields{Scan: media.Interlaced, Separate: true}
	for _, options := range []string{
		":interleave=component", ":interleave=row", ":tiles=2x2:interleave=component",
		":tiles=2x2:interleave=tile-component",
	} {
		plan, err := NewPlan(pixfmt.MustParse(bands+options), 64, 16)
		require.NoError(t, err)
		frame := testkit.Noise(3, int(plan.Size()))
		for _, fields := range []media.Fields{{}, separate} {
			all := new(Buffer).Planes(plan.planes, plan.bounds)
			require.NoError(t, plan.ReadFields(all, bytes.NewReader(frame), fields, plan.bounds))
			one := new(Buffer).PlanesWhere(plan.planes, plan.bounds, func(i int) bool { return i == 77 })
			store := testkit.NewStore(frame)
			require.NoError(t, plan.ReadPlanes(one, store, fields, plan.bounds))
			assert.Equal(t, all[77], one[77], options)
			assert.Equal(t, plan.Size()/200, store.Take().Bytes, options)
		}
		assert.Error(
			t,
			plan.ReadRegion(make([]Plane, 200), bytes.NewReader(frame), plan.bounds),
			"it needs all planes",
		)
	}
}

func TestOnePlaneOfSmallInterleavedTilesTakesNoMoreReadsThanAll(t *testing.T) {
	plan, err := NewPlan(pixfmt.MustParse("R8,G8,B8:interleave=pixel:tiles=32x2"), 256, 16)
	require.NoError(t, err)
	store := testkit.NewStore(testkit.Noise(4, int(plan.Size())))
	all := new(Buffer).Planes(plan.planes, plan.bounds)
	require.NoError(t, plan.ReadRegion(all, store, plan.bounds))
	forAll := store.Take()

	one := new(Buffer).PlanesWhere(plan.planes, plan.bounds, func(i int) bool { return i == 1 })
	require.NoError(t, plan.ReadPlanes(one, store, media.Fields{}, plan.bounds))
	assert.Equal(t, all[1], one[1])
	assert.Equal(t, forAll, store.Take())
}

func TestARegionThatIsTooLargeToHoldIsFetchedInLargeParts(t *testing.T) {
	for layout, mostReads := range map[string]int64{"rgb3": 4, "rgb3:tiles=2x8": 4, "yuv420p": 12} {
		plan, err := NewPlan(pixfmt.MustParse(layout), 512, 64)
		require.NoError(t, err)
		frame := testkit.Noise(5, int(plan.Size()))
		store := testkit.NewStore(frame)
		read := func(r image.Rectangle, mostBytes int64) {
			want := new(Buffer).Planes(plan.planes, r)
			require.NoError(t, plan.ReadRegion(want, bytes.NewReader(frame), r))
			got := new(Buffer).Planes(plan.planes, r)
			require.NoError(t, plan.readFar(got, fetch.Of(store, plan.Size()), r, mostBytes))
			assert.Equal(t, want, got, layout)
		}
		read(plan.bounds, plan.Size()/4)
		reads := store.Take().Count
		assert.GreaterOrEqual(t, reads, int64(4), layout)
		assert.LessOrEqual(t, reads, mostReads, layout)
		read(image.Rect(3, 5, 401, 62), 1)
	}
}
