package destination

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/sink"
	kit "github.com/uncv-go/uncv/internal/testkit"
)

func fill(t *testing.T, d *Destination, options Options, content []byte) Output {
	t.Helper()
	out, err := d.Begin(t.Context(), options)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, out.Discard()) })
	_, err = out.Place().File.WriteAt(content, 0)
	require.NoError(t, err)
	return out
}

func TestOnlyTheEndsOfAFileThatCannotBeReadAreKept(t *testing.T) {
	content := bytes.Repeat(kit.Noise(1, 4099), 13000)
	d := &Destination{Medium: sink.OpenFile, WriterAt: nowhere{}}
	written, err := fill(t, d, Options{}, content).Place().Reopen()
	require.NoError(t, err)
	const size = 100000
	for _, offset := range []int{0, len(content) - size} {
		got, err := written.Data.Slice(int64(offset), size).Bytes()
		require.NoError(t, err)
		assert.Equal(t, content[offset:offset+size], got)
	}
	_, err = written.Data.Slice(33<<20, 1).Bytes()
	require.ErrorContains(t, err, "cannot be read back")
}

func TestATrialWritesNothingAndAHeldOutputOnlyAtTheEnd(t *testing.T) {
	var file kit.CallersFile
	d := &Destination{Medium: sink.OpenFile, WriterAt: kit.WriteOnly(&file)}
	fill(t, d, Options{IsTrial: true}, []byte("a trial"))
	out := fill(t, d, Options{ReadsAll: true}, []byte("held"))
	assert.Empty(t, file.Bytes)
	size, err := out.Commit()
	require.NoError(t, err)
	assert.EqualValues(t, 4, size)
	assert.Equal(t, "held", string(file.Bytes))
}

func TestASecondAttemptMustCoverTheFirst(t *testing.T) {
	d := &Destination{Medium: sink.OpenFile, WriterAt: new(kit.CallersFile)}
	fill(t, d, Options{}, []byte("first"))
	_, err := fill(t, d, Options{}, []byte("2nd")).Commit()
	require.ErrorIs(t, err, errLeftOver)
	_, err = fill(t, d, Options{}, []byte("the third")).Commit()
	require.NoError(t, err)
}

func TestWhatAWriterPassesOverIsZero(t *testing.T) {
	choose := kit.Seeded(1)
	for range 200 {
		var want kit.Memory
		got := kit.CallersFile{Bytes: []byte("old")}
		out := fill(t, &Destination{Medium: sink.OpenFile, WriterAt: &got}, Options{}, nil)
		for range 8 {
			part := bytes.Repeat([]byte{1}, 1+choose(20))
			offset := int64(3 + choose(80))
			_, _ = want.WriteAt(part, offset)
			_, err := out.Place().File.WriteAt(part, offset)
			require.NoError(t, err)
		}
		_, err := out.Commit()
		require.NoError(t, err)
		require.Equal(t, want.Bytes, got.Bytes)
	}
}
