//go:build cgo && linux

package main

import (
	"bufio"
	"debug/elf"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

// python runs a script through exec, with Debian's interpreter.
func python(t *testing.T, script string) outcome {
	t.Helper()
	kit.Need(t, "/usr/bin/python3")
	o := through(t, "/usr/bin/python3", "-c", script)
	require.Zero(t, o.status, o.stderr)
	return o
}

func TestThePreloadedLibraryIsSmallAndHidden(t *testing.T) {
	file, err := elf.Open(product(t, "libuncv-preload.so"))
	require.NoError(t, err)
	defer func() { assert.NoError(t, file.Close()) }()
	needed, err := file.ImportedLibraries()
	require.NoError(t, err)
	for _, library := range needed {
		assert.Regexp(t, `^(libc|libdl|libpthread|ld)[.-]`, library)
	}
	symbols, err := file.DynamicSymbols()
	require.NoError(t, err)
	for _, symbol := range symbols {
		if symbol.Section != elf.SHN_UNDEF && elf.ST_TYPE(symbol.Info) == elf.STT_FUNC {
			assert.Equal(t, "avformat_open_input", symbol.Name)
		}
	}
	o := python(t, "import ctypes; print(hasattr(ctypes.CDLL(None), 'avformat_open_input'))")
	assert.Equal(t, "False\n", o.stdout)
}

func TestPyAVLoadsGoOnlyForOursAndMayFork(t *testing.T) {
	kit.Python(t, []string{"av"}, "")
	workplace(t)
	o := python(t, `
import av, io, os

def has_go():
    return 'libuncv.so' in open('/proc/self/maps').read()

def value_at(file, seconds):
    with av.open(file) as container:
        container.seek(int(seconds * av.time_base))
        return bytes(next(container.decode(video=0)).planes[0])[0]

value_at('plain.mov', 0)
value_at(open('plain.mov', 'rb'), 0)
assert not has_go()
assert value_at('counting.mp4', 0.5) == 29
assert value_at(io.BytesIO(open('counting.mp4', 'rb').read()), 0.34) == 20
assert has_go()

inherited = av.open('counting.mp4')
for generation in 'child', 'grandchild':
    if os.fork():
        assert os.wait()[1] == 0
        break
    inherited.close()
    print(generation, value_at('counting.mp4', 0.5), flush=True)
`)
	assert.Equal(t, "child 29\ngrandchild 29\n", o.stdout)
}

func TestMPVShowsTheFrameThatItIsAskedFor(t *testing.T) {
	kit.Need(t, "mpv")
	workplace(t)
	succeed(t, "mpv --no-config --no-audio --start=0.5 --frames=1 --of=rawvideo --ovc=rawvideo --o=frame counting.mp4")
	assert.Equal(t, digest(countingFrame(30)), digest(kit.Load(t, "frame")))
}

func TestAProgramsOwnInputLeadsToNeighboursOnlyIfItIsTheNamedFile(t *testing.T) {
	kit.Python(t, []string{"av"}, "")
	workplace(t)
	kit.Run(t, product(t, "uncv-transcode"), "--reference", "plain.mov", "refers.mp4")
	o := python(t, `
import av, io

def frames_in(file):
    try:
        with av.open(file) as container:
            return len(list(container.decode(video=0)))
    except av.FFmpegError:
        return 'refused'

# Its minor version differs.
other = bytearray(open('refers.mp4', 'rb').read())
other[15] ^= 1
other = io.BytesIO(other)
other.name = 'refers.mp4'
print(frames_in(open('refers.mp4', 'rb')), frames_in(other))
`)
	assert.Equal(t, "2 refused\n", o.stdout)
}

func TestOtherInputsOpenAsBefore(t *testing.T) {
	workplace(t)
	kit.Run(t, "mkfifo", "fifo")
	const script = `
		ffprobe -v error -show_streams -show_format -show_packets plain.mov
		ffprobe -v quiet missing.mp4; echo $?
		cat plain.mov >fifo &
		ffmpeg -v error -nostdin -i fifo -f framemd5 -
		cat counting.mp4 | ffprobe -v quiet -show_streams -`
	before := call(t, "sh", "-c", script)
	require.Contains(t, before.stdout, "#dimensions 0: 64x64")
	assert.Equal(t, before, through(t, "sh", "-c", script))
}

func TestABundledFFmpegWorksAsBeforeAndIsNamed(t *testing.T) {
	source := filepath.Join(checkout, "bindings/plugin/testdata/bundled.c")
	linked, _, _ := strings.Cut(kit.Run(t, "pkg-config", "--modversion", "libavformat"), ".")
	workplace(t)
	// The first two have one version, so only the caller tells which is meant.
	for i, made := range []struct{ major, optimization string }{{linked, "-O0"}, {linked, "-O0"}, {"58", "-O2"}} {
		put(t, "map", []byte("LIBAVFORMAT_"+made.major+" { global: *; };"))
		library := fmt.Sprintf("./libavformat-%d.so.%s", i, made.major)
		answer := fmt.Sprint("-DANSWER=", i)
		kit.Run(t, "cc", "-shared", "-fPIC", answer, source, "-Wl,--version-script=map", "-o", library)
		kit.Run(t, "cc", "-shared", "-fPIC", "-DMODULE", made.optimization, source, library, "-o", fmt.Sprint(i, ".so"))
	}
	o := python(t, `
import ctypes
modules = [ctypes.CDLL(f'./{n}.so') for n in range(3)]
print([module.open_file(name) for module in modules for name in (b'plain.mov', b'counting.mp4')])
`)
	assert.Equal(t, "[0, 0, 1, 1, 2, 2]\n", o.stdout)
	assert.Regexp(t, `^(uncv: cannot help with counting.mp4: .*FFmpeg of its own.*serve.\n){3}$`, o.stderr)
}

func TestFFmpegCanBeStoppedOnceGoIsLoaded(t *testing.T) {
	workplace(t)
	line := "exec ffmpeg -v error -re -stream_loop -1 -i counting.mp4 -an -flush_packets 1 -f framecrc -"
	for want, stop := range map[int]func(*exec.Cmd, io.Writer) error{
		255: func(process *exec.Cmd, _ io.Writer) error { return process.Process.Signal(os.Interrupt) },
		0: func(_ *exec.Cmd, keys io.Writer) error {
			_, err := io.WriteString(keys, "q")
			return err
		},
	} {
		process := exec.CommandContext(t.Context(), product(t, "uncv-transcode"), strings.Fields(line)...)
		keys, err := process.StdinPipe()
		require.NoError(t, err)
		frames, err := process.StdoutPipe()
		require.NoError(t, err)
		require.NoError(t, process.Start())
		_, err = bufio.NewReader(frames).ReadString('\n')
		require.NoError(t, err)
		require.NoError(t, stop(process, keys))
		_ = process.Wait() // the status says it
		assert.Equal(t, want, process.ProcessState.ExitCode())
	}
}
