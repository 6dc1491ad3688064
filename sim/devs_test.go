package sim_test

import (
	"bytes"
	"encoding/json"
	"testing"

	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

// overIridium returns the Beijing to Cape Town study with other flows, and any other keys.
func overIridium(t testing.TB, yaml string, sets ...string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Parse("study.yaml", []byte("extends: beijing-capetown-cbr\nrouting: {update: link-change}\n"+yaml), sets...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// oneFlowOf returns the keys of a flow with the given source, from 1 s on.
func oneFlowOf(source string) string {
	return "flows: [{from: beijing, to: cape-town, start: 1s, source: " + source + "}]\n"
}

func firstFlow(t testing.TB, s *scenarios.Scenario, options ...sim.Option) sim.Flow {
	t.Helper()
	result, err := sim.Run(t.Context(), s, options...)
	if err != nil {
		t.Fatal(err)
	}
	return result.Flows[0]
}

// traceAndResult returns a run's trace, with its result as a last line.
func traceAndResult(t *testing.T, s *scenarios.Scenario, options ...sim.Option) []byte {
	t.Helper()
	var text bytes.Buffer
	result, err := sim.Run(t.Context(), s, append(options, sim.WithTrace(&text))...)
	if err == nil {
		err = json.NewEncoder(&text).Encode(result)
	}
	if err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

func wantSameLines(t *testing.T, got, want []byte) {
	t.Helper()
	gotLines, wantLines := bytes.Split(got, []byte("\n")), bytes.Split(want, []byte("\n"))
	if len(wantLines) < 1000 {
		t.Fatalf("only %d lines to compare", len(wantLines))
	}
	for i := range min(len(gotLines), len(wantLines)) {
		if !bytes.Equal(gotLines[i], wantLines[i]) {
			t.Fatalf("line %d is\n%s\nwant\n%s", i+1, gotLines[i], wantLines[i])
		}
	}
}

const (
	paretoSource      = "{type: pareto, rate: 1000kbps, size: 120, mean_on: 500ms, mean_off: 500ms, shape: 1.4}"
	exponentialSource = "{type: exponential, rate: 1000kbps, size: 120, mean_on: 500ms, mean_off: 500ms}"
)

// This is Kim and Kim's test of their adapter.
func TestDEVSGivesTheNativeTrace(t *testing.T) {
	for name, yaml := range map[string]string{
		"pareto":      oneFlowOf(paretoSource),
		"exponential": oneFlowOf(exponentialSource),
		"newreno":     oneFlowOf("{type: tcp, size: 1000}"),
		"cubic in trouble": oneFlowOf("{type: tcp, algorithm: cubic, size: 500, delayed_ack: true}") +
			"links: {isl: {loss: 0.003}}\noutages: [{satellite: 45, start: 5s, stop: 7s}]",
		"flows whose events coincide": `
warmup: 2s
flows:
  - {from: beijing, to: cape-town, source: {type: tcp, size: 1000, bytes: 400000}}
  - {from: beijing, to: cape-town, source: {type: cbr, rate: 256kbps, size: 500}}
  - {from: beijing, to: cape-town, source: {type: tcp, size: 1000, delayed_ack: true}, stop: 9s}
  - {from: cape-town, to: beijing, source: {type: cbr, rate: 256kbps, size: 250}, stop: 8s}
  - {from: cape-town, to: beijing, source: {type: cbr, rate: 256kbps, size: 500}, regulator: {sigma: 2000, rho: 128kbps}}`,
	} {
		t.Run(name, func(t *testing.T) {
			s := overIridium(t, yaml, "duration=12s")
			native := traceAndResult(t, s)
			// Each flow in turn goes over to DEVS, so that the two kinds meet as well.
			for i := range s.Flows {
				s.Flows[i].Engine = "devs"
				wantSameLines(t, traceAndResult(t, s), native)
			}
		})
	}
}
