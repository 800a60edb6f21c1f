package demux_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestAProfileWithAPixelSizeOrRowAlignmentIsReadByItsFields(t *testing.T) {
	const threeBytes = "00000003 0000070000 0001070000 0002070000"
	for _, c := range []struct {
		profile             string
		cmpd                []byte
		fields              string
		pixelSize, rowAlign int
		stored, want        string
	}{
		{"rgb3", kit.Cmpd(4, 5, 6), "00010000", 3, 8, "RGBrgb..RGBrgb..", "GgGgBbBbRrRr"},
		{"nv12", kit.Cmpd(1, 2, 3), "02020000", 0, 4, "ab..cd..uv..", "abcduv"},
	} {
		sizes := kit.U32(c.pixelSize, c.rowAlign, 0, 0, 0)
		uncC := kit.Full("uncC", []byte(c.profile), kit.Hex(threeBytes+c.fields), sizes)
		file := kit.Clip(kit.Visual("uncv", 2, 2, c.cmpd, uncC), []byte(c.stored))
		assert.Equal(t, [][]byte{[]byte(c.want)}, frames(t, file))

		f := open(t, file)
		assert.Empty(t, f.Warnings)
		findings, err := f.Check(t.Context())
		require.NoError(t, err)
		require.NotEmpty(t, findings)
		assert.Equal(t, "profile-fields", findings[0].Rule)
	}
}
