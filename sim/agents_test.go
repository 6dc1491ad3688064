package sim_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/link"
	"github.com/skyhop/skyhop/routing"
	"github.com/skyhop/skyhop/routing/agent"
	"github.com/skyhop/skyhop/sim"
)

// A scripted agent calls what it is given.
type scripted struct {
	agent.Passive
	start    func(agent.Node)
	nextHop  func(agent.Node, agent.Packet) int
	log      *[]string
	restless bool // it sets its timer to now at each timeout
}

func (s scripted) Start(n agent.Node) {
	if s.start != nil {
		s.start(n)
	}
}

func (s scripted) NextHop(n agent.Node, p agent.Packet) int { return s.nextHop(n, p) }
func (s scripted) LinksChanged(n agent.Node)                { s.note(n, "links", n.Neighbours()) }

func (s scripted) Timeout(n agent.Node) {
	if s.restless {
		n.SetTimer(n.Now())
		return
	}
	s.note(n, "timer", n.Link(1))
}

func (s scripted) Receive(n agent.Node, from int, m agent.Message) { s.note(n, "from", from, m) }

func (s scripted) note(n agent.Node, what ...any) {
	if s.log != nil {
		*s.log = append(*s.log, fmt.Sprintf("%.4f n%d %v", n.Now(), n.Number(), what))
	}
}

func (s scripted) option() sim.Option {
	return sim.WithAgent("scripted", func(int, *routing.View) agent.Agent { return s })
}

func clockwise(n agent.Node, _ agent.Packet) int { return (n.Number() + 1) % 3 }

func TestAnAgentSeesItsLinksQueuesAndClock(t *testing.T) {
	var log []string
	a := scripted{log: &log, start: func(n agent.Node) {
		if n.Number() == 0 {
			n.Send(1, agent.Message{Type: "first", Bytes: 50_000, Body: "a"})
			n.Send(1, agent.Message{Type: "second", Bytes: 25_000, Body: 2})
			n.SetTimer(0.0003)
		}
	}}
	a.nextHop = func(n agent.Node, p agent.Packet) int {
		a.note(n, p)
		return clockwise(n, p)
	}
	r := mustRun(t, cabled(t, 3, ringOf(3), "outages=[{link: [n0, n2], start: 5s, stop: 6s}]",
		"flows=[{id: 7, from: n0, to: n2, start: 1s, stop: 2s, source: {type: cbr, interval: 1s, size: 100}}]"), a.option())
	want := []string{
		"0.0003 n0 [timer {0.01 1e+09 2}]", "0.0104 n1 [from 0 {first 50000 a}]", "0.0106 n1 [from 0 {second 25000 2}]",
		"1.0000 n0 [{0 2 -1 0 100 7}]", "1.0100 n1 [{0 2 0 1 100 7}]",
		"5.0000 n0 [links [1]]", "5.0000 n2 [links [1]]", "6.0000 n0 [links [1 2]]", "6.0000 n2 [links [0 1]]",
	}
	if !slices.Equal(log, want) || r.Total.Received != 1 || r.Routing.ControlPackets != 2 || r.Routing.ControlBytes != 75_000 || r.Routing.ConvergenceMs.Max.Exists() {
		t.Errorf("got\n%s\nwant\n%s\n%+v", strings.Join(log, "\n"), strings.Join(want, "\n"), r.Routing)
	}
}

func TestANextHopThatHasGoneLosesThePacket(t *testing.T) {
	s := cabled(t, 3, ringOf(3), "routing.protocol=null", "outages=[{link: [n1, n2], start: 5s, stop: 8s}]", "routing.missing_link=lose",
		"flows=[{from: n0, to: n2, start: 50ms, stop: 10s, source: {type: cbr, interval: 100ms, size: 100}}]")
	stale := withPolicy(func(*routing.View) (routing.Routes, error) {
		return routing.Routes{NextHop: func(node, _ int) int { return (node + 1) % 3 }}, nil
	})
	stalePath := withPolicy(func(*routing.View) (routing.Routes, error) { return routing.Routes{Paths: [][][]int{{{0, 1, 2}}}}, nil })
	for _, option := range []sim.Option{scripted{nextHop: clockwise}.option(), stale, stalePath} {
		if f := mustRun(t, s, option).Total; f.Dropped.Outage != 30 || f.Received != 70 {
			t.Errorf("%d packets arrived, and %+v", f.Received, f.Dropped)
		}
	}
	s.Routing.MissingLink = ""
	if _, err := sim.Run(t.Context(), s, stale); err == nil || !strings.Contains(err.Error(), "set routing.missing_link: lose") {
		t.Error(err)
	}
}

func TestOnlyGatewaysPassOnAnAgentsPackets(t *testing.T) {
	s := cabled(t, 3, ringOf(3), "terminals.1.gateway=false", "flows.0.to=n2")
	if f := mustRun(t, s, scripted{nextHop: clockwise}.option()).Total; f.Dropped.NoRoute != 1 {
		t.Errorf("%+v", f.Dropped)
	}
}

func TestAnAgentsMistakeEndsTheRun(t *testing.T) {
	sending := func(to int, m agent.Message) scripted {
		return scripted{nextHop: clockwise, start: func(n agent.Node) { n.Send(to, m) }}
	}
	for want, a := range map[string]scripted{
		"node 0 chose the next hop 3, but the nodes are numbered from 0 to 2": {nextHop: func(agent.Node, agent.Packet) int { return 3 }},
		"node 0 chose the next hop 0, which is itself":                        {nextHop: func(agent.Node, agent.Packet) int { return 0 }},
		"node 0 set its timer to -1 s":                                        {start: func(n agent.Node) { n.SetTimer(-1) }},
		"node 0 has set its timer to now 1000000 times":                       {start: func(n agent.Node) { n.SetTimer(0) }, restless: true},
		"node 0 sent a message to node -1":                                    sending(-1, agent.Message{Type: "a", Bytes: 1}),
		"node 0 sent a message of 0 bytes":                                    sending(1, agent.Message{Type: "a"}),
		`node 0 sent a message of the type "a b", which must be one word`:     sending(1, agent.Message{Type: "a b", Bytes: 1}),
	} {
		if _, err := sim.Run(t.Context(), cabled(t, 3, ringOf(3)), a.option()); err == nil || !strings.HasPrefix(err.Error(), "the agent scripted, at 0 s: "+want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// The satellite sets, and the terminal's link to it goes. Without missing_link the packets would find their own way from there.
func TestAStalePathLosesItsPackets(t *testing.T) {
	s := builtin(t, "iridium", "duration=300s", "terminals=[Lagos, Delhi]", "routing.missing_link=lose",
		"flows=[{from: Lagos, to: Delhi, source: {type: cbr, interval: 1s, size: 100}}]")
	net := networkOf(t, s)
	first := net.Route(net.Terminal("Lagos"), net.Terminal("Delhi"))
	f := firstFlow(t, s, withPolicy(func(*routing.View) (routing.Routes, error) { return routing.Routes{Paths: [][][]int{{first}}}, nil }))
	works := 0
	for ; works < 300 && !slices.ContainsFunc(first[1:], func(node int) bool { return !net.Works(link.Between(first[slices.Index(first, node)-1], node)) }); works++ {
		net.AdvanceTo(float64(works + 1))
	}
	if f.Received != int64(works) || f.Dropped.Handover != analysis.Count(300-works) || works == 300 {
		t.Errorf("the path works for %d s, but %d packets arrived: %+v", works, f.Received, f.Dropped)
	}
}
