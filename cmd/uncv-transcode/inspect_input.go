package main

import (
	"context"

	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/interrupt"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/transcode"
)

// inspect opens an input for info and check, which look at it without running a job.
func inspect[Result any](
	ctx context.Context, file argument, input transcode.Input,
	look func(context.Context, *source.Input, source.Options) (Result, error),
) (result Result, err error) {
	ctx = fileio.WithTemporary(ctx, input.TempFolder, input.Limits)
	defer func() { err = interrupt.Explain(ctx, err) }()
	in, err := file.origin().Open(ctx, input.Stdin)
	if err != nil {
		return result, err
	}
	defer in.Close()
	options := source.Options{Limits: input.Limits, AllowExternal: input.AllowExternal, Threads: input.Threads}
	if input.Codecs != nil {
		options.Codecs = decoders{input.Codecs}
	}
	return look(ctx, in, options)
}

// decoders gives a source the public codecs, as package transcode does for a job.
type decoders struct{ public transcode.Codecs }

func (d decoders) Decode(ctx context.Context, request codec.DecodeRequest) (codec.Decoder, error) {
	decoder, err := d.public.Decode(ctx, transcode.DecodeRequest(request))
	if err != nil {
		return nil, err
	}
	return codec.AdaptDecoder(decoder, func(s transcode.Stream) codec.Stream { return codec.Stream(s) }), nil
}
