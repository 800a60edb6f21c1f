package release

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

const module = "github.com/uncv-go/uncv/"

func TestTheGoAPIKeepsItsBaseline(t *testing.T) {
	exports := map[string]string{}
	var public []string
	for line := range strings.Lines(kit.Run(t, "go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Name}} {{.Export}}", module+"...")) {
		if f := strings.Fields(line); len(f) == 3 {
			if exports[f[0]] = f[2]; strings.HasPrefix(f[0], module) && f[1] != "main" && !strings.Contains(f[0], "/internal/") {
				public = append(public, f[0])
			}
		}
	}
	require.Contains(t, public, module+"demux")
	loader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for _, path := range public {
		p, err := loader.Import(path)
		require.NoError(t, err)
		var lines []string
		for _, name := range p.Scope().Names() {
			lines = append(lines, declarations(p.Scope().Lookup(name))...)
		}
		kit.Baseline(t, p.Name(), lines)
	}
}

// typeText leaves out the names of parameters, which callers do not depend on.
func typeText(t types.Type) string {
	s, ok := t.(*types.Signature)
	if !ok {
		return types.TypeString(t, (*types.Package).Name)
	}
	list := func(tuple *types.Tuple) (parts []string) {
		for v := range tuple.Variables() {
			parts = append(parts, typeText(v.Type()))
		}
		return parts
	}
	return fmt.Sprintf("func(%s%s) (%s)", strings.Join(list(s.Params()), ", "), map[bool]string{true: "..."}[s.Variadic()], strings.Join(list(s.Results()), ", "))
}

func declarations(o types.Object) (lines []string) {
	if !o.Exported() {
		return nil
	}
	if c, ok := o.(*types.Const); ok {
		return []string{fmt.Sprintf("%s const %s = %s", o.Name(), typeText(o.Type()), c.Val().ExactString())}
	}
	if _, ok := o.(*types.TypeName); !ok {
		return []string{o.Name() + " " + typeText(o.Type())}
	}
	member := func(m types.Object) {
		if m.Exported() {
			lines = append(lines, fmt.Sprintf("%s.%s %s", o.Name(), m.Name(), typeText(m.Type())))
		}
	}
	switch u := o.Type().Underlying().(type) {
	case *types.Struct:
		lines = append(lines, o.Name()+" struct")
		for field := range u.Fields() {
			member(field)
		}
	case *types.Interface:
		// A new method would break whoever implements it.
		lines = append(lines, fmt.Sprintf("%s interface of %d methods", o.Name(), u.NumMethods()))
		for method := range u.Methods() {
			member(method)
		}
	default:
		lines = append(lines, o.Name()+" type "+typeText(u))
	}
	for method := range types.NewMethodSet(types.NewPointer(o.Type())).Methods() {
		if len(method.Index()) == 1 {
			member(method.Obj())
		}
	}
	return lines
}

func TestTheCHeaderKeepsItsBaseline(t *testing.T) {
	prototypes := regexp.MustCompile(`(?m)^\w.*;$`).FindAllString(string(kit.Load(t, kit.Checkout(t, "bindings/plugin/uncv.h"))), -1)
	assert.NotEmpty(t, prototypes)
	kit.Baseline(t, "c", prototypes)
}
