package mpegts

import "slices"

// splitter finds the packets of a stream that is written to it in pieces of any size.
type splitter struct {
	use func(packet []byte, offset int64)
	// step is the distance between packets, and skip how many bytes are left to pass over before the next.
	step, skip int
	// partial is the start of a packet, and position counts all that has been written.
	partial  []byte
	position int64
}

// newSplitter returns one for the stream that has some head.
func newSplitter(head []byte, use func(packet []byte, offset int64)) *splitter {
	start, step, _ := framing(head)
	return &splitter{use: use, step: max(step, packetSize), skip: start}
}

// Write never fails.
func (s *splitter) Write(data []byte) (int, error) {
	s.position += int64(len(data))
	s.partial = append(s.partial, data...)
	rest := s.partial
	for len(rest) >= s.skip+packetSize {
		rest = rest[s.skip:]
		// Where bytes are missing, the next packet has to be searched for.
		s.skip = 1
		if rest[0] == syncByte {
			s.use(rest[:packetSize], s.position-int64(len(rest)))
			s.skip = s.step
		}
	}
	s.partial = slices.Delete(s.partial, 0, len(s.partial)-len(rest))
	return len(data), nil
}
