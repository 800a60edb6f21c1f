//go:build cgo

package witness

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/testkit"
)

// quickDraws is the size of the sample that every test run takes.
const quickDraws = 40

func needWitnesses(t *testing.T) {
	t.Helper()
	for _, program := range []string{"ffmpeg", "ffprobe", "mediainfo"} {
		testkit.Need(t, program)
	}
}

func setting(t *testing.T, variable string, usual uint64) uint64 {
	t.Helper()
	text := os.Getenv(variable)
	if text == "" {
		return usual
	}
	value, err := strconv.ParseUint(text, 10, 64)
	require.NoError(t, err, variable)
	return value
}

func TestDraws(t *testing.T) {
	needWitnesses(t)
	first := setting(t, "UNCV_HUNT_SEED", 1)
	for i := range setting(t, "UNCV_HUNT_DRAWS", quickDraws) {
		seed := first + i
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			trySeed(t, seed)
		})
	}
}

func trySeed(t *testing.T, seed uint64) {
	d := newDraw(seed)
	f := newFolder(t)
	faults := d.try(f)
	if len(faults) == 0 {
		return
	}
	lines := []string{fmt.Sprintf("seed %d: %v", seed, d)}
	for _, fault := range faults {
		lines = append(lines, "FAULT "+strings.ReplaceAll(fault.String(), f.path("")+"/", ""))
	}
	lines = append(lines, fmt.Sprintf("To get the files: make hunt SEED=%d DRAWS=1 KEEP=build/hunt", seed))
	report := strings.Join(append(lines, f.history...), "\n")
	t.Error(report)
	if keep := os.Getenv("UNCV_HUNT_KEEP"); keep != "" {
		f.write("report.txt", []byte(report+"\n"))
		f.keepAs(filepath.Join(keep, fmt.Sprint(seed)))
	}
}

func (d draw) String() string {
	s := d.source
	text := fmt.Sprintf("%s, %s at %d/%d", s.container, s.picture, s.rate.num, s.rate.den)
	if s.sound != "" {
		text += fmt.Sprintf(", %s %s at %d Hz", s.sound, s.layout, s.sampleRate)
	}
	text += ", " + string(s.timing)
	for _, step := range d.steps {
		text += " > " + step.output
	}
	return text
}
