package main

import (
	"crypto/md5"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheFlagsOfASensorDump(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "dump.raw", append(make([]byte, 1024), 1, 2, 3, 4))
	const dump = " --input-layout M8 --size 2x2 dump.raw "
	want := []string{fmt.Sprintf("%x", md5.Sum([]byte{1, 2, 3, 4}))}
	for _, offset := range []string{"1024", "01024", "0x400", "1K"} {
		assert.Equal(t, want, hashes(t, "--input-offset "+offset+dump))
	}
	said := succeed(t, "--input-offset 1K --pattern rccb"+dump+"shot.heif").stderr
	assert.Contains(t, said, "taken as cyan")
	assert.Contains(t, succeed(t, "info shot.heif").stdout, "2x2: R, C, C, B")

	for line, want := range map[string]string{
		"hash --pattern RGGB shot.heif":   "need --input-layout",
		"hash --input-offset 8 shot.heif": "need --input-layout",
		"hash --input-offset -8" + dump:   "number of bytes",
		"hash --pattern RGB" + dump:       "no square",
	} {
		assert.Contains(t, refuse(t, statusUsage, line), want)
	}
}
