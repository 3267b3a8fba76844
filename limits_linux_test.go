package kummer

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"math/bits"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/ntt"
)

func TestEveryExportedFunctionRunsUnderALimit(t *testing.T) {
	var inTable []string
	for _, c := range slices.Concat(largeCalls, slowCalls, smallCalls) {
		inTable = append(inTable, c.name())
	}
	files, err := filepath.Glob("*/*.go")
	require.NoError(t, err)
	exported := 0
	for _, name := range slices.DeleteFunc(files, forTests) {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		require.NoError(t, err)
		for _, declaration := range file.Decls {
			function, ok := declaration.(*ast.FuncDecl)
			if !ok || !function.Name.IsExported() {
				continue
			}
			name := function.Name.Name
			if function.Recv != nil {
				name = strings.TrimPrefix(types.ExprString(function.Recv.List[0].Type), "*") + "." + name
			}
			if ast.IsExported(name) {
				exported++
				assert.True(t, slices.Contains(inTable, file.Name.Name+"."+name), "%s.%s needs a row in largeCalls, slowCalls or smallCalls", file.Name, name)
			}
		}
	}
	assert.Greater(t, exported, 100)
}

// inOwnProcess runs a test again in a new process, whose heap has no idle memory and whose death
// spares the other tests. It reports whether this is that process.
func inOwnProcess(t *testing.T) bool {
	const variable = "KUMMER_TEST_CHILD"
	if testing.Short() || bits.UintSize == 32 {
		t.Skip("starts processes that take hundreds of megabytes")
	}
	if os.Getenv(variable) != "" {
		runtime.GOMAXPROCS(2)
		return true
	}
	t.Parallel()
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.v", "-test.run=^"+strings.ReplaceAll(regexp.QuoteMeta(t.Name()), "/", "$/^")+"$")
	child.Env = append(os.Environ(), variable+"=1")
	out, err := child.CombinedOutput()
	require.NoError(t, err, "%.3000s", out)
	if strings.Contains(string(out), "--- SKIP") {
		t.Skipf("%s", out)
	}
	require.Contains(t, string(out), "--- PASS: "+t.Name())
	return false
}

// statusBytes returns a figure of /proc/self/status.
func statusBytes(t *testing.T, key string) uint64 {
	status, err := os.ReadFile("/proc/self/status")
	require.NoError(t, err)
	kib, err := strconv.ParseUint(string(regexp.MustCompile(key + `:\s*(\d+)`).FindSubmatch(status)[1]), 10, 64)
	require.NoError(t, err)
	return kib << 10
}

// runtimeReserve is the least that the library leaves to the Go runtime.
const runtimeReserve = 64 << 20

// leaveRoom sets ulimit -d or -v so that the process can grow by the given bytes beyond the runtime's reserve.
func leaveRoom(t *testing.T, resource int, bytes uint64) {
	var limit unix.Rlimit
	require.NoError(t, unix.Getrlimit(resource, &limit))
	wanted := statusBytes(t, map[int]string{unix.RLIMIT_DATA: "VmData", unix.RLIMIT_AS: "VmSize"}[resource]) + runtimeReserve + bytes
	limit.Cur = min(wanted, limit.Max)
	require.NoError(t, unix.Setrlimit(resource, &limit))
	require.NoError(t, unix.Getrlimit(resource, &limit))
	if limit.Cur != wanted {
		t.Skip("the limit is ignored, as under an emulator, or is too tight already")
	}
}

// observe makes a call, and returns how much it took from the heap and by how much it raised the resident memory.
func observe(t *testing.T, run func() (any, error)) (allocated, touched uint64, err error) {
	var before, after runtime.MemStats
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // resets the peak, where that is allowed
	peak := statusBytes(t, "VmHWM")
	runtime.ReadMemStats(&before)
	_, err = run()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc, max(statusBytes(t, "VmHWM"), peak) - peak, err
}

