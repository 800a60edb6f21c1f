package launch

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// The two libraries, which lie in one folder.
const (
	preloadName = "libuncv-preload.so"
	libraryName = "libuncv.so.1"
)

// plugin is the libraries that come with this program.
type plugin struct {
	// preload is the path of the small one.
	preload string
	// library is what libuncv was built for.
	library binary
}

// findPlugin looks beside a program, as in the build folder, and in the lib folder of its tree.
func findPlugin(program string) (*plugin, error) {
	beside := filepath.Dir(program)
	installed := filepath.Join(filepath.Dir(beside), "lib")
	for _, folder := range []string{beside, installed} {
		preload := filepath.Join(folder, preloadName)
		if _, err := os.Stat(preload); err != nil {
			continue
		}
		library, err := readBinary(filepath.Join(folder, libraryName))
		if err != nil {
			return nil, fmt.Errorf("%w: %s in %s cannot be read: %w", ErrCannotHelp, libraryName, folder, err)
		}
		return &plugin{preload: preload, library: library}, nil
	}
	return nil, fmt.Errorf("%w: %s is in neither %s nor %s, and `make` builds it only with glibc and a linkable FFmpeg",
		ErrCannotHelp, preloadName, beside, installed)
}

// specialToLoader are the characters that part the paths in LD_PRELOAD. Neither can be escaped.
const specialToLoader = " :"

// nameForLoader returns a library's path or, if LD_PRELOAD cannot hold that, the path of a link to it.
func nameForLoader(library string) (string, error) {
	if !strings.ContainsAny(library, specialToLoader) {
		return library, nil
	}
	link, err := linkInCache(library)
	if err != nil {
		link, err = linkInTemporary(library)
	}
	if err != nil {
		return "", fmt.Errorf("%w: LD_PRELOAD cannot hold the path %q, and no link to it can be made: %w",
			ErrCannotHelp, library, err)
	}
	return link, nil
}

// linkInCache makes one link for all runs, because no process is left to remove it.
func linkInCache(library string) (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	digest := sha256.Sum256([]byte(library))
	return linkIn(filepath.Join(cache, "uncv", fmt.Sprintf("%x", digest[:8])), library)
}

func linkInTemporary(library string) (string, error) {
	folder, err := os.MkdirTemp("", "uncv-")
	if err != nil {
		return "", err
	}
	return linkIn(folder, library)
}

func linkIn(folder, library string) (string, error) {
	if strings.ContainsAny(folder, specialToLoader) {
		return "", fmt.Errorf("%q is no better", folder)
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return "", err
	}
	link := filepath.Join(folder, preloadName)
	err := os.Symlink(library, link)
	if target, _ := os.Readlink(link); errors.Is(err, fs.ErrExist) && target == library {
		return link, nil
	}
	return link, err
}
