package crc

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestThePublishedCheckValues(t *testing.T) {
	digits := []byte("123456789")
	assert.Equal(t, uint32(0x0376E6E7), Sum(math.MaxUint32, digits), "CRC-32/MPEG-2")
	assert.Equal(t, uint32(0x765E7680), ^Sum(0, digits), "CRC-32/CKSUM, which inverts its result")
}
