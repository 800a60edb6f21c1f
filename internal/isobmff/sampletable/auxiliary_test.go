package sampletable_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/sampletable"
)

// stai is the flags, the type and the parameter of a saiz or saio for timestamps.
const stai = "000001 73746169 00000000"

func TestReadingAuxiliaryInformation(t *testing.T) {
	type place struct{ offset, size int64 }
	twoChunks := slices.Concat(full("stsc", 2, 1, 2, 1, 2, 1, 1), full("stco", 2, 100, 200))
	for _, c := range []struct {
		name, sizes, offsets string
		want                 []place
	}{
		{"one offset", "09 00000003", "00000001 00000010", []place{{16, 9}, {25, 9}, {34, 9}}},
		{"one per chunk", "09 00000003", "00000002 00000010 00000040", []place{{16, 9}, {25, 9}, {64, 9}}},
		{"one per sample", "09 00000003", "00000003 00000030 00000020 00000010", []place{{48, 9}, {32, 9}, {16, 9}}},
		{"listed sizes", "00 00000003 010203", "00000001 00000010", []place{{16, 1}, {17, 2}, {19, 3}}},
		{"only the first sample", "09 00000001", "00000001 00000010", []place{{16, 9}, {}, {}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			saiz := hexBox("saiz", "00", stai, c.sizes)
			saio := hexBox("saio", "00", stai, c.offsets)
			table, err := readWith(twoChunks, saiz, saio)
			require.NoError(t, err)
			require.Len(t, table.Auxiliaries, 1)
			for n, want := range c.want {
				offset, size := table.Auxiliaries[0].At(int64(n))
				assert.Equal(t, want, place{offset, size})
			}
		})
	}
}

func TestBadAuxiliaryInformation(t *testing.T) {
	saio := hexBox("saio", "00", stai, "00000002 00000010 00000040")
	_, err := readWith(hexBox("saiz", "00", stai, "09 00000003"), saio)
	require.ErrorContains(t, err, "it has 2 offsets for 1 chunks")

	table, err := readWith(hexBox("saiz", "00000000 09 00000003"), full("saio", 1, 16))
	require.NoError(t, err)
	assert.Empty(t, table.Auxiliaries, "information without a type is dropped")
}

func TestWritingAuxiliaryInformation(t *testing.T) {
	table := tableOf(record{}, record{})
	table.Attach(sampletable.Timestamps, []byte{1, 2})
	table.Append(record{}, 1)
	table.Auxiliaries[0].Offset = 16
	assert.True(t, bytes.HasSuffix(write(t, table), slices.Concat(
		hexBox("saiz", "00", stai, "00 00000003 00 02 00"),
		hexBox("saio", "01", stai, "00000001 0000000000000010"),
	)))
	assert.Equal(t, []byte{1, 2}, table.Auxiliaries[0].Data)
}
