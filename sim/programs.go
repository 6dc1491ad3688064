package sim

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/skyhop/skyhop/internal/event"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim/internal/network"
	"github.com/skyhop/skyhop/sim/internal/process"
)

// programs are those that steer one network: its routes, its handovers and its flows' windows.
type programs struct {
	all        []program
	controller *process.Controller // nil unless one sets windows
	steps      int                 // that it has taken
	stepName   string              // of the controller

	readFlows func() []process.Flow // nil until the run starts
	now       float64               // the end of the run, once it is over
}

type program struct {
	*process.Dialogue
	role, name string
}

// A programKeys is what a scenario says of one program.
type programKeys struct {
	section, role string
	args          []string
	dir           string
	patience      scenarios.Duration
}

func (k programKeys) name() string { return "(" + strings.Join(k.args, " ") + ")" }

// start starts those that the network is to have, and puts them in its options.
func (p *programs) start(ctx context.Context, s *scenarios.Scenario, settings *settings, options *network.Options) error {
	started := func(k programKeys, d *process.Dialogue, start func(context.Context, process.Command) error) (bool, error) {
		command, err := commandOf(s, settings, k)
		if err != nil || settings.onlyCheck {
			return false, err
		}
		if err := start(ctx, command); err != nil {
			return false, cmp.Or(ctx.Err(), s.Errorf(k.section+".program", "cannot be started: %v", err))
		}
		if settings.storing {
			d.Flows = func() []process.Flow { return p.flows(len(s.Flows)) }
		}
		p.all = append(p.all, program{d, k.role, k.name()})
		return true, nil
	}
	if r := &s.Routing; r.Program != nil && options.Policy == nil && !options.Agents && !settings.shortestOnly {
		router, k := new(process.Router), programKeys{"routing", "router", *r.Program, r.Dir, r.Patience}
		if ok, err := started(k, &router.Dialogue, router.Start); err != nil {
			return err
		} else if ok {
			options.Policy, options.PolicyName = router, k.name()
		}
	}
	if h := s.Handover; h != nil && settings.storing {
		chooser, k := new(process.Chooser), programKeys{"handover", "handover program", h.Program, h.Dir, h.Patience}
		options.Chooser, options.ChooserName = func(float64, []process.Terminal) error { return nil }, k.name()
		if ok, err := started(k, &chooser.Dialogue, chooser.Start); err != nil {
			return err
		} else if ok {
			options.Chooser = chooser.Choose
		}
	} else if h != nil && !settings.shortestOnly {
		settings.warn("handover.program runs only where packets do, so the terminals here follow links.ground.handover; use skyhop run")
	}
	if c := s.Congestion; c != nil && settings.storing {
		controller, k := new(process.Controller), programKeys{"congestion", "congestion program", c.Program, c.Dir, c.Patience}
		if ok, err := started(k, &controller.Dialogue, controller.Start); err != nil {
			return err
		} else if ok {
			p.controller, p.stepName, options.StepS = controller, k.name(), float64(c.Interval)
		}
	}
	return nil
}

// commandOf also finds what would keep the program from starting.
func commandOf(s *scenarios.Scenario, settings *settings, k programKeys) (process.Command, error) {
	const defaultPatience = 10 // seconds
	key := k.section + ".program"
	command := process.Command{Args: k.args, Dir: k.dir, Patience: time.Duration(cmp.Or(float64(k.patience), defaultPatience) * float64(time.Second))}
	switch err := command.Find(); {
	case k.args[0] == process.Caller && err != nil && !settings.anyCaller:
		return command, s.Errorf(key, "cannot be reached: %v", err)
	case k.args[0] == process.Caller:
	case !settings.allowExec:
		return command, s.Errorf(key, "would start the program %.200q; if you trust the scenario, allow that with --allow-exec", strings.Join(k.args, " "))
	case err != nil:
		return command, s.Errorf(key, "cannot be started: %v; list the program and then each argument, as in [python3, route.py]", err)
	}
	return command, nil
}

func (p *programs) flows(count int) []process.Flow {
	if p.readFlows == nil {
		return make([]process.Flow, count)
	}
	return p.readFlows()
}

// close returns the first fault of any program, or else the error so far.
func (p *programs) close(err error) error {
	aborted := err != nil
	for _, program := range p.all {
		if fault := program.Close(p.now, aborted); fault != nil && !aborted {
			err, aborted = fmt.Errorf("the %s %s: %w", program.role, program.name, fault), true
		}
	}
	return err
}

// readFlows returns the counts of each since time 0. The engine must be between windows.
func (m *simulation) readFlows() []process.Flow {
	m.engine.Settle()
	counts := make([]process.Flow, len(m.flows))
	for i, f := range m.flows {
		counts[i] = process.Flow{Sent: f.SentPackets(), Counts: f.Steps.Total}
	}
	return counts
}

// steerWindows takes the congestion program's step, if one is due.
func (m *simulation) steerWindows(now float64) {
	p, interval := m.programs, float64(m.scenario.Congestion.Interval)
	if now < event.Multiple(p.steps+1, interval) {
		return
	}
	var connections []process.Connection
	for i, f := range m.flows {
		if steered := f.ends.Steered; steered != nil {
			c := steered.EndStep()
			c.Flow, c.Handover = i, m.wasHandedOver(i, event.Multiple(p.steps, interval), now)
			connections = append(connections, c)
		}
	}
	p.steps++
	orders, err := p.controller.Control(now, connections)
	if err != nil {
		m.engine.Fail(fmt.Errorf("the congestion program %s, at %g s: %w", p.stepName, now, err))
		return
	}
	for i, c := range connections {
		m.flows[c.Flow].ends.Steered.Take(orders[i])
	}
}

// wasHandedOver reports whether a flow's route has lost or changed a ground link since it was last asked, or a terminal on it was handed over.
func (m *simulation) wasHandedOver(number int, since, now float64) bool {
	f, satellites := m.flows[number], m.network.Sky.Satellites()
	var groundLinks [][2]int
	handedOver := false
	for _, route := range m.network.FlowRoutes(number, now) {
		for hop := 1; hop < len(route); hop++ {
			if satellite, terminal := min(route[hop-1], route[hop]), max(route[hop-1], route[hop]); satellite < satellites && terminal >= satellites {
				groundLinks = append(groundLinks, [2]int{satellite, terminal})
				handedOver = handedOver || m.network.Topology.LastHandover(terminal) > since
			}
		}
	}
	handedOver = handedOver || len(f.groundLinks) > 0 && !slices.Equal(groundLinks, f.groundLinks)
	f.groundLinks = groundLinks
	return handedOver
}
