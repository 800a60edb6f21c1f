package demux

import (
	"context"
	"fmt"
	"hash/crc32"
	"sort"
	"sync/atomic"

	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/randomaccess"
	"github.com/uncv-go/uncv/internal/isobmff/sampletable"
	"github.com/uncv-go/uncv/media"
)

// indexedFile is a fragmented file that was opened through the copies of its
// fragments' headers in mfra. Other programs believe the headers themselves, so
// no sample is given out before the header of its fragment is seen to be the same.
type indexedFile struct {
	data      media.Data
	fragments []indexedFragment
}

type indexedFragment struct {
	header   fetch.Span
	checksum uint32
	isTrue   atomic.Bool
}

// readIndexed reads all fragments from the file's index, given the first. It reports whether there
// was such an index. A local file is quick to go through, and one that is salvaged may end in anything.
func (f *File) readIndexed(root, first box.Node, tracks map[media.TrackID]*sampletable.Fragmented) bool {
	if fetch.IsNear(f.data.Source) || f.options.Salvage {
		return false
	}
	mfra, err := f.readLastIndex(first.Start)
	root.Fail(err)
	fragments := randomaccess.Read(mfra, first.Start, f.data.Size-int64(len(mfra)), f.options.Limits)
	if len(fragments) == 0 {
		return false
	}
	f.indexed = &indexedFile{data: f.data, fragments: make([]indexedFragment, len(fragments))}
	for i, fragment := range fragments {
		f.indexed.fragments[i].header = fetch.Span{Offset: fragment.Offset, Size: int64(len(fragment.Header))}
		f.indexed.fragments[i].checksum = crc32.ChecksumIEEE(fragment.Header)
		copied := box.Root(media.DataOf(fragment.Header), fragment.Offset, &f.report).Within(root)
		if moof, ok := copied.ChildAt(0); ok {
			sampletable.ReadFragment(moof, tracks)
		}
	}
	for _, t := range f.Tracks {
		for i := range t.sources {
			if source, isFar := t.sources[i].Source.(*fetch.Source); isFar && source == f.data.Source {
				t.sources[i].Source = f.indexed
			}
		}
	}
	return true
}

// readLastIndex returns the mfra that the file ends with, if there is one after an offset.
func (f *File) readLastIndex(after int64) ([]byte, error) {
	last := func(size int64) ([]byte, error) { return f.data.Slice(f.data.Size-size, size).Bytes() }
	room := f.data.Size - after
	tail, err := last(min(room, firstRead))
	size := randomaccess.Size(tail)
	switch {
	case err != nil || size > room:
		return nil, err
	case size <= int64(len(tail)):
		return tail[int64(len(tail))-size:], nil
	default:
		return last(size)
	}
}

// ReadAt implements [io.ReaderAt].
func (x *indexedFile) ReadAt(p []byte, offset int64) (int, error) {
	fragments := x.within(fetch.Span{Offset: offset, Size: int64(len(p))})
	for i := range fragments {
		if err := x.confirm(&fragments[i]); err != nil {
			return 0, err
		}
	}
	return x.data.ReadAt(p, offset)
}

// within returns the fragments that have a part in a span.
func (x *indexedFile) within(span fetch.Span) []indexedFragment {
	firstAfter := func(offset int64) int {
		return sort.Search(len(x.fragments), func(i int) bool { return x.fragments[i].header.Offset > offset })
	}
	return x.fragments[max(firstAfter(span.Offset)-1, 0):firstAfter(max(span.End()-1, span.Offset))]
}

// confirm compares a fragment's header with its copy, once.
func (x *indexedFile) confirm(fragment *indexedFragment) error {
	if fragment.isTrue.Load() {
		return nil
	}
	header, err := x.data.Slice(fragment.header.Offset, fragment.header.Size).Bytes()
	if err != nil {
		return err
	}
	if crc32.ChecksumIEEE(header) != fragment.checksum {
		cause := fmt.Errorf("%w: the fragment is not as the index at the end of the file has it", media.ErrMalformed)
		return &media.BoxError{Path: "moof", Offset: fragment.header.Offset, Err: cause}
	}
	fragment.isTrue.Store(true)
	return nil
}

// confirmAll compares every header. A nil file has none.
func (x *indexedFile) confirmAll(ctx context.Context) error {
	if x == nil {
		return nil
	}
	for i := range x.fragments {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := x.confirm(&x.fragments[i]); err != nil {
			return err
		}
	}
	return nil
}

// IsNear implements [fetch.Derived].
func (x *indexedFile) IsNear() bool { return false }

// Want implements [fetch.Derived].
func (x *indexedFile) Want(b *fetch.Batch, span fetch.Span) {
	fragments := x.within(span)
	for i := range fragments {
		if header := fragments[i].header; !fragments[i].isTrue.Load() {
			b.AddData(x.data.Slice(header.Offset, header.Size))
		}
	}
	b.AddData(x.data.Slice(span.Offset, span.Size))
}
