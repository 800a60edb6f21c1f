package expand_test

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/expand"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// plainUnits cuts data into units that are stored as they are, and counts how often one is opened.
func plainUnits(data media.Data, size int64) (*expand.Units, *atomic.Int64) {
	opened := new(atomic.Int64)
	u := &expand.Units{Name: "strip"}
	for start := int64(0); start <= data.Size; start += size {
		u.Starts = append(u.Starts, start)
	}
	u.Stored = func(unit int) media.Data { return data.Slice(u.Starts[unit], size) }
	u.Open = func(_ int, stored io.Reader) (io.ReadCloser, error) {
		opened.Add(1)
		return io.NopCloser(stored), nil
	}
	return u, opened
}

func TestOnlyWantedUnitsAreExpandedAndOnlyOnce(t *testing.T) {
	want := kit.Noise(1, 1000)
	units, opened := plainUnits(media.DataOf(want), 100)
	data := units.Data(new(expand.Cache))
	for range 2 {
		got, err := data.Slice(250, 100).Bytes()
		require.NoError(t, err)
		require.Equal(t, want[250:350], got)
	}
	require.EqualValues(t, 2, opened.Load())
}

func TestALargeUnitIsNotStartedOverForEachPage(t *testing.T) {
	want := kit.Noise(2, 3*expand.PageSize+5)
	units, opened := plainUnits(media.DataOf(want), int64(len(want)))
	got, err := units.Data(&expand.Cache{Bytes: expand.PageSize}).Bytes()
	require.NoError(t, err)
	require.True(t, bytes.Equal(want, got))
	require.EqualValues(t, 1, opened.Load())
}

func TestManyReadersShareASmallCache(t *testing.T) {
	want := kit.Noise(3, 200_000)
	units, _ := plainUnits(media.DataOf(want), 1000)
	data := units.Data(&expand.Cache{Bytes: 20_000})
	var readers sync.WaitGroup
	for range 8 {
		readers.Go(func() {
			got, err := data.Bytes()
			assert.NoError(t, err)
			assert.True(t, slices.Equal(want, got))
		})
	}
	readers.Wait()
}

func TestAUnitThatTheFastWayDeclinesIsStreamed(t *testing.T) {
	units, opened := plainUnits(media.DataOf([]byte{1, 2}), 1)
	units.Whole = func(unit int, to []byte) bool {
		to[0] = 9
		return unit == 0
	}
	got, err := units.Data(new(expand.Cache)).Bytes()
	require.NoError(t, err)
	require.Equal(t, []byte{9, 2}, got)
	require.EqualValues(t, 1, opened.Load())
}

// failsOnce is a file whose first read fails.
type failsOnce struct {
	io.ReaderAt
	hasFailed bool
}

var errPassing = errors.New("try again")

func (f *failsOnce) ReadAt(p []byte, offset int64) (int, error) {
	if !f.hasFailed {
		f.hasFailed = true
		return 0, errPassing
	}
	return f.ReaderAt.ReadAt(p, offset)
}

func TestAFailedReadIsNotDamageAndIsNotRemembered(t *testing.T) {
	want := kit.Noise(4, 100)
	units, _ := plainUnits(media.Data{Source: &failsOnce{ReaderAt: bytes.NewReader(want)}, Size: 100}, 100)
	data := units.Data(new(expand.Cache))
	_, err := data.Bytes()
	require.ErrorIs(t, err, errPassing)
	require.NotErrorIs(t, err, media.ErrMalformed)
	got, err := data.Bytes()
	require.NoError(t, err)
	require.Equal(t, want, got)
}

func TestAShortUnitIsDamage(t *testing.T) {
	units, _ := plainUnits(media.DataOf(make([]byte, 100)), 50)
	units.Stored = func(int) media.Data { return media.DataOf(make([]byte, 49)) }
	_, err := units.Data(new(expand.Cache)).Slice(60, 1).Bytes()
	require.ErrorIs(t, err, media.ErrMalformed)
	require.ErrorContains(t, err, "compressed strip 1: it ends too soon")
}
