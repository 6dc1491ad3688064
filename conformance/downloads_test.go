//go:build conformance && linux

package conformance

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/skyhop/skyhop/sim"
)

// realDownload runs the manual's script, which fails unless the file arrives whole, and returns the seconds that it took.
func realDownload(t *testing.T, arguments ...string) float64 {
	needNamespaces(t)
	for _, program := range []string{"ip", "curl", "python3", "socat", "openssl", "gtlsclient"} {
		peer(t, program)
	}
	cmd := exec.Command("../examples/downloads/real.sh", arguments...)
	cmd.Env = append(os.Environ(), "PATH="+filepath.Dir(skyhop)+":"+os.Getenv("PATH"))
	return numberIn(t, strings.TrimSpace(printedBy(t, cmd)))
}

func TestRealDownloads(t *testing.T) {
	var trials sync.WaitGroup // they mostly sleep
	defer trials.Wait()
	trials.Go(func() {
		t.Run("proxy", func(t *testing.T) {
			var simulated sim.Result
			if err := json.Unmarshal([]byte(printed(t, "run", "../examples/downloads/split.yaml", "--json", "--replications=10")), &simulated); err != nil {
				t.Fatal(err)
			}
			ours, linuxs := float64(simulated.Flows[0].TCP.CompletionS), realDownload(t, "proxy", "20")
			if t.Logf("Linux %.2f s, skyhop %.2f s: %+.1f %%", linuxs, ours, 100*(ours/linuxs-1)); !(math.Abs(ours/linuxs-1) <= 0.1) {
				t.Error("want it within 10 %")
			}
		})
	})
	for _, kind := range []string{"tcp", "quic"} {
		trials.Go(func() {
			t.Run(kind, func(t *testing.T) {
				// A handshake and then a slow start of 700 packets take at least 6 round trips of half a second.
				if seconds := realDownload(t, kind, "1", "--set", "seed=2"); seconds < 3 {
					t.Errorf("1 MB took %g s", seconds)
				}
			})
		})
	}
}
