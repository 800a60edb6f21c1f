package itembox_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/internal/boxtest"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

var hexBox = boxtest.Hex

func read(boxes ...[]byte) (itembox.Meta, error) {
	meta, _ := boxtest.Parse(kit.Full("meta", boxes...))
	m := itembox.Read(meta)
	return m, meta.Err()
}

// oneItem is an iinf that lists an unci with the ID 1.
var oneItem = kit.Full("iinf", kit.U16(1), hexBox("infe", "02000000 0001 0000 756e6369 00"))

func TestItemInformation(t *testing.T) {
	for _, c := range []struct {
		name      string
		infe      []byte
		want      media.Item
		protected bool
	}{
		{
			name: "version 0 has no type",
			infe: kit.Box("infe", kit.Hex("00000000 0007 0000"), []byte("n\x00text/xml\x00gzip\x00")),
			want: media.Item{ID: 7, Type: "mime", Name: "n", ContentType: "text/xml", ContentEncoding: "gzip"},
		},
		{
			name: "version 2, hidden",
			infe: kit.Box("infe", kit.Hex("02000001 0007 0000"), []byte("uncin\x00")),
			want: media.Item{ID: 7, Type: "unci", Name: "n", Hidden: true},
		},
		{
			name:      "version 3, protected",
			infe:      kit.Box("infe", kit.Hex("03000000 00010000 0001"), []byte("uri \x00urn:x\x00")),
			want:      media.Item{ID: 1 << 16, Type: "uri ", ContentType: "urn:x"},
			protected: true,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			m, err := read(kit.Full("iinf", kit.U16(1), c.infe))
			require.NoError(t, err)
			require.Len(t, m.Items, 1)
			assert.Equal(t, c.want, m.Items[0].Item)
			assert.Equal(t, c.protected, m.Items[0].Protected)
		})
	}
}

func TestLocations(t *testing.T) {
	for _, c := range []struct {
		name    string
		iloc    string
		method  itembox.Method
		source  int
		extents []itembox.Extent
	}{
		{
			name:    "version 0 with a base and reserved bits",
			iloc:    "00000000 444f 0001  0001 0002 00000100 0001  00000002 00000003",
			source:  2,
			extents: []itembox.Extent{{Offset: 0x102, Size: 3}},
		},
		{
			name:    "version 1 in idat, with indices",
			iloc:    "01000000 4404 0001  0001 0001 0000 0002  00000009 00000001 00000002  00000009 00000003 00000004",
			method:  itembox.InItemData,
			extents: []itembox.Extent{{Offset: 1, Size: 2}, {Offset: 3, Size: 4}},
		},
		{
			name:    "version 2 with 64 bits",
			iloc:    "02000000 8800 00000001  00000001 0000 0000 0001  0000000100000000 0000000200000000",
			extents: []itembox.Extent{{Offset: 1 << 32, Size: 2 << 32}},
		},
		{name: "the whole source", iloc: "00000000 0000 0001  0001 0000 0001", extents: []itembox.Extent{{}}},
		{name: "an item that is not there", iloc: "00000000 0000 0001  0002 0000 0001"},
	} {
		t.Run(c.name, func(t *testing.T) {
			m, err := read(oneItem, hexBox("iloc", c.iloc))
			require.NoError(t, err)
			assert.Equal(t, c.method, m.Items[0].Method)
			assert.Equal(t, c.source, m.Items[0].Source)
			assert.Equal(t, c.extents, m.Items[0].Extents)
		})
	}
}

func iprp(ipma string) []byte {
	return kit.Box("iprp", kit.Box("ipco", kit.Box("aaaa"), kit.Box("free"), kit.Box("bbbb")), hexBox("ipma", ipma))
}

// Each ipma names the third box as essential, then nothing, the free box and the first.
func TestAssociations(t *testing.T) {
	for _, ipma := range []string{
		"00000000 00000001 0001 04 83 00 02 01",
		"00000001 00000001 0001 04 8003 0000 0002 0001",
		"01000000 00000001 00000001 04 83 00 02 01",
	} {
		m, err := read(oneItem, iprp(ipma))
		require.NoError(t, err)
		properties := box.ListOf(m.Items[0].Node, m.Items[0].Nodes)
		assert.Equal(t, []media.Box{
			{Type: "bbbb", Payload: []byte{}, Essential: true},
			{Type: "aaaa", Payload: []byte{}},
		}, properties.Rest())
	}
}

