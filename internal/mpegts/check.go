package mpegts

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/bitstream"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/internal/vvc"
	"github.com/uncv-go/uncv/media"
)

var errNoVVC = errors.New("there is nothing to check: the transport stream has no VVC video")

// checker reads a whole transport stream.
type checker struct {
	streams  []*checkedStream
	findings []media.Finding
	// offset is that of the packet at hand.
	offset int64
}

// checkedStream is a VVC stream as the latest program map has it, and what its units have shown.
type checkedStream struct {
	Stream
	scanner bitstream.Scanner
	// headerLeft is how much of a PES header has yet to come. It is negative until a PES packet starts.
	headerLeft int
	// capability is the unit that states a profile for the whole stream, or nil.
	capability []byte
	// loose are the contradictions that no sequence has put right, if there has been one.
	loose       []Contradiction
	hasSequence bool
	// firstSequence is the offset of the first.
	firstSequence int64
}

// Check compares the descriptors of all VVC streams with their bitstreams.
func Check(ctx context.Context, file media.Data) ([]media.Finding, error) {
	head, err := file.Slice(0, min(file.Size, HeadSize)).Bytes()
	if err != nil {
		return nil, err
	}
	c := new(checker)
	// Video may come before the first tables.
	c.list(FindVVC(head))
	if err := c.readPackets(ctx, file, head); err != nil {
		return nil, err
	}
	if len(c.streams) == 0 {
		return nil, errNoVVC
	}
	for _, s := range c.streams {
		c.finish(s)
	}
	return c.findings, nil
}

func (c *checker) readPackets(ctx context.Context, file media.Data, head []byte) error {
	const pieceSize = 1 << 16
	if !Sniff(head) {
		return errNoVVC
	}
	t := newTables(func(_ uint16, programMap []byte) { c.list(vvcStreams(programMap)) })
	packets := newSplitter(head, func(packet []byte, offset int64) {
		c.offset = offset
		t.readPacket(packet)
		c.readPacket(packet)
	})
	for at := int64(0); at < file.Size && ctx.Err() == nil; at += pieceSize {
		piece, err := file.Slice(at, min(pieceSize, file.Size-at)).Bytes()
		if err != nil {
			return err
		}
		_, _ = packets.Write(piece) // it never fails
	}
	return ctx.Err()
}

func (c *checker) stream(id uint16) *checkedStream {
	for _, s := range c.streams {
		if s.PID == id {
			return s
		}
	}
	return nil
}

// list takes the streams of a program map.
func (c *checker) list(streams []Stream) {
	// A parameter set is far shorter, and of a slice only the header is needed.
	const longestUnit = 1 << 16
	for _, listed := range streams {
		s := c.stream(listed.PID)
		if s == nil {
			s = &checkedStream{scanner: bitstream.Scanner{Longest: longestUnit}, headerLeft: -1}
			c.streams = append(c.streams, s)
		}
		s.Stream = listed
		switch {
		case s.IsCutOff:
			c.report(s, rule.VVCSyntax, "a VVC descriptor is too short for its fields")
		case s.Descriptor == nil:
			c.report(s, rule.VVCDescribed, "the stream has no VVC video descriptor")
		case s.TemporalSubset && s.Descriptor.TemporalIDs == nil:
			c.report(s, rule.VVCTemporalIDs, "the descriptor of a temporal subset has no temporal IDs")
		}
	}
}

// report adds a finding, unless it has been made before.
func (c *checker) report(s *checkedStream, r rule.Rule, message string) {
	const mostFindings = 1000
	f := media.Finding{Advice: r.Advice, Rule: r.Name, Source: r.Source, Offset: c.offset, Message: message}
	f.Path = fmt.Sprintf("PID %d", s.PID)
	isSame := func(other media.Finding) bool { return other.Path == f.Path && other.Message == f.Message }
	if len(c.findings) < mostFindings && !slices.ContainsFunc(c.findings, isSame) {
		c.findings = append(c.findings, f)
	}
}

func (c *checker) readPacket(packet []byte) {
	// The last of these bytes counts the rest of a PES header.
	const fixedHeaderSize, scramblingBits = 9, 0xC0
	s := c.stream(pid(packet[1:]))
	payload := payloadOf(packet)
	if s == nil || packet[3]&scramblingBits != 0 {
		return
	}
	if packet[1]&payloadUnitStart != 0 && len(payload) >= fixedHeaderSize {
		s.headerLeft = fixedHeaderSize + int(payload[fixedHeaderSize-1])
	}
	if s.headerLeft < 0 {
		return
	}
	header, data := cut(payload, s.headerLeft)
	s.headerLeft -= len(header)
	c.readUnits(s, s.scanner.Scan(data))
}

func (c *checker) readUnits(s *checkedStream, units []bitstream.Unit) {
	for _, unit := range units {
		switch {
		case s.Descriptor == nil:
		case vvc.IsCapability(unit.Data):
			s.capability = unit.Data
		case vvc.IsSequence(unit.Data):
			c.checkSequence(s, unit.Data)
		case vvc.IsSlice(unit.Data):
			c.checkSublayer(s, vvc.TemporalID(unit.Data))
		}
	}
}

func (c *checker) checkSublayer(s *checkedStream, id uint8) {
	if ids := s.Descriptor.TemporalIDs; ids != nil && (id < ids[0] || id > ids[1]) {
		c.report(s, rule.VVCTemporalIDs, fmt.Sprintf(
			"the VVC video descriptor has the temporal IDs %d to %d, and a picture has %d", ids[0], ids[1], id))
	}
}

func (c *checker) checkSequence(s *checkedStream, unit []byte) {
	coding, err := CodingOf([][]byte{s.capability, unit})
	if err != nil {
		c.report(s, rule.VVCSyntax, "a parameter set is cut off or damaged")
	}
	if coding == nil {
		return
	}
	var loose []Contradiction
	for _, found := range coding.Contradictions(s.Descriptor) {
		isOfField := func(earlier Contradiction) bool { return earlier.Field == found.Field }
		switch {
		case !found.IsLoose:
			c.report(s, found.Rule, found.String())
		case !s.hasSequence || slices.ContainsFunc(s.loose, isOfField):
			loose = append(loose, found)
		}
	}
	if !s.hasSequence {
		s.firstSequence = c.offset
	}
	s.loose = loose
	s.hasSequence = true
	c.checkSubsets(s, coding)
}

// checkSubsets compares the temporal subsets of a stream, which have no sequence parameter sets, with one of its own.
func (c *checker) checkSubsets(base *checkedStream, coding *Coding) {
	for _, s := range c.streams {
		if !s.TemporalSubset || s.Descriptor == nil || c.onlyBase() != base {
			continue
		}
		for _, found := range coding.Contradictions(s.Descriptor) {
			if !found.IsLoose {
				c.report(s, found.Rule, found.String())
			}
		}
	}
}

// onlyBase returns the stream that is no temporal subset, unless there are several.
func (c *checker) onlyBase() *checkedStream {
	bases := slices.DeleteFunc(slices.Clone(c.streams), func(s *checkedStream) bool { return s.TemporalSubset })
	if len(bases) != 1 {
		return nil
	}
	return bases[0]
}

func (c *checker) finish(s *checkedStream) {
	c.readUnits(s, s.scanner.End())
	if s.Descriptor != nil && !s.TemporalSubset && !s.hasSequence {
		c.report(s, rule.VVCSyntax, "the stream has no sequence parameter set to compare its descriptor with")
	}
	c.offset = s.firstSequence
	for _, found := range s.loose {
		c.report(s, found.Rule, found.String())
	}
}
