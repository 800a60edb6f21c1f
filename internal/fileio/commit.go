package fileio

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"github.com/uncv-go/uncv/internal/interrupt"
)

// move is the way of one file from the hidden folder to its place.
type move struct {
	made, final string
	// asked is what the user calls the final path.
	asked string
}

// Commit syncs all that was written, and gives it its name. It returns the bytes.
// Unless they may overwrite, only one of the outputs that want a name gets it.
func (o *Output) Commit() (size int64, err error) {
	entries, err := os.ReadDir(o.folder)
	if err != nil {
		return 0, err
	}
	// Nothing is replaced until everything is known to be safe on disk.
	var moves []move
	for _, entry := range entries {
		info, err := entry.Info()
		if err != nil {
			return 0, err
		}
		m, err := o.prepare(entry.Name())
		if err != nil {
			return 0, err
		}
		moves = append(moves, m)
		size += info.Size()
	}
	if err := o.options.Context.Err(); err != nil {
		return 0, err
	}
	// All outputs go by the order of the names, so the first that two share decides between them.
	for i, m := range moves {
		if err := o.publish(m); err != nil {
			o.withdraw(moves[:i])
			return 0, fmt.Errorf("%s: %w", m.asked, causeOf(err))
		}
	}
	// The new names are safe only once their folder is synced.
	if runtime.GOOS != "windows" {
		_ = o.sync(o.destination, os.O_RDONLY) // some file systems cannot sync a folder
	}
	return size, nil
}

// prepare finds the place of a file of the hidden folder, and makes the file ready for it.
func (o *Output) prepare(name string) (m move, err error) {
	folder, _ := filepath.Split(o.asked)
	m = move{made: filepath.Join(o.folder, name), asked: folder + name}
	if err := o.options.Context.Err(); err != nil {
		return m, err
	}
	if err := errors.Join(o.mayReplace(m.asked), o.sync(m.made, os.O_RDWR)); err != nil {
		return m, err
	}
	if m.final, err = fileBehind(m.asked); err != nil {
		return m, fmt.Errorf("%s: %w", m.asked, causeOf(err))
	}
	inherit(m.made, m.final)
	return m, nil
}

// inherit gives a file the owner, permissions and attributes of any that it replaces, as far as it may.
func inherit(heir, path string) {
	old, err := os.Stat(path)
	if err != nil {
		return
	}
	copyAttributes(heir, path)
	mode := old.Mode()
	if !copyOwner(heir, old) {
		// These would lend the rights of another user than they did.
		mode &^= fs.ModeSetuid | fs.ModeSetgid
	}
	_ = os.Chmod(heir, mode) // some file systems have no modes
}

// publish gives a file its name.
func (o *Output) publish(m move) error {
	if !o.options.Overwrite {
		return renameUnlessTaken(m.made, m.final)
	}
	err := os.Rename(m.made, m.final)
	// One file of a sequence may be a link to another file system.
	if err != nil && filepath.Dir(m.final) != o.destination {
		return o.publishCopy(m)
	}
	return err
}

func (o *Output) publishCopy(m move) error {
	beside, err := NewOutput(m.final, o.options)
	if err != nil {
		return err
	}
	if err = copyFile(beside.Path, m.made); err == nil {
		_, err = beside.Commit()
	}
	return errors.Join(err, beside.Discard())
}

func copyFile(to, from string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }() // nothing was written
	target, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(target, source)
	return errors.Join(err, target.Close())
}

// withdraw removes the files of a sequence that cannot be finished, unless they have replaced others.
func (o *Output) withdraw(published []move) {
	if o.options.Overwrite {
		return
	}
	for _, m := range published {
		_ = os.Remove(m.final) // the failure that led here is the one to report
	}
}

func (o *Output) sync(path string, mode int) error {
	if o.options.NoSync {
		return nil
	}
	f, err := os.OpenFile(path, mode, 0)
	if err != nil {
		return err
	}
	ctx := o.options.Context
	return interrupt.Run(ctx, func() error {
		err := writeOut(ctx, f)
		if err == nil {
			err = f.Sync()
		}
		return errors.Join(err, f.Close())
	})
}
