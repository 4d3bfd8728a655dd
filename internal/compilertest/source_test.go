package compilertest

import (
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bsort/bsort/internal/testkit/listing"
)

// root is the folder of the library's module.
const root = "../.."

// unsafeFiles lists the files of the library that may import package unsafe, each with its reason.
var unsafeFiles = map[string]string{
	"internal/kernel/call.go":               "hides the arguments of kernels, as no other file may",
	"internal/kernel/text.go":               "loads eight bytes of a string without a bounds check",
	"internal/keys/class.go":                "tells floats from integers without reflection",
	"internal/keys/keys.go":                 "takes only sizes",
	"internal/pipeline/sortkey/column.go":   "addresses keys at equal distances",
	"internal/pipeline/sortkey/compare.go":  "loads keys from a column",
	"internal/pipeline/sortkey/encoding.go": "loads a key of a type that is known only at run time",
	"internal/pipeline/sortkey/key.go":      "passes typed keys to code that is compiled once",
	"internal/pipeline/sortkey/list.go":     "finds a field in a record",
	"internal/pipeline/sortkey/reader.go":   "finds the fields in a slice of records",
	"internal/pipeline/text/element.go":     "sees an array or a slice as a string",
	"internal/platform/race/race.go":        "reports ranges to the race detector",
	"internal/platform/raw/raw.go":          "has the general views of memory",
}

func TestUnsafeIsInFewFiles(t *testing.T) {
	if _, err := os.Stat(filepath.Join(root, "go.mod")); err != nil {
		t.Skipf("needs the source: %v", err)
	}
	var found []string
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if name == "asm" || name == "bench" || name == ".git" { // The first two are other modules.
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(root, name), nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			if spec.Path.Value == `"unsafe"` {
				found = append(found, name)
			}
		}
		return nil
	})
	slices.Sort(found)
	if want := slices.Sorted(maps.Keys(unsafeFiles)); err != nil || !slices.Equal(found, want) {
		t.Errorf("package unsafe is imported by %q, want %q; error: %v", found, want, err)
	}
}

// holdsTwins reports whether a file has Go twins of kernels.
// The other files of package kernel only make sets of kernels, or declare them.
func holdsTwins(file string) bool {
	folder, name := path.Split(file)
	makesSets := name == "set.go" || name == "rowset.go" || strings.HasPrefix(name, "install_")
	return name == "partition_generic.go" || strings.HasSuffix(folder, "internal/kernel/") && !makesSets
}

// cannotAllocate reports whether a function outside the module is known not to allocate.
// An unoptimized build has write barriers even for the variables of a closure, which stay on the stack.
func cannotAllocate(function string) bool {
	return slices.ContainsFunc([]string{
		"runtime.morestack", "runtime.panic", "runtime.gopanic", "runtime.memmove", "runtime.memclrNoHeapPointers", "runtime.duff",
		"runtime.gcWriteBarrier", "runtime.KeepAlive", "runtime.fm", "runtime.int64", "runtime.uint64", "math.", "math/bits.", "encoding/binary.",
	}, func(prefix string) bool { return strings.HasPrefix(function, prefix) })
}

// TestTwinsDoNotAllocate reads the object code of an unoptimized build, where the most moves to the heap.
// The twins receive hidden pointers, so nothing that they call may allocate.
func TestTwinsDoNotAllocate(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the compiler")
	}
	const module = "github.com/bsort/bsort"
	build := exec.Command("go", "build", "-gcflags="+module+"/...=-N -l -S", module)
	out, err := build.CombinedOutput()
	if build.ProcessState == nil {
		t.Skipf("needs the go command: %v", err)
	} else if err != nil {
		t.Fatalf("%v: %.2000s", err, out)
	}

	funcs, seen := map[string]listing.Func{}, map[string]bool{}
	var pending []string
	for _, f := range listing.Parse(string(out)) {
		funcs[f.Name] = f
		if holdsTwins(f.File) && !seen[f.Name] {
			pending = append(pending, f.Name)
			seen[f.Name] = true
		}
	}
	if !seen[module+".partitionGeneric[go.shape.int64]"] || !seen[module+"/internal/kernel.textDigits"] {
		t.Fatalf("the listing has %d functions, but not the twins", len(funcs))
	}
	for ; len(pending) > 0; pending = pending[1:] {
		for _, call := range funcs[pending[0]].Calls {
			_, compiledHere := funcs[call.Callee]
			switch {
			case cannotAllocate(call.Callee) || seen[call.Callee]:
			case compiledHere:
				pending = append(pending, call.Callee)
				seen[call.Callee] = true
			default:
				t.Errorf("%s calls %s at line %d", pending[0], call.Callee, call.Line)
			}
		}
	}
}
