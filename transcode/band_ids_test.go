package transcode

import (
	"image"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

var bandIDsUUID = kit.Hex("9db9dd6e373c5a4e811021fc83a911fd")

func bandIDs(ids ...string) []byte {
	return kit.Box("uuid", bandIDsUUID, kit.U32(len(ids)), []byte(strings.Join(ids, "\x00")+"\x00"))
}

// planesWith is a picture of 4x4 with a plane of 8 bits for each type of component.
func planesWith(t *testing.T, types []int, ids []byte) string {
	t.Helper()
	described := slices.Concat(kit.Cmpd(types...), kit.Planar(slices.Repeat([]int{8}, len(types))...))
	item := kit.Item{Width: 4, Height: 4, Data: counting(16 * len(types)), Essential: described, Optional: ids}
	return kit.Save(t, "in.heif", kit.HEIF(nil, item))
}

func TestBandIDsFollowComponents(t *testing.T) {
	six := bandIDs("b0", "b1", "b2", "b3", "b4", "b5")
	input := planesWith(t, make([]int, 6), six)
	requireHolds(t, exactly(t, input, "out.heif", Options{Components: []int{4, 2, 0}}), bandIDs("b4", "b2", "b0"))
	requireHolds(t, exactly(t, input, "out.mp4", Options{Components: []int{5}}), bandIDs("b5"))
	requireHolds(t, exactly(t, input, "out.heif", Options{Region: image.Rect(1, 1, 3, 3)}), six)

	swapped := planesWith(t, make([]int, 6), bandIDs("b1", "b0", "b2", "b3", "b4", "b5"))
	_, err := Verify(t.Context(), input, swapped, Input{})
	assert.ErrorContains(t, err, "component content IDs")
}

func TestBandIDsStayWithTheirEntriesOfCmpd(t *testing.T) {
	const red, green, blue, alpha, padding = 4, 5, 6, 7, 12
	input := planesWith(t, []int{blue, red, green}, bandIDs("b", "r", "g"))
	want := map[int]string{red: "r", green: "g", blue: "b", alpha: "", padding: ""}
	for name, options := range map[string]Options{
		"reordered": {Layout: layout("rgb24")},
		"padded":    {Layout: layout("0rgb")},
		"added to":  {Layout: layout("argb")},
		"deeper":    {Layout: layout("bgr48be")},
		"cropped":   {Layout: layout("rgb24"), Region: image.Rect(0, 1, 2, 3)},
		"chosen":    {Components: []int{2, 0}},
	} {
		output := exactly(t, input, "out.heif", options)
		file := kit.Load(t, output)
		cmpd := file[strings.Index(string(file), "cmpd")+4:]
		var ids []string
		for entry := range int(cmpd[3]) {
			ids = append(ids, want[int(cmpd[5+2*entry])])
		}
		assert.Contains(t, string(file), string(bandIDs(ids...)), name)
	}
}

func TestBandIDsThatCannotFollowAreReported(t *testing.T) {
	rgb := []int{4, 5, 6}
	for name, c := range map[string]struct {
		ids     []byte
		options Options
	}{
		"mixed":   {bandIDs("r", "g", "b"), Options{Layout: layout("yuv444p")}},
		"too few": {bandIDs("r", "g"), Options{Components: []int{1, 0}}},
	} {
		output, losses := convertTo(t, planesWith(t, rgb, c.ids), "out.heif", c.options)
		requireLacks(t, output, bandIDsUUID)
		assert.Contains(t, strings.Join(losses, "\n"), "content IDs", name)
	}
}

func TestBandIDsInQuickTimeAreInStoredOrder(t *testing.T) {
	input := planesWith(t, []int{1, 2, 3}, bandIDs("y", "cb", "cr"))
	movie := exactly(t, input, "out.mov", Options{})
	requireHolds(t, movie, []byte("v308"), bandIDs("cr", "y", "cb"))
	_, err := Verify(t.Context(), input, movie, Input{})
	require.NoError(t, err)
}
