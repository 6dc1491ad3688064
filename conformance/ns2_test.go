//go:build conformance

package conformance

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"testing"
)

func TestTracesAreNS2s(t *testing.T) {
	for _, c := range ns2Cases {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			path := filepath.Join(t.TempDir(), "out.tr")
			polar(t, c.arguments, "trace="+path)
			theirs := readFile(t, path)
			var ours bytes.Buffer
			c.writeTrace(t, &ours)

			hash := fmt.Sprintf("%.8x", sha256.Sum256(theirs))
			lines, differing := compareLines(t, theirs, ours.Bytes())
			t.Logf("%d of %d lines differ; %d are drops; ns-2's hash is %s", differing, lines, bytes.Count(theirs, []byte("\nd ")), hash)
			if lines < 1000 || differing*100_000 > lines {
				t.Errorf("want at most 1 line in 100,000 to differ")
			}
			if c.sha256 != "" && hash != c.sha256 {
				t.Errorf("the hash on record is %s", c.sha256)
			}
		})
	}
}

// compareLines counts the lines of the longer text, and the places at which the two differ.
func compareLines(t *testing.T, theirs, ours []byte) (lines, differing int) {
	for ; len(theirs) > 0 || len(ours) > 0; lines++ {
		var a, b []byte
		a, theirs, _ = bytes.Cut(theirs, []byte("\n"))
		b, ours, _ = bytes.Cut(ours, []byte("\n"))
		if !bytes.Equal(a, b) {
			if differing++; differing <= 3 {
				t.Logf("line %d:\n ns-2   %s\n skyhop %s", lines+1, a, b)
			}
		}
	}
	return lines, differing
}
