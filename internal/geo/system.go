package geo

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/uncv-go/uncv/internal/geo/epsg"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// System is a coordinate reference system.
type System struct {
	// Horizontal is zero if the system has no EPSG code. Vertical is zero if it has no heights, or has them
	// above the ellipsoid, as some geographic codes do by themselves.
	Horizontal, Vertical epsg.Code
	// NorthFirst means that its own axes have latitude or northing first.
	NorthFirst bool

	// name stands for a system without a code.
	name string
	// definition is the well-known text, if the system comes as one, without its spacing.
	definition string
	// rest is whatever follows the text in the box.
	rest string
}

// The ways in which mcrs can give a system.
const (
	asCURIE media.FourCC = "curi"
	asURI   media.FourCC = "crsu"
	asWKT   media.FourCC = "wkt2"
)

const (
	uriOfEPSG     = "http://www.opengis.net/def/crs/EPSG/0/"
	uriOfCompound = "http://www.opengis.net/def/crs-compound?1=%s%d&2=%s%d"
)

// NewSystem returns the system of an EPSG code, with the heights of another unless that is zero.
func NewSystem(code, vertical epsg.Code) System {
	if facts := epsg.Lookup(code); facts.Kind == epsg.Compound {
		code = facts.Base
		vertical = facts.Heights
	}
	return System{Horizontal: code, Vertical: vertical, NorthFirst: epsg.Lookup(code).NorthFirst}
}

func (s System) box() media.Box {
	code := s.Horizontal
	if s.Vertical != 0 {
		code = epsg.CompoundOf(s.Horizontal, s.Vertical)
	}
	return box.BuildFull(typeSystem, func(w *box.Writer) {
		if code == 0 {
			w.Code(asURI)
			w.Text(fmt.Sprintf(uriOfCompound, uriOfEPSG, s.Horizontal, uriOfEPSG, s.Vertical))
			return
		}
		w.Code(asCURIE)
		w.Text(fmt.Sprintf("[EPSG:%d]", code))
	})
}

func readSystem(b media.Box) (System, error) {
	r := box.Parse(b).ReadFull(0)
	encoding := r.Code()
	stated := strings.TrimSpace(r.Text())
	var s System
	switch {
	case stated == "":
		r.Malformed("it names no system")
	case encoding == asCURIE || encoding == asURI:
		s = systemNamed(stated)
	case encoding == asWKT:
		s = systemDefined(stated)
	default:
		r.Unsupported("a system given as %v", encoding)
	}
	s.rest = strings.TrimRight(string(r.Bytes(r.Len())), "\x00")
	return s, r.Err()
}

var (
	// spellings are a CURIE, a URI and a URN. Each gives an authority and a code.
	spellings = []*regexp.Regexp{
		regexp.MustCompile(`^\[?(\w+):(\w+)\]?$`),
		regexp.MustCompile(`^https?://(?:www\.)?opengis\.net/def/crs/(\w+)/[\d.]+/(\w+)/?$`),
		regexp.MustCompile(`^urn:ogc:def:crs:(\w+):[\d.]*:(\w+)$`),
	}
	compoundURI = regexp.MustCompile(`^https?://(?:www\.)?opengis\.net/def/crs-compound\?1=([^&]+)&2=([^&]+)$`)
)

// systemNamed takes any spelling of a system's name.
func systemNamed(stated string) System {
	if parts := compoundURI.FindStringSubmatch(stated); parts != nil {
		return compound(systemNamed(parts[1]), systemNamed(parts[2]), stated)
	}
	for _, spelling := range spellings {
		if parts := spelling.FindStringSubmatch(stated); parts != nil {
			return systemOf(parts[1], parts[2])
		}
	}
	return System{name: stated}
}

// systemOf returns the system that an authority gives a code to.
func systemOf(authority, code string) System {
	const wgs84 = 4326
	authority = strings.ToUpper(authority)
	switch {
	case authority == "EPSG" && epsg.Parse(code) != 0:
		return NewSystem(epsg.Parse(code), 0)
	case authority == "OGC" && code == "CRS84":
		// It differs only in having longitude first.
		return System{Horizontal: wgs84}
	default:
		return System{name: authority + ":" + code}
	}
}

// compound joins two systems. It goes by a name unless both have a plain code.
func compound(horizontal, vertical System, name string) System {
	s := System{NorthFirst: horizontal.NorthFirst}
	if horizontal.hasOneCode() && vertical.hasOneCode() {
		s.Horizontal = horizontal.Horizontal
		s.Vertical = vertical.Horizontal
	} else {
		s.name = name
	}
	return s
}

func (s System) hasOneCode() bool { return s.Horizontal != 0 && s.Vertical == 0 }

func (s System) String() string {
	words := s.name
	if s.Horizontal != 0 {
		words = fmt.Sprintf("EPSG:%d", s.Horizontal)
	}
	if s.Vertical != 0 {
		words += fmt.Sprintf("+%d", s.Vertical)
	}
	if s.rest != "" {
		words += ", and more: " + text.Digest([]byte(s.rest))
	}
	return words
}
