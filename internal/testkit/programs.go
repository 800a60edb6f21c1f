package testkit

import (
	"bytes"
	"context"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

// Need skips a test if a program is not installed.
func Need(t testing.TB, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skipf("%s is not installed", program)
	}
}

// Run returns a program's standard output, and fails the test if the program does.
func Run(t testing.TB, program string, args ...string) string {
	t.Helper()
	Need(t, program)
	var complaints strings.Builder
	process := exec.CommandContext(t.Context(), program, args...)
	process.Stderr = &complaints
	out, err := process.Output()
	require.NoError(t, err, "%s %s\n%s%s", program, strings.Join(args, " "), out, complaints.String())
	return string(out)
}

// FFmpeg runs the ffmpeg command with arguments that spaces part.
func FFmpeg(t testing.TB, args string) string {
	t.Helper()
	return Run(t, "ffmpeg", strings.Fields("-v error -nostdin -y "+args)...)
}

// Digests picks the MD5s out of a text.
func Digests(text string) []string {
	var digests []string
	for line := range strings.Lines(text) {
		if fields := strings.Fields(line); len(fields) > 1 && !strings.HasPrefix(line, "#") {
			digests = append(digests, fields[len(fields)-1])
		}
	}
	return digests
}

// AsStored returns the options that keep ffmpeg from turning or cropping an input.
func AsStored() string {
	if knowsCropping() {
		return "-noautorotate -apply_cropping codec"
	}
	return "-noautorotate"
}

var knowsCropping = sync.OnceValue(func() bool {
	// Running it again tells of any failure.
	help, _ := exec.CommandContext(context.Background(), "ffmpeg", "-h", "long").Output()
	return bytes.Contains(help, []byte("-apply_cropping"))
})

// FrameMD5 returns FFmpeg's digests of a file's first video, with any options for the output.
func FrameMD5(t testing.TB, path, options string) []string {
	t.Helper()
	digests := Digests(FFmpeg(t, AsStored()+" -i "+path+" -map 0:v:0 -fps_mode passthrough "+options+" -f framemd5 -"))
	require.NotEmpty(t, digests)
	return digests
}

// debianPython is the interpreter that Debian's python3-* packages are for. Another may come first on the path.
const debianPython = "/usr/bin/python3"

// Python runs a script that imports some modules, and skips the test if they are not installed.
func Python(t testing.TB, modules []string, script string, args ...string) string {
	t.Helper()
	const notInstalled = "not installed"
	imports := "try:\n import sys, " + strings.Join(modules, ", ") + "\n" +
		"except ImportError:\n print('" + notInstalled + "', end='')\n sys.exit()\n"
	out := Run(t, debianPython, append([]string{"-c", imports + script}, args...)...)
	if out == notInstalled {
		t.Skipf("Python lacks one of %v", modules)
	}
	return out
}
