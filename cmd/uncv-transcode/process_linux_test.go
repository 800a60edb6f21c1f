package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

// TestMain lets the test binary stand in for the command.
func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) == name {
		main()
	}
	m.Run()
}

// install puts the command on the path.
func install(t *testing.T) {
	t.Helper()
	self, err := os.Executable()
	require.NoError(t, err)
	folder := t.TempDir()
	require.NoError(t, os.Symlink(self, filepath.Join(folder, name)))
	t.Setenv("PATH", folder+":"+os.Getenv("PATH"))
}

func partials(t *testing.T) []string {
	t.Helper()
	names, err := filepath.Glob(".uncv-partial-*")
	require.NoError(t, err)
	return names
}

func TestSignalsLeaveTheOldOutput(t *testing.T) {
	install(t)
	for signal, leftOver := range map[syscall.Signal]int{syscall.SIGINT: 0, syscall.SIGTERM: 0, syscall.SIGKILL: 1} {
		t.Chdir(t.TempDir())
		put(t, "out.mp4", []byte("older"))
		args := strings.Fields("-y --input-layout M8 --size 1024x1024 - out.mp4")
		process := exec.CommandContext(t.Context(), name, args...)
		stdin, err := process.StdinPipe()
		require.NoError(t, errors.Join(err, process.Start()))
		// Once this has gone through the pipe, the job is under way and waits for more.
		_, err = stdin.Write(make([]byte, 8<<20))
		require.NoError(t, errors.Join(err, process.Process.Signal(signal)))
		require.Error(t, process.Wait())
		assert.Equal(t, "older", string(kit.Load(t, "out.mp4")))
		assert.Len(t, partials(t), leftOver, signal)
	}
}

func TestAFullDiskLeavesNothing(t *testing.T) {
	install(t)
	workplace(t)
	outputs := []string{"out.mp4", "out.yuv"}
	if newCodecs() != nil {
		outputs = append(outputs, "out.mkv", "out%d.png")
	}
	for _, output := range outputs {
		script := "ulimit -f 100 && exec " + name + " capture.mov " + output
		said, err := exec.CommandContext(t.Context(), "sh", "-c", script).CombinedOutput()
		require.Error(t, err)
		assert.Contains(t, string(said), name+": "+output+": file too large")
		assert.NoFileExists(t, output)
		assert.Empty(t, partials(t))
	}
}

func TestATerminalGetsAProgressBarAndNoFrames(t *testing.T) {
	workplace(t)
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|syscall.O_NOCTTY, 0)
	if err != nil {
		t.Skip("there are no terminals here")
	}
	require.NoError(t, unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	require.NoError(t, err)
	terminal, err := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|syscall.O_NOCTTY, 0)
	require.NoError(t, err)
	c := console{nil, terminal, terminal}
	assert.Equal(t, statusDone, run(t.Context(), []string{"capture.mov", "out.mp4"}, c))
	assert.Equal(t, statusUsage, run(t.Context(), []string{"capture.mov", "-"}, c))
	require.NoError(t, terminal.Close())
	shown, _ := io.ReadAll(screen) // the end of a terminal is an error
	require.NoError(t, screen.Close())
	assert.Regexp(t, `(?s)\(1/3.*frames/s.*\[\w+:\w+\].*out.mp4: 3 frames.*is a terminal`, string(shown))
}

func TestTheREADMEsCommandsWork(t *testing.T) {
	if newCodecs() == nil {
		t.Skip("they need FFmpeg")
	}
	readme := string(kit.Load(t, kit.Checkout(t, "README.md")))
	install(t)
	workplace(t)
	kit.FFmpeg(t, "-f lavfi -i testsrc2=size=96x64:duration=0.2 camera.mkv")
	kit.FFmpeg(t, "-f lavfi -i testsrc2=size=96x64 -frames:v 1 -pix_fmt rgb48le scan.tif")
	lines := regexp.MustCompile(`(?m)^uncv-transcode .*$`).FindAllString(readme, -1)
	require.Greater(t, len(lines), 5)
	for _, line := range lines {
		// The one needs the libraries and the other never ends, so the plugin's tests run them.
		if command := strings.Fields(line)[1]; command != "exec" && command != "serve" {
			kit.Run(t, "bash", "-o", "pipefail", "-c", line)
		}
	}
}
