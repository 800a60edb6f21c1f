package release

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestEachRecipeIsAPartOfAnExampleThatRuns(t *testing.T) {
	page := string(kit.Load(t, kit.Checkout(t, "docs/library.md")))
	recipe := regexp.MustCompile("(?s)```go\n(.*?)```\n\nFrom \\[`(\\w+)`\\]\\(\\.\\./(.*?)\\)")
	recipes := recipe.FindAllStringSubmatch(page, -1)
	require.Len(t, recipes, strings.Count(page, "```go"))
	require.NotEmpty(t, recipes)
	withoutTabs := strings.NewReplacer("\t", "").Replace
	for _, found := range recipes {
		code, name, path := found[1], found[2], found[3]
		_, example, _ := strings.Cut(string(kit.Load(t, kit.Checkout(t, path))), "func "+name+"() {")
		example, _, _ = strings.Cut(example, "\n}\n")
		assert.Contains(t, withoutTabs(example), withoutTabs(code), name)
		assert.Contains(t, example, "// Output:", name)
	}
}
