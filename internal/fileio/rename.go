package fileio

import (
	"errors"
	"io/fs"
	"os"
)

// renamer gives a file a name that is free. It fails with [fs.ErrExist] if the name is taken, even by a dangling link.
type renamer func(from, to string) error

// renamers are the ways to do that, the best first. File systems differ in which they have.
var renamers = []renamer{renameInKernel, renameByLink, renameOverClaim}

// renameUnlessTaken is a [renamer] for any file system. Of all who try one name at once, exactly one succeeds.
func renameUnlessTaken(from, to string) (err error) {
	for _, rename := range renamers {
		err = rename(from, to)
		if err == nil || errors.Is(err, fs.ErrExist) {
			break
		}
	}
	return err
}

func renameByLink(from, to string) error {
	if err := os.Link(from, to); err != nil {
		return err
	}
	_ = os.Remove(from) // the file has its name, and the old one goes with the hidden folder
	return nil
}

// renameOverClaim takes the name with an empty file, which can be seen for a moment.
func renameOverClaim(from, to string) error {
	claim, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	if err = claim.Close(); err == nil {
		err = os.Rename(from, to)
	}
	if err != nil {
		_ = os.Remove(to) // the first failure is the one to report
	}
	return err
}
