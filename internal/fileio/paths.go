package fileio

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
)

// A user's path must never be cleaned as text, as filepath.Dir, Join and Abs do. If link
// is a symbolic link, link/.. is the folder above its target, and not the one that holds it.

// Folder returns the folder that a path's last name is in, as it is written.
func Folder(path string) string {
	folder, _ := filepath.Split(path)
	return cmp.Or(folder, ".")
}

// Join returns the path of something in a folder, with both parts as they are written.
func Join(folder, relative string) string {
	if folder == "" || os.IsPathSeparator(folder[len(folder)-1]) {
		return folder + relative
	}
	return folder + string(filepath.Separator) + relative
}

// RealPath returns the absolute path, without links, of something that exists.
func RealPath(path string) (string, error) {
	var err error
	switch {
	case runtime.GOOS == "windows":
		// This system does clean paths as text.
		path, err = filepath.Abs(path)
	case !filepath.IsAbs(path):
		var here string
		here, err = os.Getwd()
		path = Join(here, path)
	}
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(path)
}

// mostLinks is how many links in a row are followed, as on Linux.
const mostLinks = 40

var errLinkLoop = errors.New("too many levels of symbolic links")

// fileBehind returns the path of the file that writing to a path would make or change, which need
// not exist. The result has no links in it, so it is safe to clean.
func fileBehind(path string) (string, error) {
	for range mostLinks {
		folder, err := filepath.EvalSymlinks(Folder(path))
		if err != nil {
			return "", err
		}
		_, name := filepath.Split(path)
		path = filepath.Join(folder, name)
		if !isLink(path) {
			return path, nil
		}
		if path, err = os.Readlink(path); err != nil {
			return "", err
		}
		if !filepath.IsAbs(path) {
			path = Join(folder, path)
		}
	}
	return "", errLinkLoop
}

func isLink(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode()&fs.ModeSymlink != 0
}

// causeOf returns an error without the path that the system put on it, which may mean nothing to the user.
func causeOf(err error) error {
	if withPath, ok := errors.AsType[*fs.PathError](err); ok {
		return withPath.Err
	}
	if withPaths, ok := errors.AsType[*os.LinkError](err); ok {
		return withPaths.Err
	}
	return err
}
