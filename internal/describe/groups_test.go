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

func TestEntityGroupsAndGeoreferencingAreShown(t *testing.T) {
	groups := kit.Box("grpl",
		kit.Full("altr", kit.U32(7, 1, 1)),
		kit.Full("pymd", kit.U32(8, 1, 1), kit.U16(256, 128, 1, 0, 2)))
	properties := slices.Concat(
		kit.Full("mcrs", []byte("crsuhttp://www.opengis.net/def/crs/EPSG/0/32611\x00")),
		kit.Box("uuid", kit.Hex("9db9dd6e373c5a4e811021fc83a911fd"), kit.U32(1), []byte("urn:band\x00")))
	item := kit.Item{Width: 2, Height: 1, Data: []byte{1, 2}, Essential: kit.Grey(), Optional: properties}
	report, err := File(t.Context(), piped(t, kit.HEIF(groups, item)), source.Options{})
	require.NoError(t, err)

	var page strings.Builder
	require.NoError(t, report.WriteText(&page))
	for _, row := range []string{
		"coordinate system EPSG:32611",
		`component content IDs M "urn:band"`,
		"Entity group 7: altr members 1",
		"Entity group 8: pymd members 1 tile size 256x128 layer item 1, binning 1, 3x1 tiles",
	} {
		assert.Contains(t, strings.Join(strings.Fields(page.String()), " "), row)
	}
}
