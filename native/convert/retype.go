package convert

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/labels"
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
	before := extension.Names(&c.Picture.Extensions)
	c.rearrange(picks)
	c.Picture.Layout = layout
	after := extension.Names(&c.Picture.Extensions)
	// A palette or a pattern needs a component of its own type.
	lost := slices.DeleteFunc(before, func(name string) bool { return slices.Contains(after, name) })
	if len(lost) > 0 {
		c.lossOfLabel(labels.NameExtensions, "the components change their types, so this is dropped: %s",
			strings.Join(lost, ", "))
	}
	return nil
}
