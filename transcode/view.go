package transcode

import (
	"cmp"
	"context"
	"image"
	"io"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/interrupt"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/view"
	"github.com/uncv-go/uncv/media"
)

// ViewOptions say what a [View] shows. The zero value shows what a player would, and is safe for untrusted files.
type ViewOptions struct {
	Limits media.Limits
	// AllowExternal lets a file refer to any local file.
	AllowExternal bool
	// Track or Item chooses the picture. Zero means all video tracks, else the primary item.
	Track media.TrackID
	Item  media.ItemID
	// IgnoreEdits shows every stored frame, and not only those that the edit lists show.
	IgnoreEdits bool

	// These select from the main picture, as they do in [Options].
	Region     image.Rectangle
	Components []int
	Crop       bool
	Stored     bool

	// Strict turns anything that cannot be shown exactly into [ErrStrict].
	Strict bool
	// Threads is how many cores one read may use; zero means all.
	Threads int
	// Warn hears of each warning once. It is never called by two goroutines at a time.
	Warn func(media.Warning)
}

// View presents an uncv track, an unci item or an uncompressed QuickTime movie as a
// file that FFmpeg reads, and so mpv and most other players. It is an [io.ReaderAt]
// that converts only the bytes that are asked for. Many goroutines may read it.
type View struct {
	view   *view.View
	input  *source.Input
	report Report
}

// OpenView returns the view of the file at a path. It reads the index, and no frame.
func OpenView(ctx context.Context, path string, options ViewOptions) (*View, error) {
	return newView(ctx, FromPath(path), options)
}

// NewView is [OpenView] for a file that the caller holds open. Errors call it by the name.
func NewView(ctx context.Context, name string, file io.ReaderAt, size int64, options ViewOptions) (*View, error) {
	return newView(ctx, FromReaderAt(name, file, size), options)
}

func newView(ctx context.Context, from Source, o ViewOptions) (*View, error) {
	reading := Input{Limits: o.Limits, AllowExternal: o.AllowExternal, Track: o.Track, Item: o.Item, Threads: o.Threads}
	from.origin.IsReadAtRandom = true
	in, err := reading.open(ctx, from.origin, false)
	if err != nil {
		return nil, err
	}
	a := account.New(o.Warn, o.Strict)
	v, err := view.New(ctx, in, view.Options{
		Source:      reading.forSource(),
		Picture:     plan.Request{Region: o.Region, Components: o.Components, Crop: o.Crop, Stored: o.Stored},
		IgnoreEdits: o.IgnoreEdits,
	}, a)
	if err != nil {
		in.Close()
		return nil, interrupt.Explain(ctx, err)
	}
	opened := &View{view: v, input: in, report: reportOf(a)}
	if err := in.Outlast(); err != nil {
		return nil, cmp.Or(opened.Close(), err)
	}
	return opened, nil
}

// ReadAt implements [io.ReaderAt].
func (v *View) ReadAt(p []byte, offset int64) (int, error) { return v.view.ReadAt(p, offset) }

// Size returns the bytes of the view.
func (v *View) Size() int64 { return v.view.Size() }

// ContentType returns the view's media type, which is mostly Matroska's.
func (v *View) ContentType() string { return "video/x-" + string(v.view.Format()) }

// Report lists all that the source holds, and whether the view shows it exactly.
func (v *View) Report() Report { return v.report }

// Close frees the view, and closes the file if [OpenView] has opened it.
func (v *View) Close() error {
	v.view.Close()
	v.input.Close()
	return nil
}
