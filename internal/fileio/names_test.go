package fileio

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestWhatANameSays(t *testing.T) {
	for path, want := range map[string]struct {
		numbered  bool
		extension string
	}{
		"f%04d.png":     {true, "png"},
		"reel/%d.DPX":   {true, "dpx"},
		"%04d/f.png":    {false, "png"},
		"100%.mov":      {false, "mov"},
		"%d-of-%d.tif":  {false, "tif"},
		"v1.2/untitled": {false, ""},
		"-":             {false, ""},
	} {
		assert.Equal(t, want.numbered, IsNumbered(path), path)
		assert.Equal(t, want.extension, Extension(path), path)
	}
}
