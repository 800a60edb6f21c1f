// Package describe says what a file holds, as text or as JSON, without reading its pixels.
package describe

import (
	"context"
	"errors"
	"fmt"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/mpegts"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// File describes an input. A file of boxes is described as it is stored, and any
// other as the source that it gives.
func File(ctx context.Context, in *source.Input, options source.Options) (*Report, error) {
	// The report gives the size, which a pipe has only at its end.
	if err := in.Spool(); err != nil {
		return nil, err
	}
	r := &Report{File: in.Name, Bytes: in.Data.Size, Tracks: []Track{}, Items: []Item{}}
	f, err := in.Boxes(options.Demux())
	switch {
	case err == nil:
		r.addFile(f)
		r.Err = fault.WithPath(in.Name, r.Err)
		err = f.Close()
	case errors.Is(err, demux.ErrFormat):
		err = r.addOther(ctx, in, options)
	}
	return r, fault.WithPath(in.Name, err)
}

// addOther describes a file that is not made of boxes.
func (r *Report) addOther(ctx context.Context, in *source.Input, options source.Options) error {
	r.Format = formatOther
	if in.IsTransportStream() {
		r.Format = formatTransportStream
		head, err := in.Head(mpegts.HeadSize)
		if err != nil {
			return err
		}
		for _, s := range mpegts.FindVVC(head) {
			r.VVC = append(r.VVC, newVVC(s))
		}
	}

	heard := account.Unheard()
	src, err := source.New(ctx, in, options, source.Request{}, heard)
	switch {
	case len(r.VVC) > 0 && errors.Is(err, media.ErrUnsupported):
		r.Warnings = append(r.Warnings, "decoding VVC needs FFmpeg 7 or later")
		return nil
	case errors.Is(err, fault.ErrOptions):
		// Only headerless frames need options, and those would be all that there is to say.
		return fmt.Errorf("%w: it has no header to describe", media.ErrUnsupported)
	case err != nil:
		return err
	}
	defer src.Close()
	r.addMovie(src.Movie)
	if src.ImageFile != nil {
		r.addImageFile(src)
		r.Warnings = each(heard.Warnings(), func(w media.Warning) string { return w.Message })
	}
	r.Tags = each(src.FileTags, newTag)
	for _, s := range src.Streams {
		r.Tracks = append(r.Tracks, newStream(s))
	}
	return nil
}