func requireSmallProductWorks(t *testing.T) {
	x := counting[uint64](1, 5000)
	product, err := ntt.Convolve(nil, x, x, anyPrime)
	require.NoError(t, err)
	require.Equal(t, []uint64{1, 4, 10}, product[:3])
}

// The room grows until the call succeeds. Until then it must be refused before it has touched any memory.
func TestLargeCallsAreRefusedFirstOrSucceed(t *testing.T) {
	const little = 6 << 20
	for i, c := range largeCalls {
		t.Run(fmt.Sprint(i, "_", filepath.Base(c.name())), func(t *testing.T) {
			if !inOwnProcess(t) {
				return
			}
			run := c.prepare()
			memory.Release()
			for room := uint64(0); ; room += 4 << 20 {
				require.Less(t, room, uint64(512<<20), "far more than it can need")
				leaveRoom(t, unix.RLIMIT_DATA, room)
				var heap runtime.MemStats
				runtime.ReadMemStats(&heap)
				allocated, touched, err := observe(t, run)
				if !errors.Is(err, ntt.ErrMemory) {
					require.NoError(t, err)
					require.NotZero(t, room, "it does not check")
					require.Less(t, allocated, room+little, "it takes memory that it has not checked")
					return
				}
				require.ErrorContains(t, err, "ulimit -d")
				// A result that the idle heap seems to have room for is allocated before the rest is refused.
				require.Less(t, max(allocated, touched), heap.HeapIdle+little, "with %d MiB it began before it was refused", room>>20)
				requireSmallProductWorks(t)
			}
		})
	}
}

func TestSlowCallsAreRefusedFirst(t *testing.T) {
	if !inOwnProcess(t) {
		return
	}
	leaveRoom(t, unix.RLIMIT_DATA, 0)
	for _, c := range slowCalls {
		allocated, _, err := observe(t, c.prepare())
		require.ErrorIs(t, err, ntt.ErrMemory, c.name())
		require.Less(t, allocated, uint64(1<<20), c.name())
	}
}

func TestSmallCallsNeedNoRoom(t *testing.T) {
	if !inOwnProcess(t) {
		return
	}
	for _, c := range smallCalls {
		leaveRoom(t, unix.RLIMIT_DATA, 1<<30)
		run := c.prepare()
		leaveRoom(t, unix.RLIMIT_DATA, 0)
		allocated, _, err := observe(t, run)
		require.NoError(t, err, c.name())
		require.Less(t, allocated, uint64(8<<20), c.name())
	}
}

// The heap keeps the address space of an earlier result, and that must not count against the next.
func TestWhatFitsOnceFitsAgain(t *testing.T) {
	if !inOwnProcess(t) {
		return
	}
	a, b := counting[uint64](1, 2*long), counting[uint64](2, 2*long)
	err := ntt.ErrMemory
	for room := uint64(0); errors.Is(err, ntt.ErrMemory); room += 16 << 20 {
		leaveRoom(t, unix.RLIMIT_AS, room)
		_, err = ntt.Convolve(nil, a, b, anyPrime)
	}
	for collections := range 4 {
		require.NoError(t, err)
		for range collections {
			runtime.GC()
		}
		_, err = ntt.Convolve(nil, a, b, anyPrime)
	}
	require.NoError(t, err)
}

func TestTheHeapGetsNoAdviceOnHugePages(t *testing.T) {
	if !inOwnProcess(t) {
		return
	}
	advised := func() int {
		maps, err := os.ReadFile("/proc/self/smaps")
		require.NoError(t, err)
		return len(regexp.MustCompile(`VmFlags:.* hg`).FindAll(maps, -1))
	}
	before, x := advised(), counting[uint64](1, long)
	product, err := ntt.Convolve(nil, x, x, anyPrime)
	require.NoError(t, err)
	kept, err := ntt.NewOperand(x, long, anyPrime, ntt.ProductOptions{})
	require.NoError(t, err)
	memory.Release()
	require.Equal(t, before, advised())
	runtime.KeepAlive([]any{product, kept})
}
