package expand

import (
	"slices"
	"sync"

	"github.com/uncv-go/uncv/media"
)

// FastZlib fills memory from a zlib stream of exactly that size, or else returns false.
// It is nil unless a package with cgo sets it while the program starts.
var FastZlib func(to, stored []byte) bool

var storedBuffers = sync.Pool{New: func() any { return new([]byte) }}

// WholeZlib is the work of a [Units.Whole] for zlib. It needs [FastZlib].
func WholeZlib(to []byte, stored media.Data) bool {
	// Even noise grows far less than this.
	if stored.Size > 2*PageSize {
		return false
	}
	buffer, _ := storedBuffers.Get().(*[]byte)
	defer storedBuffers.Put(buffer)
	*buffer = slices.Grow((*buffer)[:0], int(stored.Size))[:stored.Size]
	_, err := stored.ReadAt(*buffer, 0)
	return err == nil && FastZlib(to, *buffer)
}
