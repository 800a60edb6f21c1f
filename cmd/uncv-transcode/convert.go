package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/remote"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

func newConvert(c console) *cobra.Command {
	command := &cobra.Command{
		Use:   name + " [flags] INPUT OUTPUT",
		Short: "Convert to and from uncompressed MP4 and HEIF (ISO/IEC 23001-17)",
		Long: `Convert between uncompressed MP4 and HEIF (ISO/IEC 23001-17), QuickTime Y'CbCr and all that FFmpeg has.

The input is recognised by its content. The output follows its extension, or --format:
  .mp4          an uncv track
  .heif .heic   an unci image, or a sequence if there are several frames
  .mov          the QuickTime type that holds the values exactly
  .tif .dpx     an image with the same values; f%04d.dpx is a sequence
  .npy          a NumPy array of height, width and bands, with any frames first
  .yuv .raw     frames without a header
  .mkv          FFV1 version 3
  -             NUT with raw video on standard output (as INPUT: standard input)
  any other     FFmpeg's default for it; f%04d.png is a sequence

A layout is a profile (v210), an FFmpeg pixel format (yuv422p10le), or components and
options (R12,G12,B12:interleave=pixel:row-align=64:tiles=4x2).

Exit status: 0 done, 1 failed or found a difference, 2 wrong usage.`,
		Example: `  uncv-transcode camera.mkv master.mp4
  uncv-transcode --verify capture.mov master.mp4
  uncv-transcode master.mp4 archive.mkv
  uncv-transcode --codec libx264 --codec-opt crf=18 master.mp4 preview.mp4
  uncv-transcode --codec copy --format-opt movflags=+faststart broadcast.ts web.mp4
  uncv-transcode --layout R12,G12,B12:tiles=4x4 scan.tif scan.heif
  uncv-transcode --input-layout v210 --size 720x486 --rate 30000/1001 frames.raw master.mp4
  uncv-transcode master.mp4 - | ffplay -`,
		Args: takes("INPUT", "OUTPUT"),
	}
	flags := addJobFlags(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		ctx := command.Context()
		inputs, path := args[:1], args[1]
		return flags.run(ctx, c, inputs, path, func(in []argument, o transcode.Options) (transcode.Progress, error) {
			done, err := transcode.ConvertSource(ctx, in[0].source(), transcode.ToPath(path), o)
			if errors.Is(err, media.ErrTruncated) {
				err = fmt.Errorf("%w; `%s recover` saves the whole frames", err, name)
			}
			return done, err
		})
	}
	return command
}

func newRecover(c console) *cobra.Command {
	command := &cobra.Command{
		Use:   "recover [flags] BROKEN OUTPUT",
		Short: "Save the whole frames of a cut-off file",
		Long: `Save the whole frames of a cut-off file. BROKEN is only read.

A capture that died before its index was written says nothing of its frames: give
--input-layout, --size and --rate, or --like and a good file of the same recorder.`,
		Example: `  uncv-transcode recover cut.mp4 saved.mp4
  uncv-transcode recover --like good.mov died.mov saved.mov
  uncv-transcode recover --input-layout v210 --size 720x486 --rate 30000/1001 died.mov saved.mov`,
		Args: takes("BROKEN", "OUTPUT"),
	}
	like := command.Flags().String("like", "", "a good `FILE` of the same recorder")
	flags := addJobFlags(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		ctx := command.Context()
		inputs := []string{args[0], *like}
		path := args[1]
		return flags.run(ctx, c, inputs, path, func(in []argument, o transcode.Options) (transcode.Progress, error) {
			done, err := transcode.RecoverSource(ctx, in[0].source(), transcode.ToPath(path), in[1].source(), o)
			if errors.Is(err, demux.ErrNoIndex) {
				err = fmt.Errorf("%w (--input-layout, --size and --rate, or --like)", err)
			}
			return done, err
		})
	}
	return command
}

// job writes an output, and returns how much it did.
type job func(inputs []argument, options transcode.Options) (transcode.Progress, error)

// run does a job, and prints its line of JSON if that is asked for. The first input is the main one.
func (f *jobFlags) run(ctx context.Context, c console, inputs []string, output string, do job) error {
	if f.asJSON && output == transcode.StandardStream {
		return fmt.Errorf("%w: --json needs standard output, so the output cannot go there", transcode.ErrOptions)
	}
	var report transcode.Report
	done, err := f.runAloud(ctx, c, inputs, output, do, &report)
	if !f.asJSON {
		return err
	}
	report.Warnings = append(f.input.warnings(), report.Warnings...)
	result := newJobResult(remote.Name(inputs[0]), remote.Name(output), done, report, err)
	return cmp.Or(err, text.WriteJSONLine(c.stdout, result))
}

// runAloud does a job with the options that the flags describe, and with its progress bar and summary.
func (f *jobFlags) runAloud(
	ctx context.Context, c console, inputs []string, output string, do job, report *transcode.Report,
) (done transcode.Progress, err error) {
	options := f.options
	options.Report = func(r transcode.Report) { *report = r }
	if options.Input, err = f.input.resolve(c); err != nil {
		return done, err
	}
	if output == transcode.StandardStream && isTerminal(c.stdout) {
		return done, fmt.Errorf(
			"%w: standard output is a terminal; pipe it to a program or a file", transcode.ErrOptions)
	}
	if err := checkPath(output, "an output cannot be a URL"); err != nil {
		return done, err
	}
	options.Stdout = c.stdout
	bar := &progress{console: c}
	options.Warn = bar.warn
	if !f.input.quiet && isTerminal(c.stderr) {
		options.Progress = bar.update
	}
	start := time.Now()
	err = f.input.openAll(ctx, c, inputs, func(opened []argument) (err error) {
		done, err = do(opened, options)
		return err
	})
	bar.clear()
	if err == nil && !f.input.quiet {
		c.say("%s", summary(output, done, time.Since(start), report.Verified))
	}
	return done, err
}

func summary(output string, done transcode.Progress, took time.Duration, verified *transcode.Comparison) string {
	if output == transcode.StandardStream {
		output = "standard output"
	}
	seconds := max(took.Seconds(), 1e-3)
	frameRate := float64(done.Frames) / seconds
	byteRate := int64(float64(done.Bytes) / seconds)
	line := fmt.Sprintf("%s: %s, %s in %.2f s (%.0f frames/s, %s/s)",
		output, text.Count(done.Frames, "frame"), text.Bytes(done.Bytes), seconds, frameRate, text.Bytes(byteRate))
	if verified != nil {
		line += ", verified (" + newCoverage(*verified).brief() + ")"
	}
	return line
}
