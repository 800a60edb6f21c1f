package source

import (
	"context"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
)

// itemDecoder has the codecs decode the bitstreams of image items, on the goroutines that read their pixels.
type itemDecoder struct {
	ctx     context.Context //nolint:containedctx // pixels are read through an interface that has none
	opening *opening
	// turns has room for as many images as may be decoded at once.
	turns chan struct{}

	// The account is for one goroutine, so what the codecs say waits here.
	mutex    sync.Mutex
	warnings []media.Warning
	extras   []media.Extra
	// These count those that the account has heard of.
	reportedWarnings, reportedExtras int
}

func newItemDecoder(ctx context.Context, o *opening) *itemDecoder {
	return &itemDecoder{ctx: ctx, opening: o, turns: make(chan struct{}, max(o.options.Threads, 1))}
}

// decode is [demux.Options.DecodeItem].
func (d *itemDecoder) decode(item media.Item, bitstream media.Data) (*media.Picture, native.Raster, error) {
	codecs := d.opening.options.Codecs
	if codecs == nil {
		coding, _ := itembox.CodingOf(item.Type)
		const format = "it is coded as %s (%v), which is %w"
		return nil, nil, fmt.Errorf(format, coding.Title, item.Type, fault.ErrNeedsCodecs)
	}
	d.turns <- struct{}{}
	defer func() { <-d.turns }()
	if err := d.ctx.Err(); err != nil {
		return nil, nil, err
	}
	decoder, err := codecs.Decode(d.ctx, d.request(&item, bitstream))
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = decoder.Close() }() // nothing was written
	_, packet, err := decoder.Next()
	if err != nil {
		return nil, nil, err
	}
	// The packet's data goes with the decoder.
	p := packet.Description.Picture
	f, err := new(frame.Unpacker).Frame(p, packet.Data)
	if err != nil {
		return nil, nil, err
	}
	values := &native.Image{Kinds: p.Layout.Planes(), Bounds: p.Bounds()}
	values.Planes = new(native.Buffer).Planes(values.Kinds, values.Bounds)
	return p, values, f.ReadRegion(values.Planes, values.Bounds)
}

func (d *itemDecoder) request(item *media.Item, bitstream media.Data) codec.DecodeRequest {
	// Tiles are smaller than this, and are decoded side by side instead.
	const worthThreads = 1 << 21
	options := &d.opening.options
	threads := 1
	if int64(item.Picture.Width)*int64(item.Picture.Height) > worthThreads {
		threads = options.Threads
	}
	return codec.DecodeRequest{
		Name:        d.opening.Name,
		Reader:      io.NewSectionReader(&bitstream, 0, bitstream.Size),
		Item:        item,
		PictureOnly: d.opening.request.Extent == MainPictureOnly,
		Limits:      options.Limits,
		Threads:     threads,
		Warn:        d.warn,
		Hold:        d.hold,
	}
}

func (d *itemDecoder) warn(w media.Warning) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if !slices.Contains(d.warnings, w) {
		d.warnings = append(d.warnings, w)
	}
}

// hold takes the first extra of each name, since every tile repeats it.
func (d *itemDecoder) hold(e media.Extra) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if !slices.ContainsFunc(d.extras, func(known media.Extra) bool { return known.Name == e.Name }) {
		e.Track = 0
		d.extras = append(d.extras, e)
	}
}

// report passes on what the codecs have said since it was last called. It is for the account's goroutine.
func (d *itemDecoder) report() {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for _, w := range d.warnings[d.reportedWarnings:] {
		d.opening.account.Warn(w)
	}
	for _, e := range d.extras[d.reportedExtras:] {
		d.opening.extras.hold(e)
	}
	d.reportedWarnings = len(d.warnings)
	d.reportedExtras = len(d.extras)
}

// ListLate enters in the account what has turned up while pixels were read, such as a later tile's side data.
func (s *Source) ListLate() {
	if s.images != nil {
		s.images.report()
	}
}
