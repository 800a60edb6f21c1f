package native

import (
	"fmt"
	"image"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/native/internal/vector"
	"github.com/uncv-go/uncv/pixfmt"
)

// bench holds 4K buffers, touched once so that page faults are not measured.
type bench struct{ frame, planes, copied []byte }

func newBench() *bench {
	const size = 3840 * 2160 * 40
	return &bench{testkit.Noise(1, size), testkit.Noise(2, size), testkit.Noise(3, size)}
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// seconds returns the median time of some runs, after one to warm up.
func seconds(run func()) float64 {
	run()
	times := make([]float64, 3)
	for i := range times {
		start := time.Now()
		run()
		times[i] = time.Since(start).Seconds()
	}
	return median(times)
}

// ratios returns the time to unpack and to pack a 4K frame, over that of a
// plain copy of the larger of the frame and its planes.
func (m *bench) ratios(b *testing.B, l pixfmt.Layout, level vector.Level) (unpack, pack float64) {
	width, height := l.PaddedSize(3840, 2160)
	plan, err := newPlan(l, width, height, level)
	require.NoError(b, err)
	buffer := Buffer{data: m.planes}
	planes := buffer.Planes(l.Planes(), image.Rect(0, 0, width, height))
	size := max(len(buffer.Bytes()), int(plan.Size()))
	// The machine's speed drifts, so each ratio is of neighbours in time.
	var unpacks, packs []float64
	for range 5 {
		unpack = seconds(func() { require.NoError(b, plan.Unpack(planes, m.frame)) })
		plain := seconds(func() { copy(m.copied[:size], m.frame) })
		pack = seconds(func() { require.NoError(b, plan.Pack(m.copied, planes)) })
		unpacks = append(unpacks, unpack/plain)
		packs = append(packs, pack/plain)
	}
	return median(unpacks), median(packs)
}

func eachLevel(b *testing.B, name string, run func(b *testing.B, level vector.Level)) {
	for level := range vector.Best() + 1 {
		b.Run(fmt.Sprintf("%s/%v", name, level), func(b *testing.B) { run(b, level) })
	}
}

// BenchmarkFrame shows the speed of each level beside a plain copy of the same frame.
func BenchmarkFrame(b *testing.B) {
	for _, name := range []string{"v210", "2vuy", "R12,G12,B12", "rgb3"} {
		l := pixfmt.MustParse(name)
		g, err := l.Geometry(3840, 2160)
		require.NoError(b, err)
		frame := testkit.Noise(1, int(g.Size))
		copied := make([]byte, g.Size)
		planes := new(Buffer).Planes(l.Planes(), image.Rect(0, 0, 3840, 2160))
		measure := func(b *testing.B, run func() error) {
			b.SetBytes(g.Size)
			b.ReportAllocs()
			require.NoError(b, run())
			for b.Loop() {
				_ = run() // checked above
			}
		}
		b.Run(name+"/copy", func(b *testing.B) {
			measure(b, func() error {
				copy(copied, frame)
				return nil
			})
		})
		eachLevel(b, name, func(b *testing.B, level vector.Level) {
			plan, err := newPlan(l, 3840, 2160, level)
			require.NoError(b, err)
			b.Run("unpack", func(b *testing.B) { measure(b, func() error { return plan.Unpack(planes, frame) }) })
			b.Run("pack", func(b *testing.B) { measure(b, func() error { return plan.Pack(copied, planes) }) })
		})
	}
}

// BenchmarkLayouts reports, for sets of layouts, the median and the worst ratio to a copy.
func BenchmarkLayouts(b *testing.B) {
	sets := map[string][]pixfmt.Layout{}
	for _, profile := range pixfmt.Profiles() {
		sets["profiles"] = append(sets["profiles"], pixfmt.MustParse(string(profile)))
	}
	for seed := range uint64(200) {
		sets["random"] = append(sets["random"], testkit.Layout(testkit.Seeded(seed), 16))
	}
	wide := []string{
		"M32f", "M32f@4:le", "M64f", "M64f@8:le", "M64c",
		"R32,G32,B32", "R32@4,G32@4,B32@4:le", "R64f,G64f,B64f",
	}
	for _, text := range wide {
		sets["wide"] = append(sets["wide"], pixfmt.MustParse(text))
	}
	m := newBench()
	for _, set := range []string{"profiles", "random", "wide"} {
		eachLevel(b, set, func(b *testing.B, level vector.Level) {
			var unpacks, packs []float64
			for b.Loop() {
				for _, l := range sets[set] {
					unpack, pack := m.ratios(b, l, level)
					unpacks = append(unpacks, unpack)
					packs = append(packs, pack)
					if testing.Verbose() {
						b.Logf("%5.2f %5.2f %v", unpack, pack, l)
					}
				}
			}
			b.ReportMetric(median(unpacks), "unpack-median")
			b.ReportMetric(slices.Max(unpacks), "unpack-worst")
			b.ReportMetric(median(packs), "pack-median")
			b.ReportMetric(slices.Max(packs), "pack-worst")
		})
	}
}
