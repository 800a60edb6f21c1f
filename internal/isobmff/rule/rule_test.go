package rule_test

import (
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/rule"
	kit "github.com/uncv-go/uncv/internal/testkit"
)

// Scripts match a finding by its rule's name, so each must be a distinct plain word.
func TestNamesAreDistinctAndPlain(t *testing.T) {
	source := kit.Load(t, "rule.go")
	declared := regexp.MustCompile(`= Rule\{"([^"]*)"`).FindAllSubmatch(source, -1)
	require.NotEmpty(t, declared)
	seen := map[string]bool{}
	for _, match := range declared {
		name := string(match[1])
		assert.Regexp(t, `^[a-z]+(-[a-zA-Z]+)*$`, name)
		assert.False(t, seen[name], "two rules are named %s", name)
		seen[name] = true
	}
}

func TestRulesCiteTheirDocuments(t *testing.T) {
	for got, want := range map[rule.Rule]rule.Rule{
		rule.Layout:      {Name: "layout", Source: "ISO/IEC 23001-17, 5.2.1"},
		rule.PaddingBits: {Name: "padding-bits", Source: "ISO/IEC 23001-17, 5.2.1.7", Advice: true},
		rule.FieldDetail: {Name: "quicktime-fiel", Source: "TN2162, fiel"},
	} {
		assert.Equal(t, want, got)
	}
}
