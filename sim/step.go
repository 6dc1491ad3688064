package sim

import (
	"context"
	"iter"
	"math"

	"github.com/skyhop/skyhop/internal/event"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim/internal/network"
	"github.com/skyhop/skyhop/sim/internal/sampling"
)

// mostKeptSteps bounds the memory of a curve that has a point for each step.
const mostKeptSteps = 1_000_000

// A Sampling says what a summary without packets is over.
type Sampling struct {
	Scenario   string  `json:"scenario"`
	Satellites int     `json:"satellites"` // those that have failed included
	DurationS  float64 `json:"duration_s"`
	StepS      float64 `json:"step_s"`
	Steps      int     `json:"steps"`
	// Random says that chance shaped the network, so that another seed or replication gives other figures.
	Random bool `json:"random,omitempty"`
	// StepWarning says how the step distorts the figures, if it does, and which step to use.
	StepWarning string `json:"step_warning,omitempty"`
}

func newSampling(s *scenarios.Scenario, net *network.Network, step float64) Sampling {
	return Sampling{Scenario: s.Name, Satellites: net.Sky.Satellites(), DurationS: float64(s.Duration), StepS: step}
}

// conclude notes what is known only after the last step, and warns of the step.
func (s *Sampling) conclude(net *network.Network, check *sampling.Check, warn func(string)) {
	if s.Steps > 0 {
		check.Orbits()
		check.Events()
		s.Random, s.StepWarning = net.DrewFailures() || net.DrewForSlots(), check.Report(warn)
	}
}

// stepThrough builds a network, and returns it with the times of the steps. It advances to each in turn.
// They must be ranged over, since their end also ends a routing program.
func stepThrough(ctx context.Context, s *scenarios.Scenario, step float64, settings settings, ends ...string) (*network.Network, iter.Seq[float64], error) {
	const mostSteps = 1e9
	duration := float64(s.Duration)
	if !(step >= sampling.ShortestStepS) || math.IsInf(step, 1) || duration/step > mostSteps {
		return nil, nil, input.Errorf("", 0, "--step is %g s, but it must be at least 1us, and the duration may hold at most 10⁹ steps", step)
	}
	if settings.curves(0) && duration/step > mostKeptSteps {
		return nil, nil, input.Errorf("", 0, "a step of %g s makes %.0f steps, but a curve over time may have at most %d; choose a longer step", step, math.Ceil(duration/step), mostKeptSteps)
	}
	settings.asked = ends
	b, err := build(ctx, s, settings)
	if err != nil {
		return nil, nil, err
	}
	for _, name := range ends {
		if node := b.Terminal(name); node >= b.Sky.Nodes() || b.Name(node) != name {
			return nil, nil, b.close(input.Errorf("", 0, "there is no terminal %s, and the satellites are numbered from 0 to %d", name, b.Sky.Satellites()-1))
		}
	}
	if s.Routing.Metric == "load" && settings.newPolicy == nil {
		settings.warn("without packets there is no load, so routing.metric: load gives the shortest paths here; use skyhop run to route by load")
	}
	net := b.Network
	return net, func(yield func(float64) bool) {
		for i, t := 0, 0.0; t < duration; i, t = i+1, event.Multiple(i+1, step) {
			advance(ctx, net, t)
			settings.progress(t / duration)
			if ctx.Err() != nil || net.Err() != nil || !yield(t) {
				break
			}
		}
		for _, warning := range net.LateWarnings() {
			settings.warn(warning)
		}
		if loop := net.Loop(); loop != "" {
			settings.warn(loop)
		}
		switch err := b.close(ctx.Err()); {
		case err == nil || ctx.Err() != nil:
		case settings.routerFault != nil:
			*settings.routerFault = err
		default:
			settings.warn(err.Error())
		}
	}, nil
}

// advance takes a network to time t, unless the context ends first.
func advance(ctx context.Context, net *network.Network, t float64) {
	if ctx.Err() == nil {
		net.SkipToward(t)
	}
	for ctx.Err() == nil && net.Err() == nil && net.Next() <= t {
		net.AdvanceTo(net.Next())
	}
}

// unrouted returns a copy of a scenario for a question that asks for no route, so that the plainest routing will do.
func unrouted(s *scenarios.Scenario) *scenarios.Scenario {
	plain := *s
	plain.Routing = scenarios.Routing{Update: scenarios.Update{EachPacket: true}, Metric: "delay", TTL: s.Routing.TTL, Store: s.Routing.Store}
	plain.Congestion = nil
	return &plain
}

// withoutRoutes is unrouted for the settings.
func withoutRoutes(s settings) settings {
	s.unrouted, s.newPolicy = true, nil
	return s
}

// withoutBeams changes a copy of a scenario, for a question that asks for no dish's rate.
func withoutBeams(s *scenarios.Scenario) *scenarios.Scenario {
	s.Links.Beams, s.Subscribers = nil, nil
	return s
}

// WithRouterFault is for Paths and Capacity, whose sequences end early at a router's fault. It stores that fault,
// which is otherwise given as a warning.
func WithRouterFault(err *error) Option { return func(s *settings) { s.routerFault = err } }
