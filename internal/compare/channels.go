package compare

import (
	"slices"

	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/speaker"
)

// channelOrder finds each channel of a job's input in its output, if the
// encoder has put the same speakers in an order of its own. Otherwise it is nil.
func (c *comparison) channelOrder(input, output *source.Stream) []int {
	if c.Account == nil || !output.IsPCM() {
		return nil
	}
	from := speaker.Canonical(input.Descriptions[0].Sound.Speakers)
	to := speaker.Canonical(output.Descriptions[0].Sound.Speakers)
	if speaker.Same(from, to) || !speaker.SameSet(from, to) {
		return nil
	}
	var order []int
	for _, position := range from {
		place := slices.Index(to, position)
		// Two channels for one speaker cannot be told apart.
		if slices.Contains(order, place) {
			return nil
		}
		order = append(order, place)
	}
	return order
}

// reorderChannels makes value i of each record what its value order[i] was.
func reorderChannels(records []byte, order []int) {
	was := make([]byte, len(order)*soundValueSize)
	for record := range slices.Chunk(records, len(was)) {
		// A later description may have fewer channels, and then differs anyway.
		if len(record) < len(was) {
			return
		}
		copy(was, record)
		for channel, place := range order {
			copy(record[channel*soundValueSize:][:soundValueSize], was[place*soundValueSize:])
		}
	}
}
