package extension

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func withIDs(layout string, list []byte) *media.Picture {
	p := media.NewPicture(pixfmt.MustParse(layout), 2, 2)
	p.Boxes = []media.Box{{Type: "uuid", Payload: slices.Concat(idsUUID, list)}}
	return p
}

func idList(count int, ids string) []byte { return append(kit.U32(count), ids...) }

func TestIDsMeanTheSameInEveryOrder(t *testing.T) {
	want := IDsInWords(withIDs("rgb24", idList(3, "r\x00g\x00b\x00")))
	assert.Contains(t, want, `"r"`)
	assert.Equal(t, want, IDsInWords(withIDs("0bgr", idList(4, "spare\x00b\x00g\x00r\x00"))))
	assert.NotEqual(t, want, IDsInWords(withIDs("bgr24", idList(3, "r\x00g\x00b\x00"))))
}

func TestIDsThatAreNotOneForEachComponent(t *testing.T) {
	for _, list := range [][]byte{
		nil, idList(2, "r\x00g\x00"), idList(3, "rrr\x00"), idList(3, "r\x00g\x00b\x00a\x00"),
	} {
		assert.False(t, IDsMatch(withIDs("rgb24", list)), "%q", list)
	}
}

func TestStackedPicturesKeepTheirIDs(t *testing.T) {
	to := media.NewPicture(pixfmt.MustParse("M8,M8,M8"), 2, 2)
	Move(to, withIDs("M8", idList(1, "last\x00")), []int{2}, true)
	Move(to, withIDs("M8", idList(1, "first\x00")), []int{0}, true)
	assert.Equal(t, withIDs("M8", idList(3, "first\x00\x00last\x00")).Boxes, to.Boxes)
}

func FuzzComponentIDs(f *testing.F) {
	f.Add(idList(3, "r\x00g\x00b\x00"))
	f.Fuzz(func(t *testing.T, list []byte) {
		p := withIDs("rgb24", list)
		words := IDsInWords(p)
		p.Boxes = BoxesInOrder(p, Order)
		require.Equal(t, words, IDsInWords(p))
	})
}
