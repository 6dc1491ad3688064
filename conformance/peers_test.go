//go:build conformance

package conformance

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// skyhop is the path of the program, built once for all the tests.
var skyhop string

func TestMain(m *testing.M) {
	os.Exit(withProgram(m))
}

func withProgram(m *testing.M) int {
	dir, err := os.MkdirTemp("", "skyhop-conformance")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	defer func() { _ = os.RemoveAll(dir) }()
	skyhop = filepath.Join(dir, "skyhop")
	if out, err := exec.Command("go", "build", "-o", skyhop, "../cmd/skyhop").CombinedOutput(); err != nil {
		fmt.Fprintf(os.Stderr, "building skyhop: %v\n%s", err, out)
		return 1
	}
	return m.Run()
}

// missing skips a test whose peer is absent. Under CI, where every peer is installed, it fails.
func missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is missing", what)
	}
	t.Skipf("%s is missing", what)
}

// peer returns the path of another program.
func peer(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		missing(t, name)
	}
	return path
}

// reference returns the path of a file in the folder of reference data:
// $SKYHOP_REFERENCE, or "shared" beside the clone.
func reference(t testing.TB, name string) string {
	t.Helper()
	path, err := filepath.Abs(filepath.Join(cmp.Or(os.Getenv("SKYHOP_REFERENCE"), "../../shared"), name))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(path); err != nil {
		missing(t, path)
	}
	return path
}

// printed runs skyhop, and returns its standard output.
func printed(t testing.TB, arguments ...string) string {
	t.Helper()
	var stderr strings.Builder
	command := exec.Command(skyhop, arguments...)
	command.Stderr = &stderr
	out, err := command.Output()
	if err != nil {
		t.Fatalf("skyhop %q: %v\n%s", arguments, err, &stderr)
	}
	return string(out)
}
