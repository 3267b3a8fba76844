package kummer

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/kummer/kummer/"

// layers is the table of docs/architecture.md, from the top. A package may import
// only those that come after it, here in its own line too.
var layers = []string{
	"examples", "bench", "cmd",
	"cyclotomic", "bernoulli", "internal/zeta", "poly", "bigint",
	"goodthomas", "rader", "bluestein", "ntt", "modarith",
	"internal/nat", "internal/poly", "internal/series",
	"internal/planner",
	"internal/character", "internal/voronoi",
	"internal/anylength",
	"internal/transform",
	"internal/goodthomas",
	"internal/bluestein", "internal/rader",
	"internal/cyclic", "internal/product",
	"internal/modulo",
	"internal/crt",
	"internal/mixedradix", "internal/interleaved", "internal/fft",
	"internal/cost",
	"internal/kernel",
	"internal/word", "internal/cache", "internal/memory", "internal/parallel", "internal/fault",
	"internal/reference",
}

func layerOf(folder string) int {
	return slices.IndexFunc(layers, func(layer string) bool { return folder == layer || strings.HasPrefix(folder, layer+"/") })
}

// forTests reports whether only tests use a file.
func forTests(name string) bool {
	return strings.HasSuffix(name, "_test.go") || strings.HasSuffix(path.Dir(name), "test") || strings.HasPrefix(name, "bench/")
}

func TestImportsPointDown(t *testing.T) {
	checked := 0
	require.NoError(t, fs.WalkDir(os.DirFS("."), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" || path.Dir(name) == "." || forTests(name) {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.FromSlash(name), nil, parser.ImportsOnly)
		require.NoError(t, err)
		own := layerOf(path.Dir(name))
		assert.GreaterOrEqual(t, own, 0, "%s is in no layer", name)
		for _, spec := range file.Imports {
			if imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module); ours {
				checked++
				assert.GreaterOrEqual(t, layerOf(imported), own, "%s imports %s", name, imported)
				assert.False(t, path.Dir(name) == "internal/cyclic" && imported == "internal/product", "the two engines stay apart")
				assert.NotEqual(t, "internal/reference", imported, "%s is no test", name)
			}
		}
		return nil
	}))
	assert.Greater(t, checked, 100)
}
