package plan

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/reference"
	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func TestEveryRangeOfAnOutputCanBeReadAlone(t *testing.T) {
	for layout, packed := range map[string]string{"nv12": "", "Y10,Cb10,Cr10:tiles=2x3": "", "gbrp": "bgr24"} {
		p := media.NewPicture(pixfmt.MustParse(layout), 4, 6)
		stored := testkit.NoiseFrame(1, p.Layout, p.Width, p.Height)
		f, err := new(frame.Unpacker).Frame(p, media.DataOf(stored))
		require.NoError(t, err)
		d, err := NewDraft(p, Request{}, Target{})
		require.NoError(t, err)

		planes := reference.Unpack(p.Layout, p.Width, p.Height, stored)
		wanted := bytes.Join(planes, nil)
		made := d.FinishAsPlanes(p.Bounds())
		if packed != "" {
			d.Picture.Layout = pixfmt.MustParse(packed)
			wanted = reference.Pack(d.Picture.Layout, p.Width, p.Height, planes)
			made, err = d.Finish()
			require.NoError(t, err)
		}
		made.bandRows = 2
		for from := range wanted {
			for end := from + 1; end <= len(wanted); end++ {
				got := make([]byte, end-from)
				require.NoError(t, made.ReadAt(f, got, int64(from), 1+end%2))
				require.Equal(t, wanted[from:end], got, "%s from %d", layout, from)
			}
		}
	}
}
