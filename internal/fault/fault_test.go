package fault

import (
	"errors"
	"fmt"
	"io/fs"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAnErrorNamesOneFileOnce(t *testing.T) {
	cause := errors.New("broken")
	for name, c := range map[string]struct {
		path string
		err  error
		want string
	}{
		"plain":           {"a.mp4", cause, "a.mp4: broken"},
		"standard stream": {"-", cause, "standard stream: broken"},
		"named before":    {"a.mp4", WithPath("b.mov", cause), "b.mov: broken"},
		"named inside":    {"a.mp4", fmt.Errorf("frame 3: %w", WithPath("b.mov", cause)), "frame 3: b.mov: broken"},
		"in its own text": {"a.mp4", Named(fmt.Errorf("b.mov is %w", cause)), "b.mov is broken"},
		"temporary path":  {"a.mp4", &fs.PathError{Op: "write", Path: ".partial/a.mp4", Err: cause}, "a.mp4: broken"},
	} {
		err := WithPath(c.path, c.err)
		assert.EqualError(t, err, c.want, name)
		assert.ErrorIs(t, err, cause, name)
		assert.True(t, HasPath(err), name)
	}
	assert.False(t, HasPath(cause))
	assert.NoError(t, WithPath("a.mp4", nil))
	assert.NoError(t, Named(nil))
}

func TestWrongOptionsSaysWhat(t *testing.T) {
	err := WrongOptions("%d is too many", 3)
	assert.ErrorIs(t, err, ErrOptions)
	assert.EqualError(t, err, "wrong options: 3 is too many")
}
