package vvctest

import (
	"testing"

	"github.com/stretchr/testify/assert"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestFieldsBecomeBytes(t *testing.T) {
	assert.Equal(t, kit.Hex("00 7a 98 000003 01 80"), Unit(SPS, 1, "1 ue:5 | 24:1"))
}
