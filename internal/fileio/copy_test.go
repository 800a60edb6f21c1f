package fileio

import (
	"bytes"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// fileWith returns an open file that lasts as long as the test.
func fileWith(t *testing.T, content []byte) *os.File {
	t.Helper()
	file, err := os.OpenFile(testkit.Save(t, "file", content), os.O_RDWR, 0)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, file.Close()) })
	return file
}

func TestCopyPutsARangeAtAnOffset(t *testing.T) {
	content := testkit.Noise(1, 2*chunkSize+10)
	for name, source := range map[string]io.ReaderAt{"memory": bytes.NewReader(content), "file": fileWith(t, content)} {
		// From a chunk on, files are copied by the kernel.
		for _, size := range []int64{0, 1, chunkSize - 1, chunkSize, 2*chunkSize + 7} {
			target := fileWith(t, []byte("ab"))
			require.NoError(t, Copy(target, 2, media.Data{Source: source, Offset: 3, Size: size}))
			want := slices.Concat([]byte("ab"), content[3:3+size])
			assert.True(t, bytes.Equal(want, testkit.Load(t, target.Name())), "%d bytes from %s", size, name)
		}
		err := Copy(fileWith(t, nil), 0, media.Data{Source: source, Offset: 1, Size: int64(len(content))})
		assert.ErrorIs(t, err, media.ErrTruncated, name)
	}
}

// lender reads in small letters and lends capitals, which shows what way the bytes took.
type lender struct {
	*strings.Reader
	lent string
}

func (l lender) View(offset int64) []byte { return []byte(l.lent[offset:]) }

func TestStreamBorrowsOnlyViewsThatAreLongEnough(t *testing.T) {
	for lent, want := range map[string]string{"ABCDEF": "BCD", "ABCD": "BCD", "ABC": "bcd", "A": "bcd"} {
		var out strings.Builder
		source := lender{Reader: strings.NewReader("abcdef"), lent: lent}
		require.NoError(t, Stream(&out, media.Data{Source: source, Offset: 1, Size: 3}))
		assert.Equal(t, want, out.String(), lent)
	}
}

func TestAWritersErrorIsReturned(t *testing.T) {
	reader, writer := io.Pipe()
	require.NoError(t, reader.Close())
	assert.ErrorIs(t, Stream(writer, media.DataOf([]byte("a"))), io.ErrClosedPipe)
}

func TestMeasure(t *testing.T) {
	size, seekable, err := Measure(fileWith(t, []byte("12345")))
	require.NoError(t, err)
	assert.EqualValues(t, 5, size)
	assert.True(t, seekable)

	device, err := os.Open(os.DevNull)
	require.NoError(t, err)
	_, seekable, err = Measure(device)
	assert.NoError(t, err)
	assert.False(t, seekable)
	require.NoError(t, device.Close())

	folder, err := os.Open(t.TempDir())
	require.NoError(t, err)
	_, _, err = Measure(folder)
	assert.EqualError(t, err, "it is a folder")
	require.NoError(t, folder.Close())
}
