package moviebox_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/internal/boxtest"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// text is a QuickTime text in no particular language.
func text(kind, value string) []byte {
	return kit.Box(kind, kit.U16(len(value), 0x55C4), []byte(value))
}

func data(value string) []byte { return kit.Box("data", kit.U32(1, 0), []byte(value)) }

func handler(kind string) []byte {
	return kit.Full("hdlr", kit.U32(0), []byte(kind), make([]byte, 13))
}

func itemList(items ...[]byte) []byte {
	return kit.Full("meta", handler("mdir"), kit.Box("ilst", items...))
}

func freeform(key, value string) []byte {
	return kit.Box("----", kit.Full("mean", []byte("com.apple.iTunes")), kit.Full("name", []byte(key)), data(value))
}

func udta(boxes ...[]byte) []byte { return kit.Box("udta", boxes...) }

func TestReadingTags(t *testing.T) {
	title := []media.Tag{{Key: "title", Value: "é"}}
	keyed := kit.Box("meta",
		handler("mdta"),
		kit.Full("keys", kit.U32(1), kit.Box("mdta", []byte("title"))),
		kit.Box("ilst", kit.Box("\x00\x00\x00\x01", data("é"))),
	)
	for _, c := range []struct {
		name string
		box  []byte
		want []media.Tag
	}{
		{"QuickTime text", udta(text("\xa9nam", "é")), title},
		{"Mac Roman", udta(text("\xa9nam", "\x8e")), title},
		{"length too large", udta(kit.Box("\xa9nam", kit.U16(99, 0), []byte("é"))), title},
		{"data box in udta", udta(kit.Box("\xa9nam", data("é"))), title},
		{"name", udta(kit.Box("name", []byte("é\x00"))), title},
		{"item list", udta(itemList(kit.Box("\xa9nam", data("é")))), title},
		{"freeform item", udta(itemList(freeform("title", "é"))), title},
		{"keys", keyed, title},
		{"after a broken item", udta(itemList(hexBox("\xa9ART", "000000ff 64617461"), freeform("title", "é"))), title},
		{"not text", udta(itemList(kit.Box("covr", kit.Box("data", kit.U32(13, 0), []byte("jpeg"))))), nil},
		{"broken udta", udta(kit.Hex("000000ff 6e616d65")), nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			list, _ := boxtest.List(mvhd("00000000 00000000 00000000 00000258 00000000", identity), c.box)
			var m media.Movie
			moviebox.ReadMovie(list, &m)
			require.NoError(t, list.Parent().Err())
			assert.Equal(t, c.want, m.Tags)
			assert.Equal(t, c.box, boxtest.Join(m.Boxes...), "the box is kept whole")
		})
	}
}

func TestWritingTags(t *testing.T) {
	kept := text("\xa9nam", "T")
	for _, c := range []struct {
		name      string
		key       string
		kept      []byte
		quickTime bool
		want      []byte
	}{
		{name: "QuickTime", key: "title", quickTime: true, want: udta(text("\xa9nam", "T"))},
		{name: "ISO", key: "title", want: udta(itemList(kit.Box("\xa9nam", data("T"))))},
		{name: "no text type", key: "synopsis", quickTime: true, want: udta(itemList(kit.Box("ldes", data("T"))))},
		{name: "no type", key: "reel", want: udta(itemList(freeform("reel", "T")))},
		{name: "already stated", key: "title", kept: kept, want: udta(kept)},
		{name: "beside others", key: "make", kept: kept, quickTime: true, want: udta(text("\xa9mak", "T"), kept)},
	} {
		m := media.Metadata{Tags: []media.Tag{{Key: c.key, Value: "T"}}}
		if c.kept != nil {
			m.Boxes = []media.Box{{Type: "udta", Payload: c.kept}}
		}
		written := boxtest.Written(func(w *box.Writer) { moviebox.WriteMetadata(w, m, c.quickTime) })
		assert.Equal(t, c.want, written, c.name)
	}
}

func TestOtherUserData(t *testing.T) {
	xmp := kit.Box("XMP_", []byte("<x/>"))
	payload := slices.Concat(text("\xa9nam", "T"), kit.Box("name"), xmp, kit.Box("WLOC"), itemList())
	assert.Equal(t, xmp, boxtest.Join(moviebox.OtherUserData(media.Box{Type: "udta", Payload: payload})...))
}
