//go:build cgo

package main

import (
	"debug/elf"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestNoFunctionOfFiltersOrDevicesIsLinked(t *testing.T) {
	program, err := elf.Open("/proc/self/exe")
	require.NoError(t, err)
	defer func() { require.NoError(t, program.Close()) }()
	symbols, err := program.ImportedSymbols()
	require.NoError(t, err)
	var libraries []string
	for _, symbol := range symbols {
		libraries = append(libraries, symbol.Library)
		require.NotRegexp(t, "libav(filter|device)", symbol.Library, "add %s to nofilters.c", symbol.Name)
	}
	require.Contains(t, strings.Join(libraries, " "), "libavcodec")
}

// A call would reach one of the stand-ins, and end the command.
func TestTheBindingsUseNoFilterOrDevice(t *testing.T) {
	use := regexp.MustCompile(`astiav\.(\w*Filter(Graph|ByName|InOut)|RegisterAllDevices)|libav(filter|device)/`)
	search := func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			code := kit.Load(t, path)
			require.Empty(t, string(use.Find(code)), path)
		}
		return err
	}
	require.NoError(t, filepath.WalkDir(kit.Checkout(t, "bindings"), search))
}
