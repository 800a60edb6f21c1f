// Command uncv-transcode converts, inspects, compares and recovers ISO/IEC 23001-17
// video and images. Run it with --help.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	// The first signal lets the job clean up; a second one ends the process at once.
	context.AfterFunc(ctx, stop)
	// A closed pipe must fail a write, not end the process before it cleans up.
	signal.Ignore(syscall.SIGPIPE)
	os.Exit(run(ctx, os.Args[1:], console{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}))
}
