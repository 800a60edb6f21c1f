package matroska

import (
	"crypto/sha256"
	"fmt"
	"io"
	"strings"
)

// These look things up in an element, and take what is damaged for absent.

// all returns the elements at the end of a path of IDs.
func (e element) all(path ...uint32) []element {
	if len(path) == 0 {
		return []element{e}
	}
	var found []element
	for child, err := range elements(e.payload) {
		if err == nil && child.id == path[0] {
			found = append(found, child.all(path[1:]...)...)
		}
	}
	return found
}

// head returns the payload, but no more of it than any text needs.
func (e element) head() []byte {
	const most = 1 << 16
	content, _ := e.payload.Slice(0, min(e.payload.Size, most)).Bytes()
	return content
}

// field returns the payload of the first child with an ID, or nil.
func (e element) field(id uint32) []byte {
	child, exists, _ := find(e.payload, id)
	if !exists {
		return nil
	}
	return child.head()
}

// numberIn returns the unsigned integer in the first child with an ID, or zero.
func (e element) numberIn(id uint32) uint64 {
	child, exists, _ := find(e.payload, id)
	if !exists {
		return 0
	}
	n, _ := child.number()
	return n
}

// digest stands for all of an element's content.
func (e element) digest() string {
	hash := sha256.New()
	_, _ = io.Copy(hash, io.NewSectionReader(&e.payload, 0, e.payload.Size)) // what cannot be read is not there
	return fmt.Sprintf("SHA-256 %x", hash.Sum(nil))
}

// text returns a string without the zeros that may pad it.
func text(content []byte) string { return strings.TrimRight(string(content), "\x00") }
