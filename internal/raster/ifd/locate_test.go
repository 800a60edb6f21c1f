package ifd_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
)

func TestEntriesSayWhereValuesLie(t *testing.T) {
	r, err := ifd.NewReader(media.DataOf(files[ifd.Form{BigEndian: true}]), nil)
	require.NoError(t, err)
	entries, err := r.Entries(r.First)
	require.NoError(t, err)
	require.Equal(t, []ifd.Entry{
		{Tag: 256, Type: ifd.Short, Offset: 18, Size: 2},
		{Tag: 282, Type: ifd.Rational, Offset: 38, Size: 8, Link: 30},
	}, entries)
}

func TestAValueLearnsItsOffset(t *testing.T) {
	f := ifd.Field{Tag: 1, Type: ifd.Undefined, Value: make([]byte, 5)}
	f.At = func(offset int64) []byte { return []byte{byte(offset), 0, 0, 0, 0} }
	require.EqualValues(t, 126, ifd.Form{}.Chain(108, ifd.Directory{f})[18])
}
