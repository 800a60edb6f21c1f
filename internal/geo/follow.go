package geo

import (
	"fmt"
	"image"
	"slices"

	"github.com/uncv-go/uncv/media"
)

// Move says where the pixels of a new picture lay in the old one.
type Move struct {
	// origin is the new top left corner, and right and down are steps of one pixel.
	origin, right, down image.Point
	// size is that of the new picture, without padding.
	size image.Point
}

// Cut is the move that keeps a region.
func Cut(region image.Rectangle) Move {
	return Move{origin: region.Min, right: image.Pt(1, 0), down: image.Pt(0, 1), size: region.Size()}
}

// Turn is the move that applies an orientation to a picture of a size.
func Turn(o media.Orientation, size image.Point) Move {
	turned := image.Rectangle{Max: o.Apply(size)}.Canon()
	back := o.Inverse()
	return Move{
		origin: back.Apply(turned.Min),
		right:  back.Apply(image.Pt(1, 0)),
		down:   back.Apply(image.Pt(0, 1)),
		size:   turned.Size(),
	}
}

// Follow returns a picture's boxes as they are after a move, and tells of what cannot follow it.
func Follow(boxes []media.Box, m Move) ([]media.Box, []media.Warning) {
	if m == Cut(image.Rectangle{Max: m.size}) {
		return boxes, nil
	}
	transform := Read(boxes).Transform
	if transform != nil {
		transform = new(transform.moved(m))
	}
	return replace(boxes, func(b media.Box) (*media.Box, []media.Warning) {
		var r Reference
		err := r.read(b)
		switch {
		case err != nil && b.Type != typeSystem:
			return nil, []media.Warning{lossOf(names[b.Type],
				"the %v box cannot be read, so it cannot follow the pixels and is dropped: %v", b.Type, err)}
		case r.Transform != nil:
			return new(r.Transform.moved(m).box()), nil
		case len(r.Points) == 0:
			return &b, nil
		}
		for i, p := range r.Points {
			r.Points[i] = p.moved(m)
		}
		if b.Type == typeExactPoints {
			return new(exactPointsBox(r.Points)), nil
		}
		return fittedPointsBox(r.Points, transform, m.size)
	})
}

// fittedPointsBox returns nil if no point is left.
func fittedPointsBox(points []Point, transform *Transform, size image.Point) (*media.Box, []media.Warning) {
	kept, warnings := fitPoints(points, transform, size)
	if len(kept) == 0 {
		return nil, warnings
	}
	return new(pointsBox(kept)), warnings
}

// replace returns a copy of the boxes in which each of this package's is what change makes of it, unless that is nil.
func replace(
	boxes []media.Box, change func(media.Box) (*media.Box, []media.Warning),
) (changed []media.Box, warnings []media.Warning) {
	if !slices.ContainsFunc(boxes, Understands) {
		return boxes, nil
	}
	for _, b := range boxes {
		if !Understands(b) {
			changed = append(changed, b)
			continue
		}
		made, said := change(b)
		warnings = append(warnings, said...)
		if made != nil {
			made.Essential = b.Essential
			changed = append(changed, *made)
		}
	}
	return changed, warnings
}

func lossOf(name, format string, args ...any) media.Warning {
	return media.Warning{Loss: true, Subject: name, Message: fmt.Sprintf(format, args...)}
}
