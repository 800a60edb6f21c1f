package itembox_test

import (
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/internal/boxtest"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func TestImagePropertiesBothWays(t *testing.T) {
	boxes := [][]byte{
		kit.Full("ispe", kit.U32(3, 2)),
		kit.Full("auxC", []byte("urn:x\x00")),
		kit.Full("taic", kit.Hex("0000000000000001 00000002 00000003 40")),
		kit.Full("itai", kit.Hex("0000000000000004 40")),
		kit.Box("uuid", kit.Hex("261ef374 1d975bba acbd9d2c 8ea73522"), []byte("id\x00")),
	}
	want := media.Item{
		AuxiliaryType: "urn:x",
		Clock:         &media.Clock{Uncertainty: 1, Resolution: 2, Drift: 3, Type: 1},
		Timestamp:     &media.Timestamp{Nanoseconds: 4, Failed: true},
		ContentID:     "id",
	}
	others := slices.Concat(kit.Box("uuid", make([]byte, 16)), kit.Box("uuid"))
	list, _ := boxtest.List(others, slices.Concat(boxes...))
	var got media.Item
	assert.Equal(t, image.Pt(3, 2), image.Pt(itembox.ReadImageProperties(list, &got)))
	assert.Equal(t, want, got)
	assert.Equal(t, others, boxtest.Join(list.Rest()...))
	require.NoError(t, list.Parent().Err())

	want.Picture = media.NewPicture(pixfmt.MustParse("M8"), 3, 2)
	written, err := itembox.ImageProperties(&want)
	require.NoError(t, err)
	assert.Equal(t, append(slices.Concat(boxes...), kit.Grey()...), boxtest.Join(written...))
}

func TestAnImageNeedsASize(t *testing.T) {
	list, report := boxtest.List()
	itembox.ReadImageProperties(list, new(media.Item))
	require.ErrorIs(t, list.Parent().Err(), media.ErrMalformed)
	assert.Equal(t, []string{rule.RequiredBoxes.Name}, boxtest.Broken(report))
}

func TestGrids(t *testing.T) {
	want := itembox.Grid{Rows: 2, Columns: 256, Width: 0x300, Height: 0x400}
	const wide = "00 01 01 ff 00000300 00000400"
	assert.Equal(t, kit.Hex(wide), want.Bytes())
	for data, wantErr := range map[string]error{
		wide:                            nil,
		"00 00 01 ff 0300 0400":         nil,
		"01 00 01 ff 0300 0400":         media.ErrUnsupported,
		"00 01 01 ff 0300 0400":         media.ErrMalformed,
		"00 01 01 ff 80000000 00000400": media.ErrMalformed,
	} {
		r := box.Parse(media.Box{Type: "grid", Payload: kit.Hex(data)}).Read()
		got := itembox.ReadGrid(r)
		require.ErrorIs(t, r.Err(), wantErr, data)
		if wantErr == nil {
			assert.Equal(t, want, got)
		}
	}
}
