package sampletable_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/sampletable"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

const roll = "726f6c6c"

// members returns each sample's entry in the first group.
func members(table *sampletable.Table) []string {
	var all []string
	for n := range table.Len() {
		member, _ := table.Groups[0].Member(n)
		all = append(all, string(member))
	}
	return all
}

func TestReadingGroups(t *testing.T) {
	// The first sample has the second entry, the second has none, and the third is not spoken of.
	sbgp := hexBox("sbgp", "00000000", roll, "00000002  00000001 00000002  00000001 00000000")
	for _, c := range []struct {
		name, version, entries string
		want                   []string
	}{
		{"no lengths", "00", "00000002 6161 6262", []string{"bb", "", ""}},
		{"one length", "01", "00000001 00000002 61 62", []string{"b", "", ""}},
		{"a length each", "01", "00000000 00000002 00000001 61 00000002 6262", []string{"bb", "", ""}},
		{"a default", "02", "00000001 00000001 00000002 61 62", []string{"b", "", "a"}},
	} {
		table, err := readWith(hexBox("sgpd", c.version, "000000", roll, c.entries), sbgp)
		require.NoError(t, err, c.name)
		assert.Equal(t, c.want, members(table), c.name)
	}
	_, err := readWith(hexBox("sgpd", "01000000", roll, "00000001 00000001 61"), sbgp)
	require.ErrorContains(t, err, "sample group roll has no entry 2")
}

func TestWritingGroups(t *testing.T) {
	table := new(sampletable.Table)
	for _, member := range []string{"", "a", "a", "bb"} {
		table.Append(record{}, 1)
		if member != "" {
			table.Assign([]media.SampleGroup{{Type: "roll", Entry: []byte(member)}}, 1)
		}
	}
	want := slices.Concat(
		hexBox("sgpd", "01000000", roll, "00000000 00000002 00000001 61 00000002 6262"),
		kit.Full("sbgp", []byte("roll"), kit.U32(3, 1, 0, 2, 1, 1, 2)),
	)
	assert.True(t, bytes.HasSuffix(write(t, table), want))
	assert.True(t, table.Describes([]media.SampleGroup{{Type: "roll", Entry: []byte("bb")}}))
	assert.False(t, table.Describes([]media.SampleGroup{{Type: "roll", Entry: []byte("c")}}))
	assert.False(t, table.Describes([]media.SampleGroup{{Type: "prol", Entry: []byte("a")}}))
}
