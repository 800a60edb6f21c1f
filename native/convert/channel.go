package convert

import (
	"image"
	"math"
	"sync"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert/internal/number"
	"github.com/uncv-go/uncv/pixfmt"
)

// channel is a component of the picture that the stored values stand for.
type channel struct {
	pixfmt.Plane
	// source is the stored plane that it comes from.
	source int
	// expand, if set, looks the values up or demosaics them.
	expand func(w *work, g grid, r image.Rectangle) grid
	// level, if set, applies the reference levels of what expand gives.
	level func(float64) float64
}

// channelsOf returns what a stored plane stands for: the colours of its palette or pattern, or itself.
func channelsOf(p *media.Picture, source int, plane pixfmt.Plane) []channel {
	usablePattern := p.Pattern != nil && max(p.Pattern.Width, p.Pattern.Height) <= largestPattern
	switch {
	case plane.Type == pixfmt.Palette && p.Palette != nil:
		return paletteChannels(p, source)
	case plane.Type == pixfmt.FilterArray && usablePattern:
		return patternChannels(p, source, plane)
	default:
		return []channel{{Plane: plane, source: source}}
	}
}

// paletteChannels returns a channel for each column of the palette.
func paletteChannels(p *media.Picture, source int) []channel {
	kinds := p.Components()
	var channels []channel
	for _, column := range p.Palette.Columns {
		kind := kinds[column.Component]
		c := pixfmt.Component{Type: kind.Type, URI: kind.URI, Bits: column.Bits, Format: column.Format}
		table := make([]float64, p.Palette.Len())
		number.Load(table, column.Values, c)
		channels = append(channels, channel{
			Plane:  pixfmt.Plane{Component: c, StepX: 1, StepY: 1},
			source: source,
			expand: func(w *work, g grid, _ image.Rectangle) grid { return lookUp(w, g, table) },
			level:  levelOf(p, column.Component, c),
		})
	}
	return channels
}

// patternChannels returns a channel for each colour of the filter pattern.
func patternChannels(p *media.Picture, source int, plane pixfmt.Plane) []channel {
	kinds := p.Components()
	white := ceiling(plane.Component)
	var channels []channel
	seen := map[media.ComponentIndex]bool{}
	for _, cell := range p.Pattern.Cells {
		if seen[cell.Component] {
			continue
		}
		seen[cell.Component] = true
		kind := kinds[cell.Component]
		c := pixfmt.Component{Type: kind.Type, URI: kind.URI, Bits: plane.Bits, Format: plane.Format}
		// A pattern may have many colours, of which few are shown.
		m := sync.OnceValue(func() mosaic { return newMosaic(p.Pattern, cell.Component, white) })
		channels = append(channels, channel{
			Plane:  pixfmt.Plane{Component: c, StepX: 1, StepY: 1},
			source: source,
			expand: func(w *work, g grid, r image.Rectangle) grid { return m().interpolate(w, g, r) },
			level:  levelOf(p, cell.Component, c),
		})
	}
	return channels
}

// lookUp takes an index past the end to the last entry.
func lookUp(w *work, indices grid, table []float64) grid {
	out := w.newGrid(indices.Rectangle)
	for i, index := range indices.values {
		out.values[i] = table[int(min(max(math.Round(index), 0), float64(len(table)-1)))]
	}
	return out
}
