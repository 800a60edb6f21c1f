package fetch_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// store returns a file of random bytes that counts its reads, and its source.
func store(size int) (content []byte, counted *testkit.Store, source io.ReaderAt) {
	content = testkit.Noise(1, size)
	counted = testkit.NewStore(content)
	return content, counted, fetch.Of(counted, int64(size))
}

func readAt(t require.TestingT, file io.ReaderAt, offset, size int64) []byte {
	got, err := media.Data{Source: file, Offset: offset, Size: size}.Bytes()
	require.NoError(t, err)
	return got
}

func TestLocalFilesAreLeftAlone(t *testing.T) {
	memory := bytes.NewReader(nil)
	section := io.NewSectionReader(memory, 0, 0)
	for _, local := range []io.ReaderAt{os.Stdin, memory, section, &media.Data{Source: memory}} {
		assert.Same(t, local, fetch.Of(local, 0))
		assert.True(t, fetch.IsNear(local))
	}
	_, _, source := store(1)
	assert.Same(t, source, fetch.Of(source, 1))
	assert.False(t, fetch.IsNear(&media.Data{Source: source}))
}

func TestWhichRangesAreReadTogether(t *testing.T) {
	tests := map[string]struct {
		size, stride int64
		reads, bytes int64
	}{
		"rows that touch":        {size: 5000, stride: 5000, reads: 1, bytes: 50000},
		"small gaps":             {size: 10, stride: 1000, reads: 1, bytes: 9010},
		"half of each row":       {size: 5000, stride: 10000, reads: 1, bytes: 95000},
		"a small part of a row":  {size: 100, stride: 12800, reads: 10, bytes: 1000},
		"a quarter of each row":  {size: 5000, stride: 20000, reads: 10, bytes: 50000},
		"the same range, always": {size: 100, stride: 0, reads: 1, bytes: 100},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			content, counted, source := store(200000)
			data := &media.Data{Source: source, Offset: 7, Size: 190000}
			var b fetch.Batch
			for row := range int64(10) {
				b.Add(data, row*test.stride, test.size)
			}
			release, err := b.Hold()
			require.NoError(t, err)
			defer release()
			for row := range int64(10) {
				offset := row * test.stride
				require.Equal(t, content[7+offset:][:test.size], readAt(t, data, offset, test.size))
			}
			assert.Equal(t, testkit.Reads{Count: test.reads, Bytes: test.bytes}, counted.Take())
		})
	}
}

func TestABatchSharesWhatAnotherHolds(t *testing.T) {
	content, counted, source := store(1000)
	releaseOuter, err := fetch.Hold(media.Data{Source: source, Size: 500})
	require.NoError(t, err)
	releaseInner, err := fetch.Hold(media.Data{Source: source, Offset: 100, Size: 100})
	require.NoError(t, err)
	releaseOuter()
	assert.Equal(t, content[100:200], readAt(t, source, 100, 100))
	assert.EqualValues(t, 1, counted.Take().Count)

	releaseInner()
	assert.Equal(t, content[100:200], readAt(t, source, 100, 100))
	assert.EqualValues(t, 1, counted.Take().Count, "nothing is kept once it is released")
}

func TestAFailedReadIsReportedAndForgotten(t *testing.T) {
	content, counted, source := store(1000)
	failure := errors.New("the store is away")
	counted.FailOnce(failure)
	_, err := fetch.Hold(media.Data{Source: source, Size: 500})
	require.ErrorIs(t, err, failure)
	assert.Equal(t, content[:500], readAt(t, source, 0, 500))
}

func TestHoldingNeverChangesWhatIsRead(t *testing.T) {
	const size = 100000
	content, _, source := store(size)
	span := rapid.Custom(func(t *rapid.T) fetch.Span {
		offset := rapid.Int64Range(0, size).Draw(t, "offset")
		return fetch.Span{Offset: offset, Size: rapid.Int64Range(0, size-offset).Draw(t, "size")}
	})
	rapid.Check(t, func(t *rapid.T) {
		var clients sync.WaitGroup
		for _, spans := range rapid.SliceOfN(rapid.SliceOf(span), 1, 4).Draw(t, "batches") {
			clients.Go(func() {
				var b fetch.Batch
				// Half of the reads are not announced, and one range reaches past the end.
				for _, s := range spans[:len(spans)/2] {
					b.Add(source, s.Offset, s.Size)
				}
				b.Add(source, size-1, 100)
				release, err := b.Hold()
				assert.NoError(t, err)
				defer release()
				for _, s := range spans {
					got, err := media.Data{Source: source, Offset: s.Offset, Size: s.Size}.Bytes()
					assert.NoError(t, err)
					assert.True(t, bytes.Equal(content[s.Offset:s.End()], got))
				}
			})
		}
		clients.Wait()
	})
}

func TestMergeStopsAtFewEnough(t *testing.T) {
	at := func(size int64, offsets ...int64) (spans []fetch.Span) {
		for _, offset := range offsets {
			spans = append(spans, fetch.Span{Offset: offset, Size: size})
		}
		return spans
	}
	spans := func() []fetch.Span { return at(10, 0, 20, 1000, 1020) }
	assert.Equal(t, spans(), fetch.Merge(spans(), 4, 1<<20))
	assert.Equal(t, at(30, 0, 1000), fetch.Merge(spans(), 3, 1<<20))
	assert.Equal(t, at(1030, 0), fetch.Merge(spans(), 1, 990))
	assert.Equal(t, at(30, 0, 1000), fetch.Merge(spans(), 1, 989))
}

func TestBorrowedBytesOutlastTheirBatch(t *testing.T) {
	content, _, source := store(2000)
	first := media.Data{Source: source, Size: 1000}
	_, isHeld := fetch.Borrow(first)
	assert.False(t, isHeld)
	release, err := fetch.Hold(first)
	require.NoError(t, err)
	borrowed, _ := fetch.Borrow(first.Slice(10, 900))
	release()

	release, err = fetch.Hold(first.Slice(1000, 1000))
	require.NoError(t, err)
	defer release()
	assert.Equal(t, content[10:910], borrowed)
}
