package transcode

import (
	"context"
	"crypto/md5"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/digest"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/interrupt"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
)

// Digest is the MD5 of a frame's planes, as [pixfmt.Layout.Planes] orders and encodes them.
type Digest [md5.Size]byte

// Hash calls each with the digest of every frame of the main picture, in order.
// It is the same whatever the layout, and equals FFmpeg's framemd5 in the
// matching planar pixel format.
func Hash(ctx context.Context, path string, input Input, each func(frame int64, digest Digest) error) error {
	return HashSource(ctx, FromPath(path), input, each)
}

// HashSource is [Hash] for any source.
func HashSource(ctx context.Context, from Source, input Input, each func(frame int64, d Digest) error) (err error) {
	ctx = input.forJob(ctx)
	defer func() { err = fault.WithPath(from.origin.Name, interrupt.Explain(ctx, err)) }()
	defer guard.Contain(&err)
	in, err := input.open(ctx, from.origin, false)
	if err != nil {
		return err
	}
	defer in.Close()
	request := source.Request{Extent: source.MainPictureOnly, Picture: source.Composed}
	request.OnePass = source.OnePass{IsAllowed: true, IgnoresTimes: !input.ApplyEdits, AppliesEdits: input.ApplyEdits}
	src, err := source.New(ctx, in, input.forSource(), request, account.New(input.Warn, false))
	if err != nil {
		return err
	}
	defer src.Close()
	defer src.ListLate()
	line, err := timeline.New(src, input.forReading())
	if err != nil {
		return err
	}
	return digest.Frames(ctx, line.Next, input.threads(), func(frame int64, sum digest.Sum) error {
		return each(frame, sum)
	})
}
