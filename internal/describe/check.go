package describe

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/internal/mpegts"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// Check returns the conformance findings of an input. A file that breaks its
// format too badly to open has that as its one finding.
func Check(ctx context.Context, in *source.Input, options source.Options) ([]media.Finding, error) {
	f, err := in.Boxes(options.Demux())
	if errors.Is(err, demux.ErrFormat) && in.IsTransportStream() {
		findings, err := checkTransportStream(ctx, in)
		return findings, fault.WithPath(in.Name, err)
	}
	if errors.Is(err, media.ErrMalformed) {
		return []media.Finding{unreadable(err)}, nil
	}
	if err != nil {
		return nil, fault.WithPath(in.Name, err)
	}
	findings, err := f.Check(ctx)
	if len(findings) == 0 && err == nil {
		err = whyNothingToCheck(f)
	}
	return findings, fault.WithPath(in.Name, cmp.Or(err, f.Close()))
}

func checkTransportStream(ctx context.Context, in *source.Input) ([]media.Finding, error) {
	if err := in.Spool(); err != nil {
		return nil, err
	}
	return mpegts.Check(ctx, in.Data)
}

func unreadable(err error) media.Finding {
	finding := media.Finding{Rule: rule.Readable.Name, Source: rule.Readable.Source, Message: err.Error()}
	if placed, ok := errors.AsType[*media.BoxError](err); ok {
		finding.Path = placed.Path
		finding.Offset = placed.Offset
		finding.Message = placed.Err.Error()
	}
	return finding
}

// whyNothingToCheck returns an error if the file has no uncompressed picture, since "conforms" would mislead.
func whyNothingToCheck(f *demux.File) error {
	_, err := f.Video()
	inTrack := slices.ContainsFunc(f.Tracks, func(t *demux.Track) bool { return t.Picture() != nil })
	inItem := slices.ContainsFunc(f.Items, func(i *demux.Item) bool { return i.Picture != nil })
	if inTrack || inItem || err == nil {
		return nil
	}
	return fmt.Errorf("there is nothing to check: %w", err)
}

// isNotUncompressed reports whether a file's main picture is coded or missing, and not damaged.
func isNotUncompressed(err error) bool {
	return errors.Is(err, demux.ErrCoded) || errors.Is(err, demux.ErrNoPicture)
}
