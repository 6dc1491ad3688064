//go:build conformance

package conformance

import (
	"bytes"
	"math"
	"testing"

	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
	"github.com/skyhop/skyhop/trace"
)

func runWithPython(t *testing.T, name string, sets []string, options ...sim.Option) {
	t.Helper()
	peer(t, "python3")
	s, err := scenarios.Load(name, sets...)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := sim.Run(t.Context(), s, append(options, sim.AllowExec())...); err != nil {
		t.Fatal(err)
	}
}

func TestPythonCBRGivesTheNativeTrace(t *testing.T) {
	for _, sets := range [][]string{
		{"duration=15s"},
		{"duration=15s", "flows.0.source.rate=1777777", "flows.0.source.size=1001", "flows.0.start=0.3s", "flows.0.stop=12s"},
	} {
		var native, python bytes.Buffer
		runWithPython(t, "beijing-capetown-cbr", sets, sim.WithTrace(&native))
		runWithPython(t, "../examples/python/cbr.yaml", sets, sim.WithTrace(&python))
		lines, differing := compareLines(t, native.Bytes(), python.Bytes())
		if t.Logf("%v: %d of %d lines differ", sets, differing, lines); lines < 1000 || differing > 0 {
			t.Fail()
		}
	}
}

func TestPythonStopAndWaitDeliversEachPacketInTurn(t *testing.T) {
	const timeout, beijing, capeTown = 0.5, 66, 67
	var sent trace.Record // the latest
	delivered, acked, repeats := int64(-1), int64(-1), 0
	runWithPython(t, "../examples/python/stop-and-wait.yaml", []string{"links.ground.loss=0.05"}, sim.WithObserver(func(r trace.Record) {
		switch {
		case r.Event == trace.Receive && r.To == capeTown:
			if r.Seq != delivered && r.Seq != delivered+1 {
				t.Errorf("packet %d arrived after %d", r.Seq, delivered)
			}
			delivered = r.Seq
		case r.Event == trace.Receive && r.To == beijing:
			acked = r.Seq
		case r.From == beijing && (r.Event == trace.Enqueue || r.To == trace.NoNode):
			if r.Seq != acked+1 {
				t.Errorf("packet %d went when %d was acknowledged", r.Seq, acked)
			}
			if r.Seq == sent.Seq && sent.Time > 0 {
				if repeats++; math.Abs(r.Time-sent.Time-timeout) > 1e-9 {
					t.Errorf("packet %d went at %v s and again at %v s", r.Seq, sent.Time, r.Time)
				}
			}
			sent = r
		}
	}))
	// A try crosses four ground links.
	got, want := float64(repeats)/float64(repeats+int(acked)), 1-math.Pow(0.95, 4)
	if t.Logf("%d packets; %.3f of the tries were repeats, in theory %.3f", acked, got, want); math.Abs(got-want) > 0.025 {
		t.Fail()
	}
}
