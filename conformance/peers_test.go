//go:build conformance

package conformance

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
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

// printedBy runs a program that must succeed, and returns its standard output.
func printedBy(t testing.TB, cmd *exec.Cmd) string {
	t.Helper()
	var complaints strings.Builder
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", cmd, err, out, &complaints)
	}
	return string(out)
}

// printed runs skyhop.
func printed(t testing.TB, arguments ...string) string {
	t.Helper()
	return printedBy(t, exec.Command(skyhop, arguments...))
}

// polar runs testdata/polar.tcl in ns-2. Its arguments are parted by spaces; each of the others may hold some.
func polar(t testing.TB, arguments string, others ...string) string {
	t.Helper()
	return printedBy(t, exec.Command(peer(t, "ns"), slices.Concat([]string{"testdata/polar.tcl"}, strings.Fields(arguments), others)...))
}

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func writeText(t testing.TB, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}
