package box_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/internal/boxtest"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func reader(payload string) *box.Reader {
	return box.Parse(media.Box{Type: "test", Payload: kit.Hex(payload)}).Read()
}

func TestReadingFields(t *testing.T) {
	r := reader("01 000203  04 0506 0708090a 0b0c0d  bfc00000 756e6343 686900 0000000000000010 6869").Full(1)
	assert.EqualValues(t, 1, r.Version)
	assert.EqualValues(t, 0x203, r.Flags)
	assert.EqualValues(t, 0x04, r.U8())
	assert.EqualValues(t, 0x0506, r.U16())
	assert.EqualValues(t, 0x0708090a, r.U32())
	assert.EqualValues(t, 0x0b0c0d, r.Uint(3))
	assert.InDelta(t, -1.5, r.F32(), 0)
	assert.Equal(t, media.FourCC("uncC"), r.Code())
	assert.Equal(t, "hi", r.Text())
	assert.EqualValues(t, 16, r.Offset(r.Wide()))
	assert.Equal(t, "hi", r.Text(), "the last text needs no zero")
	assert.Zero(t, r.Len())
	require.NoError(t, r.Err())
}

func TestBadFieldsReadAsZero(t *testing.T) {
	for _, c := range []struct {
		payload string
		read    func(r *box.Reader) any
		err     string
	}{
		{"010203", func(r *box.Reader) any { return r.U32() }, "malformed: it is too short"},
		{"01", func(r *box.Reader) any { return r.Bytes(-1) }, "malformed: it is too short"},
		{"80000000 01", func(r *box.Reader) any { return r.Int() }, "2147483648 is out of range"},
		{"1000000000000000 01", func(r *box.Reader) any { return r.Offset(8) }, "is out of range"},
		{"0002 010203", func(r *box.Reader) any { return r.Count(2, 2) }, "it counts 2 entries but has 3 bytes"},
		{"02000000 01", func(r *box.Reader) any { return r.Full(1).U8() }, "unsupported: version 2"},
	} {
		r := reader(c.payload)
		assert.Zero(t, c.read(r), c.err)
		assert.Zero(t, r.U8(), "what follows an error is zero too")
		require.ErrorContains(t, r.Err(), c.err)
	}
}

func TestWritingFields(t *testing.T) {
	for want, fill := range map[string]func(w *box.Writer){
		"01 02":             func(w *box.Writer) { w.U8(1, 2) },
		"0102 0003":         func(w *box.Writer) { w.U16(0x102, 3) },
		"01020304":          func(w *box.Writer) { w.U32(0x1020304) },
		"00000001 fffffffe": func(w *box.Writer) { w.Int(1, -2) },
		"020304":            func(w *box.Writer) { w.Uint(3, 0x1020304) },
		"bfc00000":          func(w *box.Writer) { w.F32(-1.5) },
		"756e6343":          func(w *box.Writer) { w.Code("uncC") },
		"00000000":          func(w *box.Writer) { w.Code("") },
		"686900":            func(w *box.Writer) { w.Text("hi") },
		"000000":            func(w *box.Writer) { w.Zeros(3) },

		"00000015 61616161 0000000d 62626262 01000203 07": func(w *box.Writer) {
			w.Box("aaaa", func() {
				w.Full("bbbb", 1, 0x203, func() { w.U8(7) })
			})
		},
		"0000000d 61616161 00000000 07": func(w *box.Writer) {
			w.Boxes(box.BuildFull("aaaa", func(w *box.Writer) { w.U8(7) }))
		},
	} {
		assert.Equal(t, kit.Hex(want), boxtest.Written(fill))
	}
}
