package describe

import (
	"cmp"
	"encoding/json"
	"math"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// Extensions sum up the boxes that speak of components.
type Extensions struct {
	Palette       *Palette       `json:"palette,omitempty"`
	Pattern       *Pattern       `json:"filter_pattern,omitempty"`
	Levels        []Level        `json:"reference_levels,omitempty"`
	Polarizations []Polarization `json:"polarization,omitempty"`
	Corrections   []Correction   `json:"non_uniformity,omitempty"`
	BadPixels     []BadPixels    `json:"bad_pixels,omitempty"`
	Disparity     *Disparity     `json:"disparity,omitempty"`
	Depth         *Depth         `json:"depth,omitempty"`
}

// Palette is cpal.
type Palette struct {
	Entries    int      `json:"entries"`
	Components []string `json:"components"`
}

// Pattern is cpat.
type Pattern struct {
	Width  int      `json:"width"`
	Height int      `json:"height"`
	Cells  []string `json:"cells"`
	Gains  []number `json:"gains"`
}

// Level is an entry of clev.
type Level struct {
	Component string `json:"component"`
	Black     int32  `json:"black"`
	White     int32  `json:"white"`
	Clip      bool   `json:"clip"`
}

// Polarization is splz.
type Polarization struct {
	Components []string `json:"components,omitempty"`
	Width      int      `json:"width"`
	Height     int      `json:"height"`
	Angles     []number `json:"angles"`
}

// Correction is snuc.
type Correction struct {
	Components []string `json:"components,omitempty"`
	Applied    bool     `json:"applied"`
	Width      int      `json:"width"`
	Height     int      `json:"height"`
}

// BadPixels is sbpm.
type BadPixels struct {
	Components []string `json:"components,omitempty"`
	Repaired   bool     `json:"repaired"`
	Rows       int      `json:"rows"`
	Columns    int      `json:"columns"`
	Pixels     int      `json:"pixels"`
}

// Disparity is disi.
type Disparity struct {
	Components        []string `json:"components,omitempty"`
	ParallaxZero      uint16   `json:"parallax_zero"`
	ParallaxScale     uint16   `json:"parallax_scale"`
	ReferenceDistance uint16   `json:"reference_distance"`
	ReferenceWidth    uint16   `json:"reference_width"`
}

// Depth is depi.
type Depth struct {
	Components []string `json:"components,omitempty"`
	Near       uint8    `json:"nknear"`
	Far        uint8    `json:"nkfar"`
}

// number is a float that is null where JSON has no word for it.
type number float32

func (n number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float32(n))
}

func newExtensions(p *media.Picture) Extensions {
	kinds := p.Components()
	name := func(i media.ComponentIndex) string {
		if i < 0 || int(i) >= len(kinds) {
			return "?"
		}
		return cmp.Or(kinds[i].URI, kinds[i].Type.String())
	}
	var e Extensions
	if c := p.Palette; c != nil {
		e.Palette = &Palette{Entries: c.Len()}
		for _, column := range c.Columns {
			e.Palette.Components = append(e.Palette.Components, name(column.Component)+strconv.Itoa(column.Bits))
		}
	}
	if c := p.Pattern; c != nil {
		e.Pattern = &Pattern{Width: c.Width, Height: c.Height}
		for _, cell := range c.Cells {
			e.Pattern.Cells = append(e.Pattern.Cells, name(cell.Component))
			e.Pattern.Gains = append(e.Pattern.Gains, number(cell.Gain))
		}
	}
	for _, l := range p.Levels {
		e.Levels = append(e.Levels, Level{Component: name(l.Component), Black: l.Black, White: l.White, Clip: l.Clip})
	}
	for _, z := range p.Polarizations {
		e.Polarizations = append(e.Polarizations, Polarization{
			Components: each(z.Components, name),
			Width:      z.Width,
			Height:     z.Height,
			Angles:     each(z.Angles, func(angle float32) number { return number(angle) }),
		})
	}
	for _, c := range p.Corrections {
		e.Corrections = append(e.Corrections, Correction{
			Components: each(c.Components, name),
			Applied:    c.Applied,
			Width:      c.Width,
			Height:     c.Height,
		})
	}
	for _, b := range p.BadPixels {
		e.BadPixels = append(e.BadPixels, BadPixels{
			Components: each(b.Components, name),
			Repaired:   b.Repaired,
			Rows:       len(b.Rows),
			Columns:    len(b.Columns),
			Pixels:     len(b.Pixels),
		})
	}
	if d := p.Disparity; d != nil {
		e.Disparity = &Disparity{
			Components:        each(d.Components, name),
			ParallaxZero:      d.ParallaxZero,
			ParallaxScale:     d.ParallaxScale,
			ReferenceDistance: d.ReferenceDistance,
			ReferenceWidth:    d.ReferenceWidth,
		}
	}
	if d := p.Depth; d != nil {
		e.Depth = &Depth{Components: each(d.Components, name), Near: d.Near, Far: d.Far}
	}
	return e
}

func (e *Extensions) write(p *page) {
	of := func(components []string) string { return when(len(components) > 0, " of "+joined(components)) }
	if c := e.Palette; c != nil {
		p.rowf("palette", "%d entries%s", c.Entries, of(c.Components))
	}
	if c := e.Pattern; c != nil {
		p.rowf("filter pattern", "%dx%d: %s; gains %s", c.Width, c.Height, joined(c.Cells), joined(c.Gains))
	}
	for _, l := range e.Levels {
		p.rowf("reference levels", "%s: black %d, white %d%s", l.Component, l.Black, l.White, when(l.Clip, ", clipped"))
	}
	for _, z := range e.Polarizations {
		angles := strings.ReplaceAll(joined(z.Angles), "NaN", "none")
		p.rowf("polarization", "%dx%d%s: angles %s", z.Width, z.Height, of(z.Components), angles)
	}
	for _, c := range e.Corrections {
		state := either(c.Applied, "applied", "pending")
		p.rowf("non-uniformity", "%dx%d correction%s, %s", c.Width, c.Height, of(c.Components), state)
	}
	for _, b := range e.BadPixels {
		counts := list(text.Count(b.Rows, "row"), text.Count(b.Columns, "column"), text.Count(b.Pixels, "pixel"))
		p.rowf("bad pixels", "%s%s, %s", counts, of(b.Components), either(b.Repaired, "repaired", "pending"))
	}
	if d := e.Disparity; d != nil {
		p.rowf("disparity", "parallax zero %d, scale %d, reference distance %d, width %d%s",
			d.ParallaxZero, d.ParallaxScale, d.ReferenceDistance, d.ReferenceWidth, of(d.Components))
	}
	if d := e.Depth; d != nil {
		p.rowf("depth range", "nknear %d, nkfar %d%s", d.Near, d.Far, of(d.Components))
	}
}
