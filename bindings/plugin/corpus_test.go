//go:build cgo && linux

package main

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
	"github.com/uncv-go/uncv/transcode"
)

// changesValues matches the warnings of a picture that no pixel format holds.
var changesValues = regexp.MustCompile("scaled up|are reduced|is rendered|components are dropped|chroma is repeated")

// corpusFile is a row of the corpus's table.
type corpusFile struct {
	path          string
	width, height int
	hashes        []string
}

func corpus(t *testing.T) (files []corpusFile) {
	t.Helper()
	for _, row := range slices.Collect(strings.Lines(string(kit.Load(t, kit.Corpus(t, "expected.tsv")))))[1:] {
		fields := strings.Split(row, "\t")
		file := corpusFile{path: kit.Corpus(t, fields[0]), hashes: strings.Split(fields[4], ",")}
		_, err := fmt.Sscan(fields[1]+" "+fields[2], &file.width, &file.height)
		require.NoError(t, err)
		files = append(files, file)
	}
	return files
}

// hashesOf returns those of FFmpeg's raw frames. Where the pixel format is packed, they are put in planes first.
func (f corpusFile) hashesOf(t *testing.T, raw, pixelFormat string) (hashes []string) {
	t.Helper()
	if slices.Contains([]string{"ya8", "ya16le", "monob", "rgb565le", "rgb444le", "uyvy422", "yuyv422"}, pixelFormat) {
		in := transcode.Input{Headerless: media.NewPicture(pixfmt.MustParse(pixelFormat), f.width, f.height)}
		require.NoError(t, transcode.Hash(t.Context(), raw, in, func(_ int64, sum transcode.Digest) error {
			hashes = append(hashes, fmt.Sprintf("%x", sum))
			return nil
		}))
		return hashes
	}
	frames := kit.Load(t, raw)
	for frame := range slices.Chunk(frames, len(frames)/len(f.hashes)) {
		if pixelFormat == "pal8" {
			frame = frame[:f.width*f.height]
		}
		hashes = append(hashes, digest(frame))
	}
	return hashes
}

// isWarnedOf reports whether some messages say that the file's values are changed.
func (f corpusFile) isWarnedOf(said string) bool {
	warnings := regexp.MustCompile(regexp.QuoteMeta(f.path)+": .*").FindAllString(said, -1)
	return slices.ContainsFunc(warnings, changesValues.MatchString)
}

// decodeAll returns the arguments that have ffmpeg write the frames of input n to n.raw.
func decodeAll(inputs []string) []string {
	args := "-nostdin -y"
	for _, input := range inputs {
		args += " " + kit.AsStored() + " -i " + input
	}
	for i := range inputs {
		args += fmt.Sprintf(" -map %d:v:0 -fps_mode passthrough -f rawvideo %[1]d.raw", i)
	}
	return strings.Fields(args)
}

// decodeThroughExec returns all that was said on the way.
func decodeThroughExec(t *testing.T, paths []string) (said string) {
	t.Helper()
	return succeed(t, "ffmpeg "+strings.Join(decodeAll(paths), " ")).stderr
}

func decodeThroughServe(t *testing.T, paths []string) (said string) {
	t.Helper()
	server := exec.CommandContext(t.Context(), product(t, "uncv-transcode"), append([]string{"serve"}, paths...)...)
	var warnings strings.Builder
	server.Stderr = &warnings
	stdout, err := server.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, server.Start())
	var urls []string
	for lines := bufio.NewScanner(stdout); len(urls) < len(paths) && lines.Scan(); {
		urls = append(urls, lines.Text())
	}
	o := call(t, "ffmpeg", decodeAll(urls)...)
	assert.NoError(t, server.Process.Signal(os.Interrupt))
	require.NoError(t, server.Wait(), warnings.String())
	require.Zero(t, o.status, o.stderr)
	return warnings.String() + o.stderr
}

func TestFFmpegGivesTheHashesOfTheCorpus(t *testing.T) {
	files := corpus(t)
	t.Chdir(t.TempDir())
	for way, decode := range map[string]func(*testing.T, []string) string{
		"exec":  decodeThroughExec,
		"serve": decodeThroughServe,
	} {
		exact := 0
		for batch := range slices.Chunk(files, 80) {
			var paths []string
			for _, file := range batch {
				paths = append(paths, file.path)
			}
			said := decode(t, paths)
			for i, file := range batch {
				if file.isWarnedOf(said) {
					continue
				}
				stream := regexp.MustCompile(fmt.Sprintf(`Stream #%d:\d.*Video: [^,]*, (\w+)`, i))
				pixelFormat := stream.FindStringSubmatch(said)
				require.NotNil(t, pixelFormat, file.path)
				got := file.hashesOf(t, fmt.Sprint(i, ".raw"), pixelFormat[1])
				assert.Equal(t, file.hashes, got, "%s through %s", file.path, way)
				exact++
			}
		}
		t.Logf("%d of %d files are exact through %s", exact, len(files), way)
		assert.GreaterOrEqual(t, exact, 198)
	}
}
