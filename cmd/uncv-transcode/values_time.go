package main

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/uncv-go/uncv/transcode"
)

var (
	// timecodeSyntax has hours, minutes, seconds and frames. A dot would be the fraction of a time.
	timecodeSyntax = regexp.MustCompile(`^\d{1,2}[:;]\d\d[:;]\d\d[:;]\d{2,3}$`)
	// clockSyntax has minutes and seconds, and may have hours before them.
	clockSyntax = regexp.MustCompile(`^(?:(\d+):([0-5]?\d)|(\d+)):([0-5]?\d(?:\.\d+)?)$`)
)

// parsePosition reads a frame's number, a time or a timecode.
func parsePosition(value string) (transcode.Position, error) {
	value = tidy(value)
	if frame, err := wholeNumberFrom(0)(value); err == nil {
		return transcode.Position{Frame: frame}, nil
	}
	if timecodeSyntax.MatchString(value) {
		return transcode.Position{Timecode: value}, nil
	}
	// Much of the world writes a decimal comma.
	value = strings.Replace(value, ",", ".", 1)
	if parts := clockSyntax.FindStringSubmatch(value); parts != nil {
		// Minutes are in one group if there are hours, and else in another.
		value = fmt.Sprintf("0%sh%s%sm%ss", parts[1], parts[2], parts[3], parts[4])
	}
	at, err := time.ParseDuration(value)
	if err != nil || at < 0 {
		return transcode.Position{}, errors.New(
			"give a frame from 0 up, a time such as 90s or 1:30.5, or a timecode such as 01:00:10:02")
	}
	return transcode.Position{Time: at}, nil
}

func parseEnd(value string) (transcode.Position, error) {
	end, err := parsePosition(value)
	if err == nil && end == (transcode.Position{}) {
		err = errors.New("no frame comes before that")
	}
	return end, err
}
