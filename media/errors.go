package media

import (
	"errors"
	"fmt"
)

// The kinds of failure, for [errors.Is].
var (
	// ErrMalformed is input that breaks its format.
	ErrMalformed = errors.New("malformed")
	// ErrTruncated is input that ends too soon. It is also [ErrMalformed].
	ErrTruncated error = truncated{}
	// ErrUnsupported is something valid that cannot be done here.
	ErrUnsupported = errors.New("unsupported")
	// ErrLimit is input over one of the [Limits]. See [LimitError].
	ErrLimit = errors.New("over a limit")
)

type truncated struct{}

func (truncated) Error() string { return "cut off" }
func (truncated) Unwrap() error { return ErrMalformed }

// BoxError places an error in a file.
type BoxError struct {
	// Path names the box and its parents, such as "moov/trak/mdia".
	Path string
	// Offset is where the box starts.
	Offset int64
	Err    error
}

func (e *BoxError) Error() string {
	return fmt.Sprintf("%s at byte %d: %v", e.Path, e.Offset, e.Err)
}

func (e *BoxError) Unwrap() error { return e.Err }

// Warning is something that the user should know although the work went on.
type Warning struct {
	// Loss means that something is dropped or altered. Otherwise the warning
	// tells of an assumption, a repair or a change that can be undone.
	Loss    bool
	Message string
	// Subject, if set, says what is lost: [SubjectValues], [SubjectSpeakers] or the
	// name of a label. Track is the track that loses it, where that is known.
	Subject string
	Track   TrackID
}

// The subjects of a [Warning] that are not labels.
const (
	// SubjectValues are the numbers of pictures or of sound. A job that loses any cannot be verified.
	SubjectValues = "values"
	// SubjectSpeakers are the positions of a sound track's channels.
	SubjectSpeakers = "speaker positions"
)

// Finding is a departure from ISO/IEC 23001-17 or Apple's TN2162.
type Finding struct {
	// Advice is true where the standard only recommends.
	Advice bool
	// Rule is a short, stable name such as "profile-fields".
	Rule string
	// Source is the document and clause.
	Source string
	// Path and Offset place the finding as in [BoxError].
	Path    string
	Offset  int64
	Message string
}
