package transcode

import (
	"cmp"
	"io"

	"github.com/uncv-go/uncv/internal/destination"
	"github.com/uncv-go/uncv/internal/sink"
	"github.com/uncv-go/uncv/internal/source"
)

// Source is where a job's bytes come from. The name of a reader is for messages, and its extension
// tells a format that has no header. A job closes a reader only to get out of a Read when it is cancelled.
type Source struct{ origin source.Origin }

// FromPath returns the file at a path, or [Input.Stdin] for [StandardStream].
func FromPath(path string) Source { return Source{source.Origin{Name: path}} }

// FromReader returns a source that is read once, in order. A job copies it to
// temporary storage if its format has to seek, or if it has to be read twice.
func FromReader(name string, r io.Reader) Source {
	return Source{source.Origin{Name: cmp.Or(name, "input"), IsHeld: true, Reader: r}}
}

// FromReaderAt returns a source of a known size, which is never copied. Several goroutines read it at once.
func FromReaderAt(name string, r io.ReaderAt, size int64) Source {
	return Source{source.Origin{Name: cmp.Or(name, "input"), IsHeld: true, ReaderAt: r, Size: size}}
}

// Destination is where a job's bytes go. The name of a writer is for messages, and its extension tells the
// format unless [Options.Format] does. A writer gets one call at a time, and may hold a part of a job that fails.
type Destination struct{ to destination.Destination }

// ToPath returns the file at a path, or [Options.Stdout] for [StandardStream].
func ToPath(path string) Destination { return Destination{destination.Destination{Name: path}} }

// ToWriter returns a destination that is written in order, so that MP4 is fragmented. With
// [Options.Verify] it gets nothing until a temporary copy has been verified.
func ToWriter(name string, w io.Writer) Destination {
	return Destination{destination.Destination{Name: cmp.Or(name, "output"), Medium: sink.Stream, Writer: w}}
}

// ToWriterAt returns a destination that gets the bytes that a file would, from offset 0; [Progress.Bytes] says
// how many. [Options.Verify] reads w back if it is an [io.ReaderAt] too, and else verifies a temporary copy first.
func ToWriterAt(name string, w io.WriterAt) Destination {
	return Destination{destination.Destination{Name: cmp.Or(name, "output"), Medium: sink.OpenFile, WriterAt: w}}
}
