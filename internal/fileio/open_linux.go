package fileio

import (
	"context"
	"io/fs"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// Open opens a file for reading. The context ends the wait for the writer of a named pipe.
func Open(ctx context.Context, path string) (*os.File, error) {
	if info, err := os.Stat(path); err != nil || info.Mode()&fs.ModeNamedPipe == 0 {
		return os.Open(path)
	}
	pipe, err := os.OpenFile(path, os.O_RDONLY|unix.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	stop := context.AfterFunc(ctx, func() { _ = pipe.SetReadDeadline(time.Now()) })
	defer stop()
	if err := awaitWriter(pipe); err != nil {
		_ = pipe.Close() // nothing was written
		return nil, err
	}
	return pipe, nil
}

// awaitWriter returns once a pipe has data, or has had a writer. Before that, a read would seem to be at the end.
func awaitWriter(pipe *os.File) error {
	raw, err := pipe.SyscallConn()
	if err != nil {
		return err
	}
	return raw.Read(func(descriptor uintptr) bool {
		for {
			ready, err := unix.Poll([]unix.PollFd{{Fd: int32(descriptor), Events: unix.POLLIN}}, 0)
			if err != unix.EINTR {
				return ready != 0
			}
		}
	})
}
