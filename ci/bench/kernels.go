//go:build linux

package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/internal/testkit"
)

// goBenchmarks runs a package's benchmarks and returns their metrics by name and unit.
func goBenchmarks(pkg, pattern, runs string) map[string]map[string]float64 {
	process := exec.CommandContext(context.Background(), "go", "test", "-run=^$", "-cpu=1", "-bench="+pattern, "-benchtime="+runs, pkg)
	process.Stderr = os.Stderr
	results := map[string]map[string]float64{}
	for line := range strings.Lines(string(must(process.Output()))) {
		if fields := strings.Fields(line); len(fields) > 2 && strings.HasPrefix(line, "Benchmark") {
			results[fields[0]] = map[string]float64{}
			for pair := range slices.Chunk(fields[2:], 2) {
				results[fields[0]][pair[1]] = must(strconv.ParseFloat(pair[0], 64))
			}
		}
	}
	return results
}

var levels = []string{"avx512", "avx2", "portable"}

func (b *bench) kernels() {
	ratios := goBenchmarks("./native", "Layouts//avx", "1x")
	table("Kernels, one core, a 4K frame, times a plain copy", "layouts", "level", "unpack", "pack")
	for _, r := range []struct {
		name, set, statistic string
		unpack, pack         float64
	}{
		{"19 profiles, median", "profiles", "median", 0, 0}, {"19 profiles, worst", "profiles", "worst", 1.5, 2},
		{"200 random, median", "random", "median", 2, 3}, {"200 random, worst", "random", "worst", 6, 8},
		{"32 and 64 bits, worst", "wide", "worst", 2, 2},
	} {
		for _, level := range levels {
			if m := ratios["BenchmarkLayouts/"+r.set+"/"+level]; m != nil {
				row(r.name, level, against(m["unpack-"+r.statistic], r.unpack, false), against(m["pack-"+r.statistic], r.pack, false))
			}
		}
	}
	if b.root != "" {
		b.libheif()
	}
	index := goBenchmarks("./demux", "OpenThreeHours", "5x")["BenchmarkOpenThreeHours"]
	fmt.Printf("\nOpening a three-hour capture with two PCM tracks takes %.0f ms and allocates %.0f MiB.\n", index["ns/op"]/1e6, index["B/op"]/(1<<20))
}

func (b *bench) libheif() {
	frames := goBenchmarks("./native", "Frame/(rgb3|R12)//unpack", "20x")
	table("Decoding a 4K image, one core", "layout", "libheif", "level", "uncv", "times as fast")
	for _, image := range []struct {
		layout string
		bits   int
	}{{"rgb3", 24}, {"R12,G12,B12", 36}} {
		check(os.WriteFile(filepath.Join(b.folder, "in.raw"), testkit.Noise(1, 3840*2160*image.bits/8), 0o600))
		b.run(fmt.Sprintf("uncv -y --input-layout %s --layout %[1]s --size 3840x2160 in.raw in.heif", image.layout), nil)
		theirs := must(strconv.ParseFloat(strings.TrimSpace(b.output("time-libheif in.heif")), 64)) * 1e3
		for _, level := range levels {
			if m := frames["BenchmarkFrame/"+image.layout+"/"+level+"/unpack"]; m != nil {
				ours, bound := m["ns/op"]/1e6, map[bool]float64{true: 3, false: 30}[level == "portable"]
				row(image.layout, fmt.Sprintf("%.1f ms", theirs), level, fmt.Sprintf("%.1f ms", ours), against(theirs/ours, bound, true))
			}
		}
	}
}
