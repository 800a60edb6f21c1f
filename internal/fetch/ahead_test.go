package fetch_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

const mebibyte = 1 << 20

// zeros is a file of any size.
type zeros struct{}

func (zeros) ReadAt(p []byte, _ int64) (int, error) {
	clear(p)
	return len(p), nil
}

// readsOf returns what a store is asked for while a job reads so many bytes at each of some offsets.
func readsOf(t *testing.T, fileSize, size int64, offsets []int64) testkit.Reads {
	t.Helper()
	counted := &testkit.Store{Content: zeros{}}
	ahead := fetch.NewAhead(counted, fileSize)
	buffer := make([]byte, size)
	for _, offset := range offsets {
		_, err := ahead.ReadAt(buffer, offset)
		require.NoError(t, err)
	}
	require.NoError(t, ahead.Close())
	return counted.Take()
}

func every(step, end int64) (offsets []int64) {
	for offset := int64(0); offset < end; offset += step {
		offsets = append(offsets, offset)
	}
	return offsets
}

func TestAFileThatIsReadInOrderComesInLargeBlocksAndOnce(t *testing.T) {
	const fileSize = 100 * mebibyte
	for _, size := range []int64{1 << 10, 256 << 10, 5 * mebibyte} {
		reads := readsOf(t, fileSize, size, every(size, fileSize))
		assert.LessOrEqual(t, reads.Count, int64(45), size)
		assert.LessOrEqual(t, reads.Bytes, int64(fileSize+4*mebibyte), size)
	}
}

func TestASecondPassIsLikeTheFirst(t *testing.T) {
	const fileSize = 100 * mebibyte
	pass := every(256<<10, fileSize)
	assert.LessOrEqual(t, readsOf(t, fileSize, 256<<10, append(pass, pass...)).Count, int64(90))
}

func TestScatteredReadsFetchLittleElse(t *testing.T) {
	const fileSize = 1000 * mebibyte
	offsets := every(5*mebibyte, fileSize)
	assert.Equal(t, testkit.Reads{Count: 200, Bytes: 200 * 16 << 10}, readsOf(t, fileSize, 100, offsets))
	assert.Equal(t, testkit.Reads{Count: 200, Bytes: 200 * mebibyte}, readsOf(t, fileSize, mebibyte, offsets))
}

func TestManyPlanesReadSideBySideAreNotFetchedOverAndOver(t *testing.T) {
	const planes, planeSize, band = 40, 16 * mebibyte, 512 << 10
	var offsets []int64
	for _, row := range every(band, planeSize) {
		for _, plane := range every(planeSize, planes*planeSize) {
			offsets = append(offsets, plane+row)
		}
	}
	assert.LessOrEqual(t, readsOf(t, planes*planeSize, band, offsets).Bytes, int64(planes*planeSize*5/4))
}

func TestReadingAheadNeverChangesWhatIsRead(t *testing.T) {
	const fileSize = 21*mebibyte + 5
	content := testkit.Noise(2, fileSize)
	ahead := fetch.NewAhead(testkit.NewStore(content), fileSize)
	source := fetch.Of(ahead, fileSize)
	var clients sync.WaitGroup
	for seed := range uint64(4) {
		clients.Go(func() {
			random := rand.New(rand.NewPCG(seed, 0))
			for offset := int64(0); offset < fileSize; {
				size := min(random.Int64N(1<<random.IntN(22)), fileSize-offset)
				data := media.Data{Source: source, Offset: offset, Size: size}
				var b fetch.Batch
				b.AddData(data.Slice(0, size/8))
				b.AddData(data.Slice(size-size/8, size/8))
				release, _ := b.Hold()
				got, err := data.Bytes()
				first, _ := data.Slice(0, size/8).Bytes()
				release()
				assert.NoError(t, err)
				assert.True(t, bytes.Equal(content[offset:][:size], got) && bytes.HasPrefix(got, first), offset)
				offset += size + random.Int64N(100)
			}
		})
	}
	clients.Wait()
	n, err := ahead.ReadAt(make([]byte, 10), fileSize-3)
	assert.Equal(t, 3, n)
	require.ErrorIs(t, err, io.EOF)
	require.NoError(t, ahead.Close())
}

func TestAFailedPageIsReadAgain(t *testing.T) {
	content, counted, _ := store(1000)
	ahead := fetch.NewAhead(counted, 1000)
	failure := errors.New("the store is away")
	counted.FailOnce(failure)
	_, err := ahead.ReadAt(make([]byte, 10), 0)
	require.ErrorIs(t, err, failure)
	assert.Equal(t, content[:10], readAt(t, ahead, 0, 10))
}

func TestAReaderThatPanicsGivesAnError(t *testing.T) {
	ahead := fetch.NewAhead(&testkit.Store{}, 100*mebibyte)
	for _, offset := range every(3*mebibyte, 20*mebibyte) {
		_, err := ahead.ReadAt(make([]byte, 3*mebibyte), offset)
		require.ErrorIs(t, err, guard.ErrPanic)
	}
	require.NoError(t, ahead.Close())
}

func TestManyBandsSideBySideAreNotReadRowByRow(t *testing.T) {
	const bands, bandSize, rowSize = 200, mebibyte / 2, 4 << 10
	file := bytes.Repeat(testkit.Noise(1, mebibyte+1), 100)[:bands*bandSize]
	store := testkit.NewStore(file)
	a := fetch.NewAhead(store, int64(len(file)))
	pieces := make([]fetch.Piece, bands)
	for band := range pieces {
		pieces[band].Bytes = make([]byte, rowSize)
	}
	for row := 0; row < bandSize; row += rowSize {
		for band := range pieces {
			pieces[band].Offset = int64(band*bandSize + row)
		}
		require.NoError(t, a.ReadPieces(pieces))
		for _, piece := range pieces {
			require.True(t, bytes.Equal(file[piece.Offset:][:rowSize], piece.Bytes))
		}
	}
	require.NoError(t, a.Close())
	reads := store.Take()
	assert.Less(t, reads.Count, int64(5*bands))
	assert.Less(t, reads.Bytes, int64(len(file))*3/2)
}
