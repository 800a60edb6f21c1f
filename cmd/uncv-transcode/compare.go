package main

import (
	"cmp"
	"context"
	"errors"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/transcode"
)

func newHash(c console) *cobra.Command {
	command := &cobra.Command{
		Use:   "hash [flags] FILE",
		Short: "Print one digest per frame",
		Long: `Print the index and the MD5 of each frame's stored values. The digest is the same in every
layout, and equals that of ffmpeg -f framemd5 in the matching planar pixel format.`,
		Example: "  uncv-transcode hash master.mp4",
		Args:    takes("FILE"),
	}
	flags := newInputFlags().addReading(command)
	command.RunE = flags.action(c, func(ctx context.Context, args []argument, input transcode.Input) error {
		err := transcode.HashSource(ctx, args[0].source(), input, func(frame int64, digest transcode.Digest) error {
			return c.result("%d %x", frame, digest[:])
		})
		// A reader such as head has seen enough.
		if errors.Is(err, syscall.EPIPE) {
			return errReported
		}
		return err
	})
	return command
}

// verdict is what verify prints as JSON.
type verdict struct {
	Same       bool        `json:"same"`
	Frames     int64       `json:"frames"`
	Difference *difference `json:"difference,omitempty"`
	coverage
}

type difference struct {
	Kind      transcode.DifferenceKind `json:"kind"`
	Frame     *int64                   `json:"frame,omitempty"`
	Component string                   `json:"component,omitempty"`
	X         *int                     `json:"x,omitempty"`
	Y         *int                     `json:"y,omitempty"`
	Message   string                   `json:"message"`
}

func newDifference(d *transcode.Difference) *difference {
	out := &difference{Kind: d.Kind, Component: d.Component, Message: d.Message}
	if d.Frame >= 0 {
		out.Frame = &d.Frame
	}
	if d.Component != "" {
		out.X = &d.Position.X
		out.Y = &d.Position.Y
	}
	return out
}

// lines returns the verdict in words.
func (v verdict) lines() []string {
	if !v.Same {
		return []string{"different: " + v.Difference.Message}
	}
	first := "same: " + text.Count(v.Frames, "frame")
	if beside := v.besideFrames(); len(beside) > 0 {
		first += ", with their " + text.List(beside)
	}
	if len(v.Ignored) > 0 {
		first += "; ignored: " + joinKinds(v.Ignored)
	}
	lines := []string{first}
	for _, thing := range v.NotCompared {
		lines = append(lines, "not compared: "+thing)
	}
	return lines
}

func newVerify(c console) *cobra.Command {
	command := &cobra.Command{
		Use:   "verify [flags] A B",
		Short: "Compare frames, sound, timing, labels and metadata",
		Long: `Compare the frame values of two files, whatever their layouts or codecs, and their sound,
timing, timecode, labels, other tracks and metadata. The first difference is named, and the exit
status is then 1. Otherwise the result says what was compared, and what could not be.`,
		Example: `  uncv-transcode verify capture.mov master.mp4
  uncv-transcode verify --ignore metadata,timecode capture.mov archive.mkv`,
		Args: takes("A", "B"),
	}
	asJSON := addJSONFlag(command)
	var ignored []transcode.DifferenceKind
	command.Flags().Func("ignore", "pass over differences of some `KIND,...`: "+joinKinds(transcode.DifferenceKinds()),
		func(value string) error {
			kinds, err := parseKinds(value)
			ignored = append(ignored, kinds...)
			return err
		})
	flags := newInputFlags().addReading(command)
	command.RunE = flags.action(c, func(ctx context.Context, args []argument, input transcode.Input) error {
		comparison, err := transcode.CompareSources(ctx, args[0].source(), args[1].source(), input, ignored...)
		v := verdict{Same: err == nil, Frames: comparison.Frames, coverage: newCoverage(comparison)}
		if d, differs := errors.AsType[*transcode.Difference](err); differs {
			v.Difference = newDifference(d)
			err = errReported
		} else if err != nil {
			return err
		}
		if *asJSON {
			return cmp.Or(text.WriteJSON(c.stdout, v), err)
		}
		for _, line := range v.lines() {
			if err := c.result("%s", line); err != nil {
				return err
			}
		}
		return err
	})
	return command
}

func addJSONFlag(command *cobra.Command) *bool {
	return command.Flags().Bool("json", false, "print JSON")
}
