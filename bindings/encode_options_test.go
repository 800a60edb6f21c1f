//go:build cgo

package bindings

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOptionsAreTakenAsTheFFmpegCommandTakesThem(t *testing.T) {
	type options = map[string]string
	for _, c := range []struct {
		ours       options
		key, value string
		want       options
	}{
		{options{"g": "1"}, "g:v", "12", options{"g": "12"}},
		{options{"qmax": "3"}, "q:v", "2", options{"global_quality": "236", "flags": "+qscale"}},
		{options{}, "q", "best", options{"q": "best"}},
		{options{"flags": "+ildct"}, "flags", "+cgop", options{"flags": "+ildct+cgop"}},
		{options{"flags": "+ildct"}, "flags", "-ildct", options{"flags": "+ildct-ildct"}},
		{options{}, "flags", "cgop", options{"flags": "+cgop"}},
		{options{"x265-params": "a=1"}, "x265-params", "b=2", options{"x265-params": "a=1:b=2"}},
		{options{}, "x265-params", "b=2", options{"x265-params": "b=2"}},
	} {
		key := override(c.ours, c.key, c.value)
		assert.Equal(t, c.want, c.ours)
		assert.Contains(t, c.want, key)
	}
}
