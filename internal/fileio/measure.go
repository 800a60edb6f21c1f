package fileio

import (
	"errors"
	"io"
	"io/fs"
	"os"
)

// Measure returns the size of a file or a disk. A pipe or a terminal has none, and is not seekable.
func Measure(file *os.File) (size int64, seekable bool, err error) {
	info, err := file.Stat()
	if err != nil {
		return 0, false, err
	}
	if info.IsDir() {
		return 0, false, errors.New("it is a folder")
	}
	// Stat gives no size for a disk; seeking does.
	size, seekErr := file.Seek(0, io.SeekEnd)
	// A terminal may accept a seek, and still cannot be read at an offset.
	isCharDevice := info.Mode()&fs.ModeCharDevice != 0
	return size, seekErr == nil && !isCharDevice, nil
}
