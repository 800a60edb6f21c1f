// Command uncv-transcode converts, inspects, compares and recovers ISO/IEC 23001-17
// video and images. Run it with --help.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

// startedIgnoringInterrupts is true of a shell's background job. It has to be asked before main listens for them.
var startedIgnoringInterrupts = signal.Ignored(os.Interrupt)

func main() {
	ending := []os.Signal{os.Interrupt, syscall.SIGTERM}
	// A job under nohup is meant to outlive its terminal.
	if !signal.Ignored(syscall.SIGHUP) {
		ending = append(ending, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), ending...)
	// The first signal lets the job clean up; a second one ends the process at once.
	context.AfterFunc(ctx, stop)
	// A closed pipe must fail a write, not end the process before it cleans up.
	signal.Ignore(syscall.SIGPIPE)
	os.Exit(run(ctx, os.Args[1:], console{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}))
}

// restoreSignals undoes main's settings, for a program that is going to replace this one.
// That starts with the default for a signal that is caught, but goes on ignoring one that is ignored.
func restoreSignals() {
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	if startedIgnoringInterrupts {
		signal.Ignore(os.Interrupt)
	}
}
