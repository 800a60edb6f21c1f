package speaker

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/uncv-go/uncv/media"
)

type list = []media.Speaker

func TestSame(t *testing.T) {
	for name, c := range map[string]struct {
		a, b          list
		same, sameSet bool
	}{
		"side and back 5.1":      {list{0, 1, 2, 3, 4, 5}, list{0, 1, 2, 3, 8, 9}, true, true},
		"a lone direct pair":     {list{0, 1, 11, 12}, list{0, 1, 8, 9}, true, true},
		"left for right":         {list{0, 1, 4, 5}, list{0, 1, 9, 8}, false, true},
		"7.1, pairs exchanged":   {list{0, 1, 8, 9, 4, 5}, list{0, 1, 4, 5, 8, 9}, false, true},
		"7.1 by Apple's names":   {list{0, 1, 8, 9, 4, 5}, list{0, 1, 4, 5, 11, 12}, true, true},
		"7.1 by ITU's names":     {list{0, 1, 8, 9, 4, 5}, list{0, 1, 8, 9, 13, 14}, true, true},
		"three pairs":            {list{4, 5, 8, 9, 11, 12}, list{4, 5, 8, 9, 13, 14}, false, false},
		"wide is not surround":   {list{0, 1, 4, 5}, list{0, 1, 6, 7}, false, false},
		"a downmix":              {list{0, 1}, list{LeftTotal, RightTotal}, false, false},
		"two ways to say none":   {nil, list{127, 127}, true, true},
		"none against something": {nil, list{0, 1, 2}, false, false},
	} {
		assert.Equal(t, c.same, Same(c.a, c.b), name)
		assert.Equal(t, c.same, Same(c.b, c.a), name)
		assert.Equal(t, c.sameSet, SameSet(c.a, c.b), name)
	}
}

func TestOnlyALonePairMovesToTheBack(t *testing.T) {
	assert.Equal(t, list{0, 1, 8, 9}, AtTheBack(list{0, 1, 4, 5}))
	assert.Equal(t, list{4, 5, 8, 9}, AtTheBack(list{4, 5, 8, 9}))
}

func TestReconcile(t *testing.T) {
	for name, c := range map[string]struct {
		bitstream, container, want list
		conflict                   bool
	}{
		"a silent container":   {list{0, 1, 2}, list{127, 127, 127}, list{0, 1, 2}, false},
		"a silent bitstream":   {nil, list{2, 0, 1}, list{2, 0, 1}, false},
		"mono by default":      {list{2}, list{3}, list{3}, false},
		"another name":         {list{0, 1, 4, 5}, list{0, 1, 8, 9}, list{0, 1, 8, 9}, false},
		"the order when coded": {list{0, 1, 2}, list{2, 0, 1}, list{0, 1, 2}, false},
		"other speakers":       {list{0, 1, 2}, list{0, 1, 3}, list{0, 1, 2}, true},
	} {
		got, conflict := Reconcile(c.bitstream, c.container)
		assert.Equal(t, c.want, got, name)
		assert.Equal(t, c.conflict, conflict, name)
	}
}
