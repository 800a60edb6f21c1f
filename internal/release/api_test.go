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
	// exports gives the file of each package's compiled interface.
	exports := map[string]string{}
	var public []string
	listing := kit.Run(t, "go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Name}} {{.Export}}", module+"...")
	for line := range strings.Lines(listing) {
		fields := strings.Fields(line)
		if len(fields) != 3 {
			continue
		}
		path, name := fields[0], fields[1]
		exports[path] = fields[2]
		if isPublic(path, name) {
			public = append(public, path)
		}
	}
	require.Contains(t, public, module+"demux")
	openExport := func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) }
	loader := importer.ForCompiler(token.NewFileSet(), "gc", openExport)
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

// isPublic reports whether a package is ours, and other modules can import it.
func isPublic(path, name string) bool {
	isForOurUse := name == "main" || strings.Contains(path, "/internal/") || strings.HasPrefix(path, module+"ci/")
	return strings.HasPrefix(path, module) && !isForOurUse
}

// typeText leaves out the names of parameters, which callers do not depend on.
func typeText(t types.Type) string {
	s, ok := t.(*types.Signature)
	if !ok {
		return types.TypeString(t, (*types.Package).Name)
	}
	list := func(tuple *types.Tuple) string {
		var parts []string
		for v := range tuple.Variables() {
			parts = append(parts, typeText(v.Type()))
		}
		return strings.Join(parts, ", ")
	}
	parameters := list(s.Params())
	if s.Variadic() {
		parameters += "..."
	}
	return fmt.Sprintf("func(%s) (%s)", parameters, list(s.Results()))
}

// declarations returns the baseline's lines for a name and its members.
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
		// A promoted method is listed with the type that declares it.
		if len(method.Index()) == 1 {
			member(method.Obj())
		}
	}
	return lines
}

func TestTheCHeaderKeepsItsBaseline(t *testing.T) {
	header := kit.Load(t, kit.Checkout(t, "bindings/plugin/uncv.h"))
	prototypes := regexp.MustCompile(`(?m)^\w.*;$`).FindAllString(string(header), -1)
	assert.NotEmpty(t, prototypes)
	kit.Baseline(t, "c", prototypes)
}
