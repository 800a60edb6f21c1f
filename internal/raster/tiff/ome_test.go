package tiff_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/internal/raster/tiff"
)

func TestAnOMEDescriptionIsWrittenOnlyWhileItIsTrue(t *testing.T) {
	const description ifd.Tag = 270
	for _, c := range []struct {
		valueType       string
		width, channels int
		isKept          bool
	}{
		{"uint8", 2, 1, true},
		{"uint8", 3, 1, false},
		{"uint8", 2, 2, false},
		{"uint16", 2, 1, false},
		{"int8", 2, 1, false},
	} {
		text := fmt.Sprintf(`<?xml version="1.0"?><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06">`+
			`<Image><Pixels Type=%q SizeX="%d" SizeY="1" SizeC="%d" SizeZ="1" SizeT="1"/></Image></OME>`,
			c.valueType, c.width, c.channels)
		input := mustOpen(t, build(littleEndian, []byte{1, 2}, grey(2, 1, ifd.Text(description, text))))
		frame, err := input.Frame(0)
		require.NoError(t, err)
		file := scratchFile(t)
		w := tiff.NewWriter(file, input.Header, tiff.WriteOptions{})
		_, err = w.Add(frame.Picture)
		require.NoError(t, err)
		require.NoError(t, w.Close())
		require.Equal(t, c.isKept, bytes.Contains(load(t, file.Name()), []byte(text)), "%+v", c)
	}
}
