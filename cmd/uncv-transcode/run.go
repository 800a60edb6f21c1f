package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/spf13/cobra"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/launch"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

const name = "uncv-transcode"

// version is set by the Makefile.
var version = "1.1.0"

// The exit statuses.
const (
	statusDone = iota
	statusFailed
	statusUsage

	// These are a shell's, for the command of exec.
	statusCannotRun = 126
	statusNotFound  = 127
)

// errReported ends a command that has already said what it found.
var errReported = errors.New("reported")

// run carries out a command line and returns the exit status.
func run(ctx context.Context, args []string, c console) int {
	root := newRoot(c)
	// An error from before a command has started is one of usage.
	started := false
	root.PersistentPreRun = func(*cobra.Command, []string) { started = true }
	// Given nil, cobra would take the process's own arguments.
	root.SetArgs(append([]string{}, args...))
	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return statusDone
	case errors.Is(err, errReported):
		return statusFailed
	case ctx.Err() != nil:
		c.say("%s: interrupted", name)
		return statusFailed
	case !started || errors.Is(err, transcode.ErrOptions):
		c.say("%s: %v (see %s --help)", name, withoutSecrets(err.Error(), args), command.CommandPath())
		return statusUsage
	case errors.Is(err, launch.ErrNotFound):
		c.say("%s: %v", name, err)
		return statusNotFound
	case errors.Is(err, launch.ErrCannotRun):
		c.say("%s: %v", name, err)
		return statusCannotRun
	default:
		c.say("%s: %v%s", name, withoutSecrets(err.Error(), args), hint(err))
		return statusFailed
	}
}

// hint names the flag or command that gets past an error.
func hint(err error) string {
	if over, ok := errors.AsType[*media.LimitError](err); ok {
		return fmt.Sprintf("; raise it with --%s", limitFlag(over.Limit))
	}
	switch {
	case errors.Is(err, launch.ErrCannotHelp):
		return fmt.Sprintf("; `%s serve FILE` gives a URL that any FFmpeg opens", name)
	case errors.Is(err, fs.ErrExist):
		return "; -y overwrites it"
	case errors.Is(err, demux.ErrReference):
		return "; --allow-external permits it"
	case errors.Is(err, transcode.ErrNeedsCodecs):
		return "; this build has none (it was made with CGO_ENABLED=0)"
	case errors.Is(err, transcode.ErrStrict):
		return "; without --strict this is a warning"
	default:
		return ""
	}
}

func newRoot(c console) *cobra.Command {
	root := newConvert(c)
	root.Version = fmt.Sprintf("%s (%s)", version, codecsVersion())
	root.SetVersionTemplate("{{.Name}} {{.Version}}\n")
	// run reports errors itself, in one line.
	root.SilenceErrors = true
	root.SilenceUsage = true
	root.SetOut(c.stdout)
	root.SetErr(c.stderr)
	root.AddCommand(newInfo(c), newHash(c), newVerify(c), newCheck(c), newRecover(c), newFormats(c), newManual())
	root.AddCommand(newExec(c), newServe(c))
	return root
}

// takes checks the number of paths, and names them if it is wrong.
func takes(paths ...string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) == len(paths) {
			return nil
		}
		// The root takes paths itself, so a mistyped command arrives as the first of them.
		if len(args) > 0 && command.HasSubCommands() {
			command.SuggestionsMinimumDistance = 2
			if near := command.SuggestionsFor(args[0]); len(near) > 0 {
				return fmt.Errorf("there is no command %q; there is %q", args[0], near[0])
			}
		}
		expected := cmp.Or(strings.Join(paths, " and "), "no paths")
		return fmt.Errorf("expected %s, but got %s", expected, text.Count(len(args), "path"))
	}
}
