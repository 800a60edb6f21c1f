package transcode

import (
	"cmp"
	"context"
	"image"
	"runtime"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/destination"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/sink"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
)

// This file hands each stage its share of the public options.

// The two audio codecs that are not FFmpeg's.
const (
	noSound   = "none"
	copySound = "copy"
)

func (in *Input) threads() int { return cmp.Or(max(in.Threads, 0), runtime.GOMAXPROCS(0)) }

// forJob returns the context of one job, which has its temporary storage.
func (in *Input) forJob(ctx context.Context) context.Context {
	return fileio.WithTemporary(ctx, in.TempFolder, in.Limits)
}

func (in *Input) forSource() source.Options {
	return source.Options{
		Codecs:           forStages(in.Codecs),
		Limits:           in.Limits,
		AllowExternal:    in.AllowExternal,
		Threads:          in.threads(),
		Headerless:       in.Headerless,
		HeaderlessOffset: in.HeaderlessOffset,
		Rate:             in.Rate,
		Track:            in.Track,
		Item:             in.Item,
	}
}

// forSource adds what a conversion knows of its input beyond [Input].
func (o *Options) forSource() source.Options {
	options := o.Input.forSource()
	options.Fields = o.Relabel.Fields
	options.Referenced = o.Reference
	return options
}

// editMode returns what is to become of a master's edits, on the way to an output that may hold them.
func (in *Input) editMode(outputHoldsEdits bool) timeline.EditMode {
	switch {
	case in.ApplyEdits:
		return timeline.ApplyEdits
	case outputHoldsEdits:
		return timeline.CarryEdits
	default:
		return timeline.KeepFrames
	}
}

// forReading returns the timeline's options for a job that writes nothing.
func (in *Input) forReading() timeline.Options {
	return timeline.Options{Edits: in.editMode(true), Limits: in.Limits}
}

func (o *Options) selection() timeline.Selection {
	start := cmp.Or(o.From, Position{Frame: o.Start})
	return timeline.Selection{Start: timeline.Position(start), End: timeline.Position(o.Until), Frames: o.Frames}
}

// framesNeeded returns how many frames from the input's start the selection can reach, or zero for all.
func (o *Options) framesNeeded() int64 {
	start := o.selection().Start
	if o.Frames > 0 && start.Time == 0 && start.Timecode == "" {
		return start.Frame + o.Frames
	}
	return o.Until.Frame
}

func (o *Options) forTimeline(output sink.Traits) timeline.Options {
	return timeline.Options{
		Selection:         o.selection(),
		Edits:             o.editMode(output.HoldsEdits),
		Untimed:           output.Untimed,
		GetsEdits:         output.HoldsEdits,
		ShowsHiddenFrames: output.ShowsHiddenFrames,
		Limits:            o.Limits,
	}
}

func (o *Options) forPlan() plan.Request {
	return plan.Request{
		Layout:     o.Layout,
		Region:     o.Region,
		Components: o.Components,
		Crop:       o.Crop,
		Stored:     o.Stored,
		Relabel:    plan.Relabel(o.Relabel),
	}
}

func (o *Options) forSink(to *destination.Destination, a *account.Account) *sink.Options {
	options := &sink.Options{
		Path:          to.Name,
		Medium:        to.Medium,
		Format:        o.Format,
		FormatOptions: o.FormatOptions,
		Picture:       o.forPlan(),
		PixelFormat:   o.PixelFormat,
		Codecs:        forStages(o.Codecs),
		Codec:         o.Codec,
		CodecOptions:  o.CodecOptions,
		Fragment:      o.Fragment,
		Compression:   o.Compression,
		Reference:     o.Reference,
		Limits:        o.Limits,
		Threads:       o.threads(),
		Warn:          a.Warn,
	}
	if o.AudioCodec != noSound && o.AudioCodec != copySound {
		options.AudioCodec = o.AudioCodec
	}
	return options
}

// request returns the form in which a source is to give what the options and the output need.
func (o *Options) request(output sink.Traits) source.Request {
	request := source.Request{Picture: output.Picture, Sound: output.Sound}
	picture := o.forPlan()
	switch {
	case picture.Reshapes():
		request.Picture = source.ComposedWithAlpha
	case picture.Layout != nil:
		request.Picture = max(request.Picture, source.Composed)
	}
	switch {
	case o.AudioCodec == noSound:
		request.Sound = source.NoSound
	case output.CutsSoundAsPCM && o.selection().Cuts() && o.AudioCodec != copySound:
		request.Sound = source.SoundDecoded
	}
	return request
}

// isValid reports whether a position names a frame in no more than one way.
func (p Position) isValid() bool {
	ways := []Position{{Frame: p.Frame}, {Time: p.Time}, {Timecode: p.Timecode}}
	return p.Frame >= 0 && p.Time >= 0 && slices.Contains(ways, p)
}

// check finds the options that are wrong for any kind of output.
func (o *Options) check(input source.Origin, output *destination.Destination) error {
	switch {
	case o.Start < 0 || o.Frames < 0 || o.Fragment < 0:
		return fault.WrongOptions("the start, the number of frames and the fragment length cannot be negative")
	case !o.From.isValid() || !o.Until.isValid() || o.Start != 0 && o.From != Position{}:
		return fault.WrongOptions("the start and the end are each one frame, time or timecode, and not negative")
	case o.Reference && (!input.IsFile() || output.Medium != sink.NamedFile):
		return fault.WrongOptions("a reference needs files that have paths, not streams")
	case o.Verify && output.IsStandardStream():
		return fault.WrongOptions("standard output cannot be read back to verify it")
	case o.Region != image.Rectangle{} && o.Region.Empty():
		return fault.WrongOptions("the region is empty")
	case output.IsMissing():
		return fault.WrongOptions("there is no standard output, or no writer")
	default:
		return nil
	}
}

// forStages gives the stages the caller's codecs, in the types that they may import.
func forStages(codecs Codecs) codec.Codecs {
	if codecs == nil {
		return nil
	}
	return stageCodecs{codecs}
}

type stageCodecs struct{ public Codecs }

func (c stageCodecs) Decode(ctx context.Context, request codec.DecodeRequest) (codec.Decoder, error) {
	decoder, err := c.public.Decode(ctx, DecodeRequest(request))
	if err != nil {
		return nil, err
	}
	return codec.AdaptDecoder(decoder, func(s Stream) codec.Stream { return codec.Stream(s) }), nil
}

func (c stageCodecs) Offer(request codec.EncodeRequest) (codec.Offer, error) {
	offer, err := c.public.Offer(publicRequest(request))
	return codec.Offer(offer), err
}

func (c stageCodecs) Encode(ctx context.Context, request codec.EncodeRequest) (codec.Encoder, error) {
	return c.public.Encode(ctx, publicRequest(request))
}

func publicRequest(r codec.EncodeRequest) EncodeRequest {
	var streams []Stream
	for _, s := range r.Streams {
		streams = append(streams, Stream(s))
	}
	return EncodeRequest{
		Path:          r.Path,
		Writer:        r.Writer,
		WriterAt:      r.WriterAt,
		Format:        r.Format,
		Numbered:      r.Numbered,
		Codec:         r.Codec,
		CodecOptions:  r.CodecOptions,
		AudioCodec:    r.AudioCodec,
		FormatOptions: r.FormatOptions,
		Movie:         r.Movie,
		Streams:       streams,
		Threads:       r.Threads,
		Warn:          r.Warn,
	}
}
