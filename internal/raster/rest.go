package raster

import (
	"bytes"
	"fmt"

	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// HoldRest lists the bytes that follow all that a format describes, unless they are only a little filling.
func (f *File) HoldRest(rest media.Data) error {
	const mostFilling = 4096
	if rest.Size <= mostFilling {
		filling, err := rest.Bytes()
		if err != nil || len(bytes.Trim(filling, "\x00 \t\r\n")) == 0 {
			return err
		}
	}
	name := fmt.Sprintf("what follows the last picture (%s)", text.Bytes(rest.Size))
	f.Extras = append(f.Extras, media.Extra{Kind: media.ExtraAttachment, Name: name})
	return nil
}
