package fileio

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNumberedName(t *testing.T) {
	for pattern, want := range map[string]string{
		"f%d.png":   "f123.png",
		"f%05d.png": "f00123.png",
		"f%5d.png":  "f00123.png",
		"%02d":      "123",
	} {
		assert.Equal(t, want, NumberedName(pattern, 123))
	}
}

func TestASequenceMayStartAnywhereButHasNoGaps(t *testing.T) {
	for _, c := range []struct{ files, pattern, first, failure string }{
		{files: "f9.png f10.png f11.png", pattern: "f%d.png", first: "f9.png"},
		{files: "f00.png f01.png", pattern: "f%02d.png", first: "f00.png"},
		{files: "f07.png f6.png f006.png f-1.png g06.png f06.jpg", pattern: "f%02d.png", first: "f07.png"},
		{files: "f1.png f3.png", pattern: "f%d.png", failure: "lacks f2.png"},
		{files: "f1.png", pattern: "f%02d.png", failure: "no image has a name of this pattern"},
		{files: "f1.png", pattern: "f.png", failure: "does not exist"},
	} {
		t.Chdir(t.TempDir())
		for name := range strings.FieldsSeq(c.files) {
			require.NoError(t, os.WriteFile(name, []byte("image"), 0o600))
		}
		s, err := FindSequence(t.Context(), c.pattern)
		if c.failure != "" {
			assert.ErrorContains(t, err, c.failure, c.files)
			continue
		}
		require.NoError(t, err, c.files)
		assert.Equal(t, c.first, s.Name(0), c.files)
	}
}
