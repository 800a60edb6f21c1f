package sink

import (
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
)

// claimHeader gathers what the source says of all its frames, for the writer to keep what it can.
func (s *rasterSink) claimHeader() error {
	s.header.Tags = slices.Clone(s.source.Movie.Tags)
	s.header.Extras = s.source.Extras()
	if main := s.source.Main; !main.Timeless {
		s.header.Rate = main.Rate
	}
	if s.mayKeep(account.Item) {
		if err := s.claimMetadata(); err != nil {
			return err
		}
	}
	if s.mayKeep(account.Timecode) {
		return s.claimTimecode()
	}
	return nil
}

func (s *rasterSink) claimMetadata() error {
	for _, item := range s.source.Items {
		if !s.isMetadataOfMain(item) {
			continue
		}
		if err := s.options.Limits.Check(media.LimitMetadataBytes, item.Data.Size); err != nil {
			return err
		}
		data, err := item.Data.Bytes()
		if err != nil {
			return err
		}
		block := raster.Metadata{Type: item.Type, ContentType: item.ContentType, Data: data}
		s.header.Metadata = append(s.header.Metadata, block)
		s.Account.Keep(account.ItemKey(item.ID))
		if item.Type == media.ItemExif {
			s.tellOfExif(account.ItemKey(item.ID), data)
		}
	}
	return nil
}

// isMetadataOfMain reports whether an item is Exif, XMP or the like, and is not about some other item.
func (s *rasterSink) isMetadataOfMain(item *source.Item) bool {
	isMetadata := item.Type == media.ItemExif || item.Type == media.ItemMIME && item.ContentEncoding == ""
	if !isMetadata || item.Err != nil {
		return false
	}
	isOfAnother := slices.ContainsFunc(s.source.Items, func(other *source.Item) bool {
		return item.Refers(other.ID, "cdsc")
	})
	return !isOfAnother || item.Refers(s.source.MainItemID(), "cdsc")
}

// claimTimecode takes the first of the source's timecodes. Numbered files follow its jumps.
func (s *rasterSink) claimTimecode() error {
	all, err := s.Timeline.Timecodes()
	if len(all) == 0 {
		return err
	}
	s.clock.timecodes = all[0]
	if reel := all[0].Runs[0].Format.Reel; reel != "" {
		s.header.Tags = append(s.header.Tags, media.Tag{Key: codec.ReelTag, Value: reel})
	}
	if stream := all[0].Stream; stream != nil {
		s.Account.Keep(account.TrackKey(stream.ID))
	}
	return nil
}

// frameClock follows the times of the frames that are written.
type frameClock struct {
	// timecodes has no runs if no timecode is written.
	timecodes timeline.Timecodes
	frames    int64
	// start is the time of the first frame in ticks, and elapsed that of the latest in seconds from there.
	start   int64
	elapsed float64
	// isUneven means that a frame is not where the rate would have it.
	isUneven bool
}

func (c *frameClock) add(s *source.Sample) {
	if c.frames == 0 {
		c.start = s.Time
	}
	c.elapsed = float64(s.Time-c.start) / float64(s.Stream.Timescale)
	if s.Stream.Rate.Float() > 0 {
		c.isUneven = c.isUneven || isOffRate(s.Stream, c.frames, c.elapsed)
	}
	c.frames++
}

// timecode returns that of the latest frame, or nothing.
func (c *frameClock) timecode() string {
	if len(c.timecodes.Runs) == 0 {
		return ""
	}
	return c.timecodes.At(c.elapsed).String()
}
