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
	e := Extensions{
		Levels: each(p.Levels, func(l media.Level) Level { return Level{name(l.Component), l.Black, l.White, l.Clip} }),
		Polarizations: each(p.Polarizations, func(z media.Polarization) Polarization {
			return Polarization{each(z.Components, name), z.Width, z.Height, each(z.Angles, func(a float32) number { return number(a) })}
		}),
		Corrections: each(p.Corrections, func(c media.Correction) Correction {
			return Correction{each(c.Components, name), c.Applied, c.Width, c.Height}
		}),
		BadPixels: each(p.BadPixels, func(b media.BadPixels) BadPixels {
			return BadPixels{each(b.Components, name), b.Repaired, len(b.Rows), len(b.Columns), len(b.Pixels)}
		}),
	}
	if c := p.Palette; c != nil {
		e.Palette = &Palette{c.Len(), each(c.Columns, func(c media.PaletteColumn) string { return name(c.Component) + strconv.Itoa(c.Bits) })}
	}
	if c := p.Pattern; c != nil {
		e.Pattern = &Pattern{c.Width, c.Height,
			each(c.Cells, func(c media.PatternCell) string { return name(c.Component) }), each(c.Cells, func(c media.PatternCell) number { return number(c.Gain) })}
	}
	if d := p.Disparity; d != nil {
		e.Disparity = &Disparity{each(d.Components, name), d.ParallaxZero, d.ParallaxScale, d.ReferenceDistance, d.ReferenceWidth}
	}
	if d := p.Depth; d != nil {
		e.Depth = &Depth{each(d.Components, name), d.Near, d.Far}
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
		p.rowf("polarization", "%dx%d%s: angles %s", z.Width, z.Height, of(z.Components), strings.ReplaceAll(joined(z.Angles), "NaN", "none"))
	}
	for _, c := range e.Corrections {
		p.rowf("non-uniformity", "%dx%d correction%s, %s", c.Width, c.Height, of(c.Components), cmp.Or(when(c.Applied, "applied"), "pending"))
	}
	for _, b := range e.BadPixels {
		p.rowf("bad pixels", "%s%s, %s", list(text.Count(b.Rows, "row"), text.Count(b.Columns, "column"), text.Count(b.Pixels, "pixel")),
			of(b.Components), cmp.Or(when(b.Repaired, "repaired"), "pending"))
	}
	if d := e.Disparity; d != nil {
		p.rowf("disparity", "parallax zero %d, scale %d, reference distance %d, width %d%s", d.ParallaxZero, d.ParallaxScale, d.ReferenceDistance, d.ReferenceWidth, of(d.Components))
	}
	if d := e.Depth; d != nil {
		p.rowf("depth range", "nknear %d, nkfar %d%s", d.Near, d.Far, of(d.Components))
	}
}
