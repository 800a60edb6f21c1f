package fileio

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
)

// Measure returns the size of a file or a disk. A pipe or a terminal has none, and is not seekable.
func Measure(file *os.File) (size int64, seekable bool, err error) {
	info, err := file.Stat()
	if err != nil || info.IsDir() {
		return 0, false, cmp.Or(err, errors.New("it is a folder"))
	}
	size, notSeekable := file.Seek(0, io.SeekEnd)
	return size, notSeekable == nil && info.Mode()&fs.ModeCharDevice == 0, nil
}
