package compare

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
)

// twoPages is a TIFF with a grey page of 1x1, and a second of 2x1 that has some bytes.
func twoPages(t *testing.T, second string, photometric int64) Side {
	t.Helper()
	const dataStart, dataEnd = 8, 12
	page := func(width, photometric, offset int64) ifd.Directory {
		return ifd.Directory{
			ifd.Ints(256, ifd.Long, width), ifd.Ints(257, ifd.Long, 1), ifd.Ints(258, ifd.Short, 8),
			ifd.Ints(262, ifd.Short, photometric), ifd.Ints(273, ifd.Long, offset),
		}
	}
	var form ifd.Form
	chain := form.Chain(dataEnd, page(1, 1, dataStart), page(2, photometric, dataStart+2))
	file := slices.Concat(form.Header(dataEnd)[:dataStart], []byte("a "+second), chain)
	in := &source.Input{Name: "pages.tif", Data: media.DataOf(file)}
	src, err := source.New(t.Context(), in, source.Options{}, source.Request{}, account.Unheard())
	require.NoError(t, err)
	t.Cleanup(src.Close)
	return Side{Timeline: timeline.Whole(src)}
}

func TestPagesThatAreNotFramesAreComparedByTheirValues(t *testing.T) {
	const whiteIsZero, blackIsZero = 0, 1
	compare := func(second string, photometric int64) error {
		sides := [2]Side{twoPages(t, "\x01\x02", blackIsZero), twoPages(t, second, photometric)}
		_, err := Run(t.Context(), sides, Job{})
		return err
	}
	require.NoError(t, compare("\xfe\xfd", whiteIsZero))
	require.EqualError(t, compare("\x01\x03", blackIsZero), "the values of item 2 (page, 2x1) differ")
}
