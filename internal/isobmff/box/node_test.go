package box_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/internal/boxtest"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func TestHeaders(t *testing.T) {
	for _, c := range []struct {
		name    string
		file    string
		ok      bool
		payload int64
		end     int64
	}{
		{name: "empty box", file: "00000008 61626364", ok: true, end: 8},
		{name: "32-bit size", file: "0000000a 61626364 0102 ff", ok: true, payload: 2, end: 10},
		{name: "to the end", file: "00000000 61626364 010203", ok: true, payload: 3, end: 11},
		{name: "64-bit size", file: "00000001 61626364 0000000000000011 01", ok: true, payload: 1, end: 17},
		{name: "past the end", file: "00000001 61626364 0000000100000010", ok: true, payload: 1 << 32, end: 1<<32 + 16},
		{name: "smaller than its header", file: "00000007 61626364"},
		{name: "smaller than its long header", file: "00000001 61626364 000000000000000f"},
		{name: "size near overflow", file: "00000001 61626364 4000000000000000"},
		{name: "negative size", file: "00000001 61626364 ffffffffffffffff"},
		{name: "cut in the type", file: "00000008 616263"},
		{name: "cut in the 64-bit size", file: "00000001 61626364 00000001"},
	} {
		t.Run(c.name, func(t *testing.T) {
			root := box.Root(media.DataOf(kit.Hex(c.file)), 0, new(box.Report))
			n, ok := root.ChildAt(0)
			require.NoError(t, root.Err())
			require.Equal(t, c.ok, ok)
			if ok {
				assert.Equal(t, media.FourCC("abcd"), n.Type)
				assert.Equal(t, c.payload, n.Payload.Size)
				assert.Equal(t, c.end, n.End())
			}
		})
	}
}

func TestChildren(t *testing.T) {
	one := kit.Box("one ", []byte{1})
	two := kit.Box("two ")
	for _, c := range []struct {
		name  string
		boxes [][]byte
		want  [][]byte
		err   string
	}{
		{name: "in order", boxes: [][]byte{two, one}, want: [][]byte{two, one}},
		{name: "filling", boxes: [][]byte{kit.Box("free"), one, kit.Box("skip"), kit.Box("wide")}, want: [][]byte{one}},
		{name: "four zeros at the end", boxes: [][]byte{one, kit.U32(0)}, want: [][]byte{one}},
		{name: "many zeros at the end", boxes: [][]byte{one, make([]byte, 20)}, want: [][]byte{one}},
		{name: "terminator between", boxes: [][]byte{one, kit.U32(8, 0), two}, want: [][]byte{one, two}},
		{name: "too long", boxes: [][]byte{two, one[:8]}, err: "at byte 16 does not fit"},
		{name: "too short", boxes: [][]byte{kit.Hex("00000004 61626364")}, err: "at byte 8 does not fit"},
	} {
		t.Run(c.name, func(t *testing.T) {
			list, _ := boxtest.List(c.boxes...)
			if c.err != "" {
				require.ErrorIs(t, list.Parent().Err(), media.ErrMalformed)
				require.ErrorContains(t, list.Parent().Err(), c.err)
				return
			}
			assert.Equal(t, slices.Concat(c.want...), boxtest.Join(list.Rest()...))
			require.NoError(t, list.Parent().Err())
		})
	}
}

func TestTakingRemovesBoxes(t *testing.T) {
	list, report := boxtest.List(kit.Box("aaaa"), kit.Box("bbbb"), kit.Box("aaaa"), kit.Box("cccc"), kit.Box("dddd"))
	assert.Equal(t, 1, list.Index("bbbb"))
	assert.Equal(t, media.FourCC("bbbb"), list.Take("cccc", "bbbb").Type, "the first in the file wins")
	assert.False(t, list.Has("bbbb"))
	assert.Len(t, list.TakeAll("aaaa", "cccc"), 3)
	assert.False(t, list.Take("aaaa").Exist())
	require.NoError(t, list.Parent().Err())

	list.DropRest()
	const dropped = "the test/dddd box is not understood and is not carried over"
	assert.Equal(t, []media.Warning{{Loss: true, Message: dropped}}, report.Warnings)

	list.Need("aaaa", "bbbb")
	require.ErrorContains(t, list.Parent().Err(), "it has no aaaa box")
}

func TestTheFirstErrorIsKeptWithItsPlace(t *testing.T) {
	moov, _ := boxtest.Parse(kit.Box("moov", kit.Box("free"), kit.Box("trak", kit.Box("tkhd"))))
	tkhd := moov.Children(0).Nodes[0].Children(0).Nodes[0]

	isolated := tkhd.Isolated()
	isolated.Unsupported("its own")
	require.ErrorIs(t, isolated.Err(), media.ErrUnsupported)
	require.NoError(t, moov.Err())

	isolated.Within(moov).Malformed("first")
	moov.Unsupported("second")
	var placed *media.BoxError
	require.ErrorAs(t, moov.Err(), &placed)
	assert.Equal(t, "moov/trak/tkhd", placed.Path)
	assert.EqualValues(t, 24, placed.Offset)
	require.EqualError(t, placed.Err, "malformed: first")
}

func TestLimits(t *testing.T) {
	for limit, read := range map[media.Limit]func(box.Node){
		media.LimitMetadataBytes: func(n box.Node) { n.Read() },
		media.LimitTableBytes:    func(n box.Node) { n.ReadTable(0) },
		media.LimitBoxDepth:      func(n box.Node) { n.Children(0).Nodes[0].Children(0) },
	} {
		n, report := boxtest.Parse(kit.Box("moov", kit.Box("trak")))
		report.Limits = media.Limits{limit: 1}
		read(n)
		var over *media.LimitError
		require.ErrorAs(t, n.Err(), &over)
		assert.Equal(t, limit, over.Limit)
	}
}

func TestRemarksAreDistinctAndBounded(t *testing.T) {
	n, report := boxtest.Parse(kit.Box("pasp"))
	n.Repairs(rule.Fractions, "zero")
	n.Repairs(rule.Fractions, "zero")
	assert.Equal(t, []media.Warning{{Message: "zero"}}, report.Warnings)
	want := media.Finding{Rule: rule.Fractions.Name, Source: rule.Fractions.Source, Path: "pasp", Message: "zero"}
	assert.Equal(t, []media.Finding{want}, report.Findings)

	failed := n.Isolated()
	failed.Malformed("unreadable")
	failed.Breaks(rule.Layout, "a consequence")
	assert.Len(t, report.Findings, 1)

	for i := range 1100 {
		n.Repairs(rule.Fractions, "%d", i)
	}
	assert.Len(t, report.Warnings, 1000)
	assert.Len(t, report.Findings, 1000)
}
