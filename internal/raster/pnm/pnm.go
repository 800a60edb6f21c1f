// Package pnm reads PBM, PGM, PPM, PAM and PFM files, with the values that are stored.
package pnm

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
)

// Format is all of these as an input.
var Format = raster.Format{Name: "pnm", Title: "PNM", Recognises: recognises, Read: read}

// image is one of those that follow each other in a file.
type image struct {
	header
	stored media.Data
}

// imageSize is about the memory that an image takes in the list.
const imageSize = 96

func read(data media.Data, options raster.Options) (*raster.File, error) {
	file := new(raster.File)
	s := newScanner(data, options.Limits)
	var images []image
	for {
		hasMore, err := s.startsImage()
		if err != nil {
			return nil, err
		}
		if !hasMore {
			break
		}
		if err := options.Limits.Check(media.LimitTableBytes, int64(len(images))*imageSize); err != nil {
			return nil, err
		}
		next, err := s.readImage()
		if options.Salvage && len(images) > 0 && errors.Is(err, media.ErrMalformed) {
			warn(file, media.Warning{Loss: true, Message: fmt.Sprintf("the rest is left out: %v", err)})
			s.seek(data.Size)
			break
		}
		if err != nil {
			return nil, err
		}
		if len(images) == 0 || next.header != images[len(images)-1].header {
			next.tell(file)
		}
		images = append(images, next)
	}
	if len(images) == 0 {
		return nil, fmt.Errorf("%w: it does not start as a PNM file does", media.ErrMalformed)
	}
	file.Tags = tagsOf(s.comments)
	file.Frames = int64(len(images))
	file.Frame = func(n int64) (raster.Frame, error) {
		i := &images[n]
		return raster.Frame{Picture: i.picture(), Data: i.values(i.stored, options.Limits)}, nil
	}
	return file, file.HoldRest(s.rest())
}

// readImage reads a header, and passes over the values.
func (s *scanner) readImage() (i image, err error) {
	if i.header, err = s.readHeader(); err != nil {
		return i, err
	}
	if i.kind.isPlain() {
		i.stored, err = s.passPlain(&i.header)
		return i, err
	}
	if i.rowSize() > s.rest().Size/int64(i.height) {
		return i, errEnded
	}
	size := i.rowSize() * int64(i.height)
	if err := s.passLineFeed(size); err != nil {
		return i, err
	}
	i.stored = s.rest().Slice(0, size)
	s.skip(size)
	return i, nil
}

func (s *scanner) passPlain(h *header) (media.Data, error) {
	start := s.offset
	if err := s.readPlain(h, func(int) {}); err != nil {
		return media.Data{}, err
	}
	return s.data.Slice(start, s.offset-start), s.limits.Check(media.LimitMemoryBytes, h.rowSize()*int64(h.height))
}

// passLineFeed allows for a header that ends with a carriage return and a line
// feed, as some from Windows do. The file is then one byte longer than its values need.
func (s *scanner) passLineFeed(size int64) error {
	if s.rest().Size != size+1 {
		return nil
	}
	around, err := s.data.Slice(s.offset-1, 2).Bytes()
	if string(around) == "\r\n" {
		s.skip(1)
	}
	return err
}

// tell gives a file what a header says and a picture has no place for.
func (h *header) tell(file *raster.File) {
	switch {
	case h.kind.isBitmap():
		warn(file, media.Warning{Message: "in PBM one is black, so the values are inverted"})
	case h.kind.isFloat() && math.Abs(h.scale) != 1:
		name := fmt.Sprintf("the PFM scale (%g)", math.Abs(h.scale))
		hold(file, name)
		warn(file, media.Warning{Message: name + " is not applied: the values are as stored"})
	case h.tupleType != "" && h.namedTypes() == nil:
		hold(file, fmt.Sprintf("the PAM tuple type (%s)", h.tupleType))
	}
}

func warn(file *raster.File, w media.Warning) { file.Warnings = append(file.Warnings, w) }

func hold(file *raster.File, name string) {
	file.Extras = append(file.Extras, raster.Property(name, name))
}

// writerComment matches a comment that only names the program that wrote the file.
var writerComment = regexp.MustCompile(`(?i)^(creator:|(created|generated|written|produced|converted) (by|with)\b)`)

// tagsOf makes one tag of the comments, and another of those that are a writer's stamp.
func tagsOf(comments []string) (tags []media.Tag) {
	var stamps, others []string
	// The images of a file often repeat them.
	seen := map[string]bool{}
	for _, comment := range comments {
		switch {
		case seen[comment]:
		case writerComment.MatchString(comment):
			stamps = append(stamps, comment)
		default:
			others = append(others, comment)
		}
		seen[comment] = true
	}
	tags = []media.Tag{
		{Key: "comment", Value: strings.Join(others, "\n")},
		{Key: "encoder", Value: strings.Join(stamps, "\n")},
	}
	return slices.DeleteFunc(tags, func(tag media.Tag) bool { return tag.Value == "" })
}
