package source

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/media"
)

// A fragmented file on a pipe is read as it arrives, if that gives what the whole file would. Its start,
// up to the first samples of every track, is opened as a file of its own. That tells whether it does, and
// fills in the source as any file would. If it does not, the start goes back on the pipe, to be spooled.

// OnePass says whether a job can take samples as they arrive, without an index. The zero value cannot.
type OnePass struct {
	IsAllowed bool
	// AppliesEdits means that edits decide which samples are wanted, and Cuts that the user's selection does.
	AppliesEdits, Cuts bool
	// IgnoresTimes means that only the samples' content is used.
	IgnoresTimes bool
	// NeedsRate and NeedsTimecodes mean that the output states those before its first frame.
	NeedsRate, NeedsTimecodes bool
}

// The start is given up on after so many fragments or, beyond its first fragment, bytes.
const (
	mostStartFragments = 256
	mostStartBytes     = 64 << 20
	// largestStartBox bounds the memory of a job, which holds a fragment several times over.
	largestStartBox = 256 << 20
)

// fileStart is the first boxes of a pipe.
type fileStart struct {
	*opening
	bytes bytes.Buffer
	// hasMovie and fragments tell what has been read.
	hasMovie  bool
	fragments int
	// hasInterlaceGroups means that single samples may have another field order than their entry.
	hasInterlaceGroups bool
}

// startArrival returns the start of a fragmented file on a pipe as a file, and the reader of all its
// samples. Both are nil for any other input, which is then as it was.
func (o *opening) startArrival(options demux.Options) (*demux.File, *arrival, error) {
	in := o.Input
	if in.pipe == nil || !o.request.OnePass.IsAllowed || options.Salvage {
		return nil, nil, nil
	}
	s := &fileStart{opening: o}
	file, err := s.read(options)
	start := s.bytes.Bytes()
	if len(start) > 0 {
		in.pipe = bufio.NewReader(io.MultiReader(bytes.NewReader(start), in.pipe))
	}
	if file == nil {
		return nil, nil, err
	}
	// The reader of fragments is tried on the start alone, so that its failure costs nothing.
	trial := newArrival(bufio.NewReader(bytes.NewReader(start)), options)
	if !trial.agreesWith(file) || !s.suitsEntries(trial.samples.Tracks) {
		return nil, nil, nil
	}
	a := newArrival(in.pipe, options)
	a.gate.othersAfter = int64(len(start))
	if hasCodedVideo(file) {
		a.isDecoded = true
		in.pipe = bufio.NewReader(a)
		return file, a, nil
	}
	a.warningsTold = len(trial.samples.Warnings())
	return file, a, a.open()
}

// read reads boxes until they are a file that is enough to start a job on. It returns nil if they will not be.
func (s *fileStart) read(options demux.Options) (*demux.File, error) {
	for s.fragments == 0 || s.fragments < mostStartFragments && s.bytes.Len() < mostStartBytes || !s.hasMovie {
		kind, err := s.readBox()
		if kind == "" {
			return nil, err
		}
		if kind != "mdat" {
			continue
		}
		s.fragments++
		file, err := demux.NewReader(bytes.NewReader(s.bytes.Bytes()), int64(s.bytes.Len()), options)
		switch {
		case err != nil || !s.mayArrive(file):
			return nil, nil //nolint:nilerr // the whole file shows whether it is an error
		case s.isEnough(file) && s.suitsTracks(file):
			return file, nil
		case s.isEnough(file):
			return nil, nil
		}
	}
	return nil, nil
}

// readBox adds a box to the start, and returns its kind. That is empty if it cannot be part of a start.
func (s *fileStart) readBox() (media.FourCC, error) {
	b, err := peekBox(s.Input.pipe)
	// The start is in memory a few times over.
	room := min(s.options.Limits.Max(media.LimitMemoryBytes)/4-int64(s.bytes.Len()), largestStartBox)
	isInOrder := b.kind != "mdat" && b.kind != "moof" || s.hasMovie
	isFirstOfBoxes := s.bytes.Len() > 0 || b.isOfFragments()
	if err != nil || !b.isWellFormed() || b.size > room || !isInOrder || !isFirstOfBoxes {
		return "", unlessEnded(err)
	}
	from := s.bytes.Len()
	if _, err := io.CopyN(&s.bytes, s.Input.pipe, b.size); err != nil {
		return "", unlessEnded(err)
	}
	content := s.bytes.Bytes()[from:]
	if b.kind == "moov" || b.kind == "moof" {
		hasGroups := bytes.Contains(content, []byte("sgpd")) && bytes.Contains(content, []byte("ilce"))
		s.hasInterlaceGroups = s.hasInterlaceGroups || hasGroups
	}
	if b.kind == "moov" {
		s.hasMovie = bytes.Contains(content, []byte("mvex"))
		if !s.hasMovie {
			return "", nil
		}
	}
	return b.kind, nil
}

