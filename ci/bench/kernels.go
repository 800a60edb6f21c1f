//go:build linux

package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/internal/testkit"
)

// metrics are the results of one Go benchmark, by their units.
type metrics map[string]float64

// goBenchmarks runs a package's benchmarks on one core, and returns their metrics by name.
func goBenchmarks(pkg, pattern, runs string) map[string]metrics {
	args := []string{"test", "-run=^$", "-cpu=1", "-bench=" + pattern, "-benchtime=" + runs, pkg}
	process := exec.CommandContext(context.Background(), "go", args...)
	process.Stderr = os.Stderr
	results := map[string]metrics{}
	for line := range strings.Lines(string(must(process.Output()))) {
		// A result is a name, the number of runs, and pairs of a value and its unit.
		fields := strings.Fields(line)
		if len(fields) <= 2 || !strings.HasPrefix(line, "Benchmark") {
			continue
		}
		m := metrics{}
		for pair := range slices.Chunk(fields[2:], 2) {
			m[pair[1]] = must(strconv.ParseFloat(pair[0], 64))
		}
		results[fields[0]] = m
	}
	return results
}

var levels = []string{"avx512", "avx2", "portable"}

func (b *bench) kernels() {
	ratios := goBenchmarks("./native", "Layouts//avx", "1x")
	table("Kernels, one core, a 4K frame, times a plain copy", "layouts", "level", "unpack", "pack")
	for _, r := range []struct {
		name, set, statistic string
		// unpack and pack are the bounds, or zero for none.
		unpack, pack float64
	}{
		{"19 profiles, median", "profiles", "median", 0, 0},
		{"19 profiles, worst", "profiles", "worst", 1.5, 2},
		{"200 random, median", "random", "median", 2, 3},
		{"200 random, worst", "random", "worst", 6, 8},
		{"32 and 64 bits, worst", "wide", "worst", 2, 2},
	} {
		for _, level := range levels {
			// A level that the processor lacks has no results.
			if m := ratios["BenchmarkLayouts/"+r.set+"/"+level]; m != nil {
				row(r.name, level, atMost(m["unpack-"+r.statistic], r.unpack), atMost(m["pack-"+r.statistic], r.pack))
			}
		}
	}
	if b.root != "" {
		b.libheif()
	}
}

func (b *bench) libheif() {
	frames := goBenchmarks("./native", "Frame/(rgb3|R12)//unpack", "20x")
	table("Decoding a 4K image, one core", "layout", "libheif", "level", "uncv", "times as fast")
	for _, image := range []struct {
		layout string
		bits   int
	}{{"rgb3", 24}, {"R12,G12,B12", 36}} {
		check(os.WriteFile(filepath.Join(b.folder, "in.raw"), testkit.Noise(1, 3840*2160*image.bits/8), 0o600))
		layouts := "--input-layout " + image.layout + " --layout " + image.layout
		b.run("uncv -y "+layouts+" --size 3840x2160 in.raw in.heif", nil)
		theirs := must(strconv.ParseFloat(strings.TrimSpace(b.output("time-libheif in.heif")), 64)) * 1e3
		for _, level := range levels {
			m := frames["BenchmarkFrame/"+image.layout+"/"+level+"/unpack"]
			if m == nil {
				continue
			}
			bound := 30.0
			if level == "portable" {
				bound = 3
			}
			ours := m["ns/op"] / 1e6
			row(image.layout, milliseconds(theirs), level, milliseconds(ours), atLeast(theirs/ours, bound))
		}
	}
}
