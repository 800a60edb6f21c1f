package convert

import (
	"fmt"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Retype gives the components other kinds, and leaves their values and their
// places as they are. There is one kind for each component of the picture's
// layout, in stored order. The picture must not be subsampled.
func (c *Chain) Retype(kinds []media.ComponentKind) error {
	layout := c.Picture.Layout.Clone()
	if len(kinds) != len(layout.Components) || layout.Sampling != pixfmt.Sampling444 {
		return fmt.Errorf("%w: %v cannot become %d other components", media.ErrUnsupported, layout, len(kinds))
	}
	planes := layout.Planes()
	var picks []pick
	for i, source := range c.Picture.Layout.PlaneIndices() {
		if layout.Components[i].Type == pixfmt.Padding {
			continue
		}
		layout.Components[i].Type = kinds[i].Type
		layout.Components[i].URI = kinds[i].URI
		p := pick{planes[source], source}
		p.Type = kinds[i].Type
		p.URI = kinds[i].URI
		picks = append(picks, p)
	}
	if err := layout.Validate(); err != nil {
		return err
	}
	c.rearrange(picks)
	c.Picture.Layout = layout
	return nil
}
