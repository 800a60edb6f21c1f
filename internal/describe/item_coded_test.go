package describe

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/source"
	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestCodedImagesAreDescribedWithoutCodecs(t *testing.T) {
	properties := slices.Concat(kit.Full("pixi", []byte{1, 10}), kit.Box("irot", []byte{3}))
	file := kit.HEIF(kit.Full("iref", kit.Box("dimg", kit.U16(1, 1, 2))),
		kit.Item{Type: "grid", Width: 6, Height: 4, Data: kit.Hex("00000000 0006 0004"), Essential: properties},
		kit.Item{Type: "av01", Width: 8, Height: 8, Data: []byte{1}},
		kit.Item{Type: "Exif", Data: []byte{1}},
	)
	report, err := File(t.Context(), piped(t, file), source.Options{})
	require.NoError(t, err)
	require.NoError(t, report.Err)
	assert.Equal(t, Orientation{Turns: 3}, report.Items[0].Coded.Orientation)
	assert.Equal(t, 8, report.Items[1].Coded.Width)
	assert.Nil(t, report.Items[2].Coded)

	var page strings.Builder
	require.NoError(t, report.WriteText(&page))
	assert.Contains(t, strings.Join(strings.Fields(page.String()), " "),
		"size 6x4, shown as 4x6 coded as AV1 bits 10 orientation turned 270° anticlockwise")
}
