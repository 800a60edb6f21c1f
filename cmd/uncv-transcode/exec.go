package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/uncv-go/uncv/internal/launch"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

func newExec(c console) *cobra.Command {
	command := &cobra.Command{
		Use:   "exec [flags] COMMAND [ARG...]",
		Short: "Run ffmpeg, ffprobe, mpv or a Python script so that it opens uncv and unci files",
		Long: `Run a command so that the system's FFmpeg libraries open uncv and unci files in it, and in all that it
starts. Other files open as before. Signals and the exit status are the command's own.
The flags come before COMMAND, and apply to each such file.`,
		Example: "  uncv-transcode exec ffmpeg -ss 60 -i master.mp4 -vf bwdif,format=yuv420p access.mp4\n" +
			"  uncv-transcode exec mpv master.mp4",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("expected a COMMAND")
			}
			return nil
		},
	}
	// All that follows COMMAND is its own.
	command.Flags().SetInterspersed(false)
	f := newInputFlags().addChoosing(command).addPermissions(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		prepared, err := launch.Prepare(args, pluginOptions(f.input), c.warn)
		if err != nil {
			return err
		}
		// A signal that has come so far was meant for the command.
		if err := command.Context().Err(); err != nil {
			return err
		}
		restoreSignals()
		return prepared.Replace()
	}
	return command
}

// pluginOptions returns what differs from the defaults, as libuncv names it.
func pluginOptions(in transcode.Input) (options []string) {
	if in.Track != 0 {
		options = append(options, fmt.Sprintf("track=%d", in.Track))
	}
	if in.Item != 0 {
		options = append(options, fmt.Sprintf("item=%d", in.Item))
	}
	if in.AllowExternal {
		options = append(options, "allow-external=1")
	}
	for _, limit := range slices.Sorted(maps.Keys(in.Limits)) {
		if in.Limits[limit] != media.DefaultLimits()[limit] {
			options = append(options, fmt.Sprintf("%s=%d", limitFlag(limit), in.Limits[limit]))
		}
	}
	return options
}
