//go:build cgo

package bindings

import (
	"bytes"
	"context"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
	"github.com/uncv-go/uncv/transcode"
)

// slowJob is one that takes long enough to be cancelled anywhere.
type slowJob struct {
	name string
	run  func(ctx context.Context, folder string) error
}

func headerless(layout string, width, height int) transcode.Input {
	return transcode.Input{Codecs: Codecs{}, Headerless: media.NewPicture(pixfmt.MustParse(layout), width, height)}
}

// slowJobs makes the inputs, which take 1 GB.
func slowJobs(b *testing.B) []slowJob {
	b.Helper()
	inputs := b.TempDir()
	path := func(name string) string { return filepath.Join(inputs, name) }
	prepare := func(from, to string, options transcode.Options) {
		options.NoSync = true
		_, err := transcode.Convert(b.Context(), path(from), path(to), options)
		require.NoError(b, err)
	}
	const side, size = 8192, 8192 * 8192 * 3
	huge := transcode.Options{Input: headerless("rgb24", side, side)}
	movie := transcode.Options{Input: headerless("yuv420p", 4096, 2048)}
	require.NoError(b, os.WriteFile(path("noise.raw"), bytes.Repeat(kit.Noise(1, size/64), 64), 0o600))
	require.NoError(b, os.WriteFile(path("flat.raw"), make([]byte, size), 0o600))
	prepare("noise.raw", "huge.heif", huge)
	prepare("noise.raw", "movie.mp4", movie)
	prepare("flat.raw", "flat.heif", transcode.Options{Input: huge.Input, Compression: media.Deflate})
	prepare("flat.raw", "flat.tif", transcode.Options{Input: huge.Input, Compression: media.Deflate})
	prepare("flat.raw", "flat.png", huge)
	prepare("noise.raw", "ffv1.mkv", transcode.Options{Input: movie.Input, Frames: 3})
	prepare("noise.raw", "many.mp4", transcode.Options{Input: headerless("gray", 4, 4), Frames: 150000, Fragment: 1})

	codecs := transcode.Input{Codecs: Codecs{}}
	convert := func(from, to string, options transcode.Options) slowJob {
		options.Input = codecs
		return slowJob{from + " to " + to, func(ctx context.Context, folder string) error {
			_, err := transcode.Convert(ctx, path(from), filepath.Join(folder, to), options)
			return err
		}}
	}
	hash := func(from string) slowJob {
		return slowJob{"hash " + from, func(ctx context.Context, _ string) error {
			return transcode.Hash(ctx, path(from), codecs, func(int64, transcode.Digest) error { return nil })
		}}
	}
	fastStart := map[string]string{"movflags": "+faststart"}
	return []slowJob{
		convert("movie.mp4", "verified.mp4", transcode.Options{Verify: true}),
		convert("movie.mp4", "rgb.mp4", transcode.Options{Layout: new(pixfmt.MustParse("rgb24"))}),
		convert("many.mp4", "plain.mp4", transcode.Options{}),
		convert("huge.heif", "brotli.heif", transcode.Options{Compression: media.Brotli}),
		convert("huge.heif", "deflate.tif", transcode.Options{Compression: media.Deflate}),
		convert("huge.heif", "huge.dpx", transcode.Options{}),
		convert("huge.heif", "huge.png", transcode.Options{}),
		convert("flat.heif", "flat.npy", transcode.Options{}),
		convert("flat.tif", "flat.mp4", transcode.Options{}),
		convert("flat.png", "flat.heif", transcode.Options{}),
		convert("movie.mp4", "ffv1.mkv", transcode.Options{}),
		convert("movie.mp4", "x264.mp4", transcode.Options{Codec: "libx264"}),
		convert("ffv1.mkv", "fast.mov", transcode.Options{Codec: "prores", FormatOptions: fastStart}),
		hash("huge.heif"), hash("movie.mp4"), hash("flat.heif"), hash("flat.png"), hash("ffv1.mkv"),
		{"compare", func(ctx context.Context, _ string) error {
			allButPicture := transcode.DifferenceKinds()[1:]
			_, err := transcode.Compare(ctx, path("flat.heif"), path("flat.tif"), codecs, allButPicture...)
			return err
		}},
		{"recover from a pipe", func(ctx context.Context, _ string) error {
			file, err := os.Open(path("movie.mp4"))
			require.NoError(b, err)
			defer func() { require.NoError(b, file.Close()) }()
			from, to := transcode.FromReader("in", file), transcode.ToWriter("out.mov", io.Discard)
			options := transcode.Options{Codec: "2vuy"}
			_, err = transcode.RecoverSource(ctx, from, to, transcode.Source{}, options)
			return err
		}},
		{"view", func(ctx context.Context, _ string) error {
			v, err := transcode.OpenView(ctx, path("many.mp4"), transcode.ViewOptions{})
			if err != nil {
				return err
			}
			return v.Close()
		}},
	}
}

// BenchmarkCancel cancels each job at seeded moments of its first seconds, and reports the longest wait for it.
func BenchmarkCancel(b *testing.B) {
	for _, job := range slowJobs(b) {
		b.Run(job.name, func(b *testing.B) {
			random := rand.New(rand.NewPCG(1, 2))
			length := 2 * time.Second
			var worst time.Duration
			for b.Loop() {
				folder := b.TempDir()
				noLeaks := kit.WatchLeaks(b)
				start := time.Now()
				moment := start.Add(time.Duration(random.Int64N(int64(length))))
				ctx, cancel := context.WithDeadline(b.Context(), moment)
				err := job.run(ctx, folder)
				worst = max(worst, time.Since(moment))
				cancel()
				if err == nil {
					length = time.Since(start)
				} else {
					require.ErrorIs(b, err, context.DeadlineExceeded)
					left, _ := os.ReadDir(folder)
					require.Empty(b, left)
				}
				noLeaks()
				require.NoError(b, os.RemoveAll(folder))
			}
			b.ReportMetric(float64(worst.Milliseconds()), "worst-ms")
		})
	}
}
