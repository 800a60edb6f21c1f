// Package tiff reads and writes TIFF and BigTIFF, and reads DNG.
//
// The strips or tiles of a page, end to end, are a layout of ISO/IEC 23001-17. So
// reading is mostly finding that layout, and writing is mostly choosing one that TIFF has.
package tiff

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/expand"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
)

// Format is TIFF in all its forms.
var Format = raster.Format{Name: "tiff", Title: "TIFF", Recognises: recognises, Read: read}

func recognises(head []byte) bool {
	_, isTIFF := ifd.FormOf(head)
	return isTIFF
}

// file is a TIFF whose directories have been read.
type file struct {
	*ifd.Reader
	data    media.Data
	options raster.Options
	// pages has one for each directory, and after each those of its sub-directories.
	pages []*page
	// seen has the offsets of those directories.
	seen map[int64]bool
	// warnings are those of no one page.
	warnings []media.Warning
	cache    expand.Cache
}

func read(data media.Data, options raster.Options) (*raster.File, error) {
	reader, err := ifd.NewReader(data, options.Limits)
	if err != nil {
		return nil, err
	}
	f := &file{Reader: reader, data: data, options: options, seen: map[int64]bool{}}
	err = f.addPages(f.First, nil)
	if options.Salvage {
		err = f.keepWholePages(err)
	}
	if err != nil {
		return nil, err
	}
	frames, err := f.chooseFrames()
	if err != nil {
		return nil, err
	}
	for _, p := range frames {
		if p.err != nil {
			return nil, f.placeError(p)
		}
		p.isFrame = true
		p.inheritGeo()
	}
	out := f.describe(frames)
	metadata, left, err := frames[0].readMetadata()
	if err != nil {
		return nil, err
	}
	out.Metadata = metadata
	out.Extras = append(out.Extras, left...)
	return out, nil
}

// placeError says which page an error is about, if there are several.
func (f *file) placeError(p *page) error {
	if len(f.pages) == 1 {
		return p.err
	}
	return fmt.Errorf("picture %d of %d: %w", p.id, len(f.pages), p.err)
}

// describe returns what the file holds, with some of its pages as the frames.
func (f *file) describe(frames []*page) *raster.File {
	first := frames[0]
	out := &raster.File{Frames: int64(len(frames)), Warnings: f.warnings}
	out.Frame = func(n int64) (raster.Frame, error) { return frames[n].frame() }
	if len(f.pages) == 1 {
		first.findStack(out)
	}
	for _, p := range frames {
		out.Extras = appendNew(out.Extras, p.extras)
		out.Warnings = appendNew(out.Warnings, p.warnings)
		p.storage.makeRoom(&f.cache, f.options.Limits)
	}
	out.Extras = withTruePremultiplication(out.Extras, frames)
	out.Extras = append(out.Extras, laterDifferences(frames)...)
	if len(frames) < len(f.pages) {
		for _, p := range f.pages {
			out.Images = append(out.Images, p.listed())
			if p.err == nil {
				p.storage.makeRoom(&f.cache, f.options.Limits)
			}
		}
	}
	return out
}

// appendNew adds the things that a list does not have yet.
func appendNew[T comparable](list, more []T) []T {
	for _, thing := range more {
		if !slices.Contains(list, thing) {
			list = append(list, thing)
		}
	}
	return list
}
