package mxf

import (
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

const (
	headerKey     = "060e2b34020501010d01020101020400"
	bodyKey       = "060e2b34020501010d01020101030400"
	descriptorKey = "060e2b34025301010d01010101012800"
)

// klv returns a packet whose length has the long form.
func klv(key string, items ...[]byte) []byte {
	value := slices.Concat(items...)
	return slices.Concat(kit.Hex(key+"82"), kit.U16(len(value)), value)
}

func item(tag int, numbers ...int) []byte {
	return slices.Concat(kit.U16(tag, 4*len(numbers)), kit.U32(numbers...))
}

// file has a run-in, and another descriptor after its header partition.
func file(descriptor []byte) []byte {
	return slices.Concat([]byte("run-in"), kit.Hex(headerKey+"00"), klv(descriptorKey, item(0x3006, 9)),
		descriptor, klv(bodyKey), klv(descriptorKey, item(0x3203, 1)))
}

var descriptors = []struct {
	name  string
	bytes []byte
	want  Picture
}{
	{
		"only a stored size",
		klv(descriptorKey, item(0x3203, 64), item(0x3202, 48)),
		Picture{Stored: image.Pt(64, 48), Shown: image.Rect(0, 0, 64, 48)},
	},
	{
		"D-10, in rows of a field",
		klv(descriptorKey, item(0x3006, 2), kit.Hex("320c000101"), item(0x3203, 720), item(0x3202, 304),
			item(0x3208, 288), item(0x320B, 16), item(0x320E, 4, 3)),
		Picture{2, image.Pt(720, 608), image.Rect(0, 32, 720, 608), media.Rational{Num: 4, Den: 3}},
	},
	{
		"a display rectangle within a sampled one",
		klv(descriptorKey, item(0x3203, 64), item(0x3202, 48), item(0x3204, 40), item(0x3205, 60),
			item(0x3206, 2), item(0x3207, 8), item(0x3209, 50), item(0x320A, 5), item(0x320E, 0, 0)),
		Picture{Stored: image.Pt(64, 48), Shown: image.Rect(7, 8, 57, 48)},
	},
}

func TestReadPicturesFindsTheDisplayRectangle(t *testing.T) {
	for _, d := range descriptors {
		pictures, err := ReadPictures(media.DataOf(file(d.bytes)))
		require.NoError(t, err, d.name)
		assert.Equal(t, []Picture{d.want}, pictures, d.name)
	}
}

func TestReadPicturesRefusesWhatIsNoPacket(t *testing.T) {
	for _, content := range []string{"", "00", headerKey, headerKey + "8400", headerKey + "ff0000000000000000000000"} {
		_, err := ReadPictures(media.DataOf(kit.Hex(content)))
		assert.ErrorIs(t, err, media.ErrMalformed, content)
	}
}

func FuzzReadPictures(f *testing.F) {
	for _, d := range descriptors {
		f.Add(file(d.bytes))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		pictures, _ := ReadPictures(media.DataOf(data))
		for _, p := range pictures {
			assert.Equal(t, p.Aspect.Num > 0, p.Aspect.Den > 0)
		}
	})
}