func TestReferencesAndThePrimaryItem(t *testing.T) {
	for _, boxes := range [][][]byte{
		{oneItem, hexBox("pitm", "00000000 0001"), kit.Full("iref", hexBox("dimg", "0001 0002 0003 0002"))},
		{
			oneItem,
			hexBox("pitm", "01000000 00000001"),
			kit.Box("iref", kit.U32(1<<24), hexBox("dimg", "00000001 0002 00000003 00000002")),
		},
	} {
		m, err := read(boxes...)
		require.NoError(t, err)
		assert.True(t, m.Items[0].Primary)
		assert.Equal(t, []media.ItemReference{{Type: "dimg", Items: []media.ItemID{3, 2}}}, m.Items[0].References)
	}
}

func TestBadBoxes(t *testing.T) {
	infe := hexBox("infe", "02000000 0001 0000 756e6369 00")
	for want, bad := range map[string][]byte{
		"two items have the ID 1":      kit.Full("iinf", kit.U16(2), infe, infe),
		"unsupported: version 3":       hexBox("iloc", "03000000 4400 0000"),
		"its field sizes are reserved": hexBox("iloc", "00000000 9400 0000"),
		"it counts 65535 entries":      hexBox("iloc", "00000000 0000 0001  0001 0000 ffff"),
		"it counts 2 entries":          kit.Full("iref", hexBox("dimg", "0001 0002 0003")),
		"property 4 does not exist":    iprp("00000000 00000001 0001 01 04"),
		"it is too short":              hexBox("pitm", "01000000 0001"),
	} {
		_, err := read(bad)
		require.ErrorContains(t, err, want)
	}
}

func write(items ...*itembox.Item) ([]byte, error) {
	var w box.Writer
	err := itembox.Write(&w, itembox.Meta{Items: items})
	return w.Data, err
}

func TestWriting(t *testing.T) {
	still := &itembox.Item{Extents: []itembox.Extent{{Offset: 0x40, Size: 6}}}
	still.Item = media.Item{
		ID:         2,
		Type:       "unci",
		Primary:    true,
		Properties: []media.Box{{Type: "aaaa"}, {Type: "bbbb", Essential: true}},
	}
	note := &itembox.Item{Item: media.Item{
		ID:          1,
		Type:        "mime",
		Hidden:      true,
		ContentType: "a/b",
		References:  []media.ItemReference{{Type: "cdsc", Items: []media.ItemID{2}}},
		Properties:  []media.Box{{Type: "bbbb"}},
	}}
	got, err := write(still, note)
	require.NoError(t, err)
	assert.Equal(t, kit.Full("meta",
		kit.Full("hdlr", kit.U32(0), []byte("pict"), make([]byte, 13)),
		hexBox("pitm", "00000000 0002"),
		hexBox("iloc", "01000000 8800 0002",
			"0002 0000 0000 0001 0000000000000040 0000000000000006",
			"0001 0000 0000 0000",
		),
		kit.Full("iinf", kit.U16(2),
			kit.Box("infe", kit.Hex("02000000 0002 0000"), []byte("unci\x00")),
			kit.Box("infe", kit.Hex("02000001 0001 0000"), []byte("mime\x00a/b\x00")),
		),
		kit.Full("iref", hexBox("cdsc", "0001 0001 0002")),
		kit.Box("iprp",
			kit.Box("ipco", kit.Box("aaaa"), kit.Box("bbbb")),
			hexBox("ipma", "00000000 00000002  0001 01 02  0002 02 01 82"),
		),
	), got)
}

func TestFieldsWidenWhenTheyMust(t *testing.T) {
	item := &itembox.Item{Item: media.Item{ID: 1 << 16, Type: "unci", Primary: true}}
	for i := range 128 {
		item.Properties = append(item.Properties, media.Box{Type: "aaaa", Payload: []byte{byte(i)}, Essential: true})
	}
	got, err := write(item)
	require.NoError(t, err)
	for kind, start := range map[string]string{
		"pitm": "01000000 00010000",
		"iloc": "02000000 8800 00000001 00010000",
		"iinf": "01000000 00000001",
		"infe": "03000000 00010000",
		"ipma": "01000001 00000001 00010000 80 8001 8002",
	} {
		assert.True(t, bytes.Contains(got, append([]byte(kind), kit.Hex(start)...)), kind)
	}

	item.Properties = slices.Repeat(item.Properties, 2)
	_, err = write(item)
	require.ErrorIs(t, err, media.ErrUnsupported, "an item has at most 255 properties")
}