// unlessEnded leaves the end of a pipe for its next reader to find.
func unlessEnded(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func isCodedVideo(t *demux.Track) bool {
	_, err := t.Video()
	return errors.Is(err, demux.ErrCoded)
}

func hasCodedVideo(file *demux.File) bool { return slices.ContainsFunc(file.Tracks, isCodedVideo) }

// mayArrive reports whether a file has no items, and only tracks that stand alone and that one reader can read.
func (s *fileStart) mayArrive(file *demux.File) bool {
	needsOthers := func(t *demux.Track) bool { return len(t.Groups) > 0 || len(t.Auxiliaries()) > 0 }
	isDecoded := hasCodedVideo(file) && s.options.Codecs != nil
	isUnreadable := func(t *demux.Track) bool {
		_, err := t.Video()
		if isDecoded {
			return t.Err() != nil || s.matters(&t.Track) && !isCodedVideo(t) && !hasCodedSound(t)
		}
		return t.Err() != nil || t.IsVideo() && err != nil
	}
	isPlain := !slices.ContainsFunc(file.Tracks, needsOthers) && !slices.ContainsFunc(file.Tracks, isUnreadable)
	return file.Fragmented && len(file.Items) == 0 && isPlain
}

// isEnough reports whether every track that matters has shown when and how it starts.
func (s *fileStart) isEnough(file *demux.File) bool {
	// One frame would be a still image, and only several show a rate.
	frames := int64(2)
	switch {
	case s.request.OnePass.NeedsRate || hasCodedVideo(file):
		frames = 4
	case s.request.OnePass.IgnoresTimes:
		frames = 1
	}
	return !slices.ContainsFunc(file.Tracks, func(t *demux.Track) bool {
		return t.IsVideo() && t.Len() < frames || s.matters(&t.Track) && t.Len() == 0
	})
}

func (s *fileStart) matters(t *media.Track) bool {
	return t.IsVideo() || s.request.Extent != MainPictureOnly
}

func (s *fileStart) suitsTracks(file *demux.File) bool {
	job := s.request.OnePass
	isDecoded := hasCodedVideo(file)
	isUnfit := func(t *demux.Track) bool {
		_, isSteady := t.Rate()
		switch {
		case !s.matters(&t.Track), job.IgnoresTimes && !job.AppliesEdits && !isDecoded:
			return false
		case t.IsVideo() && job.NeedsRate && !isSteady:
			return true
		case t.Handler == media.HandlerTimecode && (job.NeedsTimecodes || job.Cuts):
			return true
		case hasCodedSound(t) && (job.Cuts || s.request.Sound == SoundDecoded && !isDecoded):
			return true
		default:
			return RepeatInWords(t.Repeat) != "" || !s.suitsEdits(t)
		}
	}
	return !slices.ContainsFunc(file.Tracks, isUnfit) && (job.IgnoresTimes || !s.hasInterlaceGroups)
}

// suitsEdits reports whether what a track's edits do is known without its length.
func (s *fileStart) suitsEdits(t *demux.Track) bool {
	shown := slices.DeleteFunc(slices.Clone(t.Edits), func(e media.Edit) bool { return e.MediaTime == media.EmptyEdit })
	if len(shown) == 0 {
		return len(t.Edits) == 0
	}
	last := t.Edits[len(t.Edits)-1]
	isOpen := len(shown) == 1 && last == shown[0] && last.Duration == 0 && last.Rate == media.NormalRate
	// This is what the timeline takes for an encoder's filler.
	usualPriming := media.Rescale(3072, max(t.Timescale, 8000), t.Timescale)
	switch {
	case last.MediaTime >= t.Duration():
		return false
	case isCodedVideo(t):
		// Such an edit only makes up for the reordering of frames.
		first, err := t.Packet(0)
		return isOpen && err == nil && last.MediaTime <= int64(first.CompositionOffset)
	case hasCodedSound(t):
		return isOpen && last.MediaTime <= usualPriming
	default:
		return isOpen && (last.MediaTime == 0 || !s.request.OnePass.AppliesEdits)
	}
}

// suitsEntries reports whether the job can take any change of sample entry that some tracks may make.
func (s *fileStart) suitsEntries(tracks []media.Track) bool {
	// The codecs may have to start again, and decode such sound.
	changesCoding := func(t media.Track) bool {
		isCoded := func(d *media.Description) bool { return d.Sound == nil }
		mayChange := t.Handler == media.HandlerSound && len(t.Descriptions) > 1
		return mayChange && slices.ContainsFunc(t.Descriptions, isCoded)
	}
	// A later entry may be coded, though the first is not.
	turnsCoded := func(t media.Track) bool {
		isCoded := func(d *media.Description) bool { return d.Picture == nil }
		return t.IsVideo() && len(t.Descriptions) > 1 && slices.ContainsFunc(t.Descriptions, isCoded)
	}
	copiesSound := s.request.Sound == SoundCoded
	return !slices.ContainsFunc(tracks, turnsCoded) && (!copiesSound || !slices.ContainsFunc(tracks, changesCoding))
}
