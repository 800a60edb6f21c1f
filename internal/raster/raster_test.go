package raster_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
)

func TestAlteredBytesKnowTheirOffset(t *testing.T) {
	stored := media.DataOf([]byte{0, 10, 20, 30, 40}).Slice(1, 4)
	addOffsets := func(part []byte, offset int64) error {
		for i := range part {
			part[i] += byte(offset) + byte(i)
		}
		return nil
	}
	got, err := raster.Altered(stored, addOffsets).Slice(1, 2).Bytes()
	require.NoError(t, err)
	require.Equal(t, []byte{21, 32}, got)

	_, err = raster.Altered(stored, func([]byte, int64) error { return media.ErrMalformed }).Bytes()
	require.ErrorIs(t, err, media.ErrMalformed)
}

func TestAnAbridgedListStillTellsDifferencesApart(t *testing.T) {
	summaryWith := func(lastValue string) media.Extra {
		many := slices.Repeat([]media.Extra{raster.Property("a tag", "1")}, 99)
		list := raster.Abridged(append(many, raster.Property("a tag", lastValue)), "tags")
		require.Len(t, list, 65)
		return list[64]
	}
	require.Equal(t, "a list of 36 more tags", summaryWith("1").Name)
	require.NotEqual(t, summaryWith("1"), summaryWith("2"))
	require.Empty(t, summaryWith("").Value, "what is not known must not pass for equal")
}
