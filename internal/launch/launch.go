// Package launch starts a program with the library preloaded that makes its FFmpeg open our files.
package launch

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"github.com/uncv-go/uncv/media"
)

// The reasons for not starting a program.
var (
	ErrNotFound  = errors.New("command not found")
	ErrCannotRun = errors.New("cannot be run")
	// ErrCannotHelp reports a program or a system that the preloaded library would do nothing for.
	ErrCannotHelp = errors.New("exec cannot work")
)

// Command is a program that is ready to start.
type Command struct {
	path        string
	args        []string
	environment []string
}

// Prepare finds the program that args start with, and checks that the libraries
// beside this one can help it. The options are for libuncv, as key=value.
func Prepare(args, options []string, warn func(media.Warning)) (*Command, error) {
	if runtime.GOOS != "linux" {
		return nil, fmt.Errorf("%w: it needs Linux", ErrCannotHelp)
	}
	path, err := findProgram(args[0])
	if err != nil {
		return nil, err
	}
	// This has its links resolved, so it lies in the tree that it was installed with.
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	libraries, err := findPlugin(self)
	if err != nil {
		return nil, err
	}
	if err := libraries.check(path, warn); err != nil {
		return nil, err
	}
	preload, err := nameForLoader(libraries.preload)
	if err != nil {
		return nil, err
	}
	environment := appendTo(os.Environ(), "LD_PRELOAD", preload)
	environment = appendTo(environment, "UNCV_OPTIONS", options...)
	return &Command{path: path, args: args, environment: environment}, nil
}

// findProgram looks as a shell does.
func findProgram(name string) (string, error) {
	path, err := exec.LookPath(name)
	switch {
	case err == nil || errors.Is(err, exec.ErrDot):
		return path, nil
	case errors.Is(err, exec.ErrNotFound) || errors.Is(err, fs.ErrNotExist):
		return "", fmt.Errorf("%s: %w", name, ErrNotFound)
	default:
		return "", fmt.Errorf("%s %w: %w", name, ErrCannotRun, errors.Unwrap(err))
	}
}

// appendTo adds to a variable that is a list with colons, after what it has.
func appendTo(environment []string, name string, additions ...string) []string {
	if len(additions) == 0 {
		return environment
	}
	if before := os.Getenv(name); before != "" {
		additions = append([]string{before}, additions...)
	}
	isIt := func(variable string) bool { return strings.HasPrefix(variable, name+"=") }
	return append(slices.DeleteFunc(environment, isIt), name+"="+strings.Join(additions, ":"))
}

// Replace turns this process into the program. It returns only if that fails.
func (c *Command) Replace() error {
	err := syscall.Exec(c.path, c.args, c.environment)
	if errors.Is(err, syscall.ENOEXEC) && !isELF(c.path) {
		// A shell takes such a file for a script without its first line.
		const shell = "/bin/sh"
		err = syscall.Exec(shell, slices.Concat([]string{shell, c.path}, c.args[1:]), c.environment)
	}
	return fmt.Errorf("%s %w: %w", c.args[0], ErrCannotRun, err)
}
