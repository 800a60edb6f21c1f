package guard_test

import (
	"io"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/uncv-go/uncv/internal/guard"
)

func contained(work func() error) (err error) {
	defer guard.Contain(&err)
	return work()
}

func TestAPanicBecomesAnError(t *testing.T) {
	for _, c := range []struct {
		value any
		want  string
	}{
		{"no room", "internal error: no room"},
		{io.EOF, "internal error: EOF"},
		{42, "internal error: 42"},
	} {
		err := contained(func() error { panic(c.value) })
		assert.EqualError(t, err, c.want)
		assert.ErrorIs(t, err, guard.ErrPanic)
		// A caller must not take a panic for the end of its input.
		assert.NotErrorIs(t, err, io.EOF)
	}
}

func TestWithoutAPanicTheResultStays(t *testing.T) {
	for _, want := range []error{nil, io.EOF} {
		assert.Equal(t, want, contained(func() error { return want }))
	}
}
