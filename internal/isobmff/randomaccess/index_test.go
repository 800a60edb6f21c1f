package randomaccess_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"slices"
	"testing"

	"github.com/Eyevinn/mp4ff/mp4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/randomaccess"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

var headersType = kit.Hex("90f8f35f 4663 4bc7 b6a8 97c617e0a018")

// header returns that of a fragment with so many bytes of samples.
func header(number, dataSize int) []byte {
	return slices.Concat(kit.Box("moof", kit.Full("mfhd", kit.U32(number))), kit.U32(8+dataSize), []byte("mdat"))
}

// twoFragments lie from 1000 to 1164.
func twoFragments() []byte {
	var b randomaccess.Builder
	b.Add(1000, header(1, 60), []randomaccess.Start{{Track: 2, Time: 0, Place: 1}})
	b.Add(1092, header(2, 40), []randomaccess.Start{{Track: 1, Time: 7, Place: 1}, {Track: 2, Time: 1 << 40, Place: 2}})
	return b.Finish()
}

// byHand returns an index as docs/storage.md describes it.
func byHand(headers []byte) []byte {
	var compressed bytes.Buffer
	member := gzip.NewWriter(&compressed)
	_, _ = member.Write(headers)
	_ = member.Close()
	return kit.Box("mfra", kit.Box("uuid", headersType, kit.U32(0), compressed.Bytes()))
}

func TestAnotherProgramReadsTheIndex(t *testing.T) {
	index := twoFragments()
	decoded, err := mp4.DecodeBox(0, bytes.NewReader(index))
	require.NoError(t, err)
	mfra, ok := decoded.(*mp4.MfraBox)
	require.True(t, ok)
	assert.EqualValues(t, len(index), mfra.Mfro.ParentSize)
	require.Len(t, mfra.Tfras, 2)
	assert.EqualValues(t, 2, mfra.Tfras[1].TrackID)
	assert.Equal(t, []mp4.TfraEntry{
		{Time: 0, MoofOffset: 1000, TrafNumber: 1, TrunNumber: 1, SampleNumber: 1},
		{Time: 1 << 40, MoofOffset: 1092, TrafNumber: 2, TrunNumber: 1, SampleNumber: 1},
	}, mfra.Tfras[1].Entries)

	_, compressed, _ := bytes.Cut(index[:len(index)-16], slices.Concat(headersType, kit.U32(0)))
	members, err := gzip.NewReader(bytes.NewReader(compressed))
	require.NoError(t, err)
	headers, err := io.ReadAll(members)
	require.NoError(t, err)
	assert.Equal(t, slices.Concat(header(1, 60), header(2, 40)), headers)
}

func TestAnIndexIsReadOnlyIfItFillsTheRange(t *testing.T) {
	headers := slices.Concat(header(1, 60), header(2, 40))
	want := []randomaccess.Fragment{{Offset: 1000, Header: header(1, 60)}, {Offset: 1092, Header: header(2, 40)}}
	assert.Equal(t, want, randomaccess.Read(byHand(headers), 1000, 1164, nil))
	assert.Equal(t, want, randomaccess.Read(twoFragments(), 1000, 1164, nil))
	for _, end := range []int64{1000, 1092, 1163, 1165} {
		assert.Nil(t, randomaccess.Read(byHand(headers), 1000, end, nil), end)
	}
	assert.Nil(t, randomaccess.Read(byHand(headers[:len(headers)-1]), 1000, 1164, nil))
	assert.Nil(t, randomaccess.Read(byHand(headers), 1000, 1164, media.Limits{media.LimitTableBytes: 63}))
}

func TestTheSizeComesFromTheLastBytes(t *testing.T) {
	index := twoFragments()
	assert.EqualValues(t, len(index), randomaccess.Size(index[len(index)-16:]))
	assert.Zero(t, randomaccess.Size(index[len(index)-15:]))
	assert.Zero(t, randomaccess.Size(index[:len(index)-1]))
	assert.Zero(t, randomaccess.Size(kit.Full("mfro", kit.U32(1<<30))))
}

func TestAnEndlessStreamGivesUpItsIndex(t *testing.T) {
	var b randomaccess.Builder
	assert.Empty(t, b.Finish())
	starts := make([]randomaccess.Start, 1000)
	for n := range 1700 {
		b.Add(int64(n)*32, header(n, 0), starts)
	}
	assert.Empty(t, b.Finish())
}

func FuzzRead(f *testing.F) {
	f.Add(twoFragments(), false)
	f.Add(slices.Concat(header(1, 60), header(2, 40)), true)
	f.Fuzz(func(t *testing.T, input []byte, areHeaders bool) {
		if areHeaders {
			input = byHand(input)
		}
		end := int64(1000)
		for _, fragment := range randomaccess.Read(input, 1000, 1164, nil) {
			require.GreaterOrEqual(t, fragment.Offset, end)
			end = fragment.Offset + int64(len(fragment.Header))
		}
		require.LessOrEqual(t, end, int64(1164))
	})
}
