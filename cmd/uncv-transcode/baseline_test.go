package main

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"

	"github.com/uncv-go/uncv/internal/describe"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// jsonFields lists the paths and kinds of a type's JSON.
func jsonFields(path string, t reflect.Type) (lines []string) {
	switch {
	case t.Kind() == reflect.Pointer:
		return jsonFields(path, t.Elem())
	case t.Kind() == reflect.Slice || t.Kind() == reflect.Array:
		return jsonFields(path+"[]", t.Elem())
	case t.Kind() != reflect.Struct || t == reflect.TypeFor[time.Time]():
		return []string{path + " " + t.Kind().String()}
	}
	for field := range t.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		switch {
		case field.Anonymous:
			lines = append(lines, jsonFields(path, field.Type)...)
		case field.IsExported() && name != "-":
			lines = append(lines, jsonFields(path+"."+name, field.Type)...)
		}
	}
	return lines
}

func TestFlagsAndJSONKeepTheirBaselineAndAreInTheManual(t *testing.T) {
	page := func(path string) string { return string(kit.Load(t, kit.Checkout(t, path))) }
	manual := page("docs/command.md") + page("docs/limits.md")
	root := newRoot(console{})
	var lines []string
	for _, command := range append(root.Commands(), root) {
		lines = append(lines, command.CommandPath())
		command.Flags().VisitAll(func(f *pflag.Flag) {
			line := command.CommandPath() + " --" + f.Name
			if f.Shorthand != "" {
				line += " -" + f.Shorthand
			}
			lines = append(lines, line)
			assert.Contains(t, manual, "--"+f.Name)
		})
	}
	for limit, most := range media.DefaultLimits() {
		assert.Contains(t, manual, fmt.Sprintf("| `--%s` | %s |", limitFlag(limit), formatQuantity(most)))
	}
	kit.Baseline(t, "command", slices.Concat(lines,
		jsonFields("info ", reflect.TypeFor[describe.Report]()),
		jsonFields("verify ", reflect.TypeFor[verdict]()),
		jsonFields("convert ", reflect.TypeFor[jobResult]()),
		jsonFields("check ", reflect.TypeFor[conformance]()),
	))
}
