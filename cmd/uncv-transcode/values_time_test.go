package main

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/transcode"
)

func TestPositionsAsPeopleTypeThem(t *testing.T) {
	at := func(seconds float64) transcode.Position {
		return transcode.Position{Time: time.Duration(seconds * float64(time.Second))}
	}
	for typed, want := range map[string]transcode.Position{
		"90":           {Frame: 90},
		" 90 S ":       at(90),
		"1,5s":         at(1.5),
		"1500ms":       at(1.5),
		"1m30s":        at(90),
		"1:30.5":       at(90.5),
		"90:00":        at(5400),
		"01:02:03.25":  at(3723.25),
		"0:00":         {},
		"01:00:10;02":  {Timecode: "01:00:10;02"},
		"01;00;10;02":  {Timecode: "01;00;10;02"},
		"1:00:10:119 ": {Timecode: "1:00:10:119"},
	} {
		got, err := parsePosition(typed)
		require.NoError(t, err, typed)
		assert.Equal(t, want, got, typed)
	}
	// A bare fraction could be frames or seconds.
	for _, typed := range []string{"", "1.5", "-1", "-2s", "1:75", "1:2:3:4:5", "soon"} {
		_, err := parsePosition(typed)
		assert.Error(t, err, typed)
	}
	_, err := parseEnd("0s")
	assert.Error(t, err)
}
