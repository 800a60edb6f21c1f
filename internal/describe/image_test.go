package describe

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/source"
)

// fitsUnit is an image of one row of bytes, whose header starts with a card.
func fitsUnit(keyword, value string, width int) string {
	cards := [][2]string{{keyword, value}, {"BITPIX", "8"}, {"NAXIS", "1"}, {"NAXIS1", fmt.Sprint(width)}}
	var header strings.Builder
	for _, card := range cards {
		fmt.Fprintf(&header, "%-8s= %-70s", card[0], card[1])
	}
	return fmt.Sprintf("%-5760s", header.String()+"END")
}

func TestAnImageFileHasItsFormatAndItsImages(t *testing.T) {
	content := []byte(fitsUnit("SIMPLE", "T", 4) + fitsUnit("XTENSION", "'IMAGE'", 2))
	r, err := File(t.Context(), piped(t, content), source.Options{})
	require.NoError(t, err)
	assert.Equal(t, "fits", r.Format)
	assert.Equal(t, 4, r.Tracks[0].Picture.Width)
	require.Len(t, r.Items, 2)
	assert.True(t, r.Items[0].Primary)
	assert.Equal(t, 2, r.Items[1].Picture.Width)

	var page strings.Builder
	require.NoError(t, r.WriteText(&page))
	assert.Contains(t, page.String(), "-: FITS, 11.2 KiB")
	assert.Contains(t, page.String(), "Item 2: fits")

	_, err = Check(t.Context(), piped(t, content), source.Options{})
	assert.ErrorIs(t, err, demux.ErrFormat)
}
