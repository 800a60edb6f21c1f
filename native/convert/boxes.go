package convert

import (
	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/geo"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
)

// follow keeps the georeferencing of a step's result true when the step moves pixels.
func (c *Chain) follow(result *media.Picture, m geo.Move) {
	boxes, warnings := geo.Follow(result.Boxes, m)
	result.Boxes = boxes
	c.Warnings = append(c.Warnings, warnings...)
}

// moveComponents gives a step's result what the picture so far says of its components.
// moved has the new index of each old plane, or -1.
func (c *Chain) moveComponents(result *media.Picture, moved []int) {
	if !extension.IDsMatch(c.Picture) {
		c.lossOfLabel(labels.NameComponentIDs,
			"the component content IDs are not one for each component, so they cannot follow them and are dropped")
	}
	result.Extensions = media.Extensions{}
	extension.DropIDs(result)
	extension.Move(result, c.Picture, moved, false)
}

// forgetComponents is for the result of a step that makes new components out of the old ones.
func (c *Chain) forgetComponents(result *media.Picture) {
	if extension.HasIDs(result) {
		c.lossOfLabel(labels.NameComponentIDs, "new components are made of the old, so their content IDs are dropped")
		extension.DropIDs(result)
	}
	c.forgetValues(result)
}

// forgetValues is for the result of a step that changes the numbers.
func (c *Chain) forgetValues(result *media.Picture) {
	boxes, warnings := geo.DropNoData(result.Boxes)
	result.Boxes = boxes
	c.Warnings = append(c.Warnings, warnings...)
}
