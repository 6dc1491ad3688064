package link

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/skyhop/skyhop/internal/horizon"
)

// A Handover is the policy by which a terminal picks among the satellites in view. Where the network is in parts,
// those that hold one satellite pick within the part that most of Plan.Users see, and of those the largest.
type Handover uint8

// The policies.
const (
	// Any links to all of them, and leaves the choice to the route.
	Any Handover = iota
	// Highest takes the highest at every check.
	Highest
	// Longest keeps its satellite until it sets, and then takes the one that will stay longest.
	Longest
	// FollowPlane keeps its satellite until it sets, and then takes the next of the same plane,
	// or else the highest. It starts out holding satellite 0, as in ns-2.
	FollowPlane
	// Scheduled draws a satellite for each of Plan.Slots, among those that stay in view for the whole of it.
	Scheduled
)

// Ground is the rules for links between terminals and satellites.
type Ground struct {
	Handover     Handover
	MinElevation float64 // degrees
	MaxRange     float64 // km; 0 is no limit
	Interruption float64 // seconds for which the new link is Off after a handover
	// Mask, unless nil, narrows the view further. Only skyhop itself makes one.
	Mask *horizon.Mask
}

// An Antenna is the rules of one terminal.
type Antenna struct {
	Ground
	None bool     // it has no ground links
	Only [][2]int // the first and the last of each run of satellites that it may use; nil is all
	// MostLinks, unless it is 0, keeps a terminal whose policy is Any to so many of the highest satellites.
	MostLinks int
	// Preferred, unless nil, is the first and the last of the satellites that it takes while it sees one. If there are gateways, that one must have a way to them.
	Preferred *[2]int
}

func (a *Antenna) mayUse(satellite int) bool {
	holds := func(run [2]int) bool { return run[0] <= satellite && satellite <= run[1] }
	return !a.None && (a.Only == nil || slices.ContainsFunc(a.Only, holds))
}

type terminal struct {
	Antenna
	handedOver float64 // when it last was
	cabled     []int   // the terminals at the other ends of its cables, sorted
	satellites []int   // those that it has links to
	held       int     // its one satellite, or none
	resumes    float64 // when its latest interruption ends
	handovers  int64
	inView     int
	gateway    bool
	everLinked bool
}

// linkTerminals renews the ground links.
func (t *Topology) linkTerminals() {
	if t.sky.Satellites() == 0 {
		return
	}
	chord, holdOne, needGateways := t.indexForTerminals(), false, t.plan.ThroughGateways
	for i := range t.terminals {
		if terminal := &t.terminals[i]; !terminal.None {
			t.findInView(t.sky.Satellites()+i, chord)
			holdOne, needGateways = holdOne || terminal.Handover != Any, needGateways || terminal.Preferred != nil
		}
	}
	leadsToGateway := func(int) bool { return true }
	for _, node := range t.plan.Gateways {
		t.narrowChoice(node, leadsToGateway)
	}
	if needGateways && len(t.plan.Gateways) > 0 { // one that holds one satellite feeds no other, so it chooses first
		t.handOverAll(func(terminal *terminal) bool { return terminal.gateway })
		leadsToGateway = t.findWaysToGateways()
	}
	for i := range t.terminals {
		if !t.terminals[i].gateway {
			t.narrowChoice(t.sky.Satellites()+i, leadsToGateway)
		}
	}
	if holdOne {
		t.handOverAll(func(terminal *terminal) bool { return !terminal.gateway || !needGateways })
	}
}

// findInView gives a terminal all the satellites that it could link to.
func (t *Topology) findInView(node int, chord float64) {
	terminal, v := t.terminal(node), t.viewFrom(node, t.positions[node])
	t.near = slices.DeleteFunc(v.narrow(t.index.near(t.near[:0], v.position, chord), t.positions), func(satellite int) bool {
		return !v.sees(satellite, t.positions[satellite]) || t.outages.covers(Between(node, satellite)) || !terminal.mayUse(satellite) || !t.closes(&v, satellite)
	})
	slices.Sort(t.near)
	terminal.satellites = append(terminal.satellites[:0], t.near...)
}

func (t *Topology) closes(v *view, satellite int) bool {
	plan := &t.plan
	if plan.Closes == nil && plan.ClosesWith == nil {
		return true
	}
	line := r3.Sub(t.positions[satellite], v.position)
	sin, _ := v.height(t.positions[satellite])
	return (plan.Closes == nil || plan.Closes(v.node, r3.Norm(line), sin, t.now)) && (plan.ClosesWith == nil || plan.ClosesWith(v.node, satellite, line, sin, t.now))
}

// narrowChoice counts the satellites in a terminal's view, and keeps those among which its handover policy may choose.
func (t *Topology) narrowChoice(node int, leadsToGateway func(satellite int) bool) {
	terminal := t.terminal(node)
	if t.plan.ThroughGateways {
		terminal.satellites = slices.DeleteFunc(terminal.satellites, func(satellite int) bool { return !leadsToGateway(satellite) })
	}
	terminal.inView, terminal.everLinked = len(terminal.satellites), terminal.everLinked || len(terminal.satellites) > 0
	if run := terminal.Preferred; run != nil {
		preferred := func(satellite int) bool {
			return run[0] <= satellite && satellite <= run[1] && leadsToGateway(satellite)
		}
		if slices.ContainsFunc(terminal.satellites, preferred) {
			terminal.satellites = slices.DeleteFunc(terminal.satellites, func(satellite int) bool { return !preferred(satellite) })
		}
	}
	if terminal.Handover == Any && terminal.MostLinks > 0 {
		v := t.viewFrom(node, t.positions[node])
		terminal.satellites = v.highest(terminal.satellites, t.positions, terminal.MostLinks)
		slices.Sort(terminal.satellites)
	}
}

// handOverAll applies the policies of some of the terminals that hold one satellite.
func (t *Topology) handOverAll(some func(*terminal) bool) {
	t.findParts()
	for _, node := range t.plan.Users {
		t.parts.seenBy(node, t.terminal(node).satellites)
		t.parts.seenBy(node, t.cabledGateways(node))
	}
	var choices []Choice
	for i := range t.terminals {
		terminal, node, next := &t.terminals[i], t.sky.Satellites()+i, none
		if terminal.Handover == Any || !some(terminal) {
			continue
		}
		inView := terminal.satellites
		if t.plan.Choose != nil {
			inView = slices.Clone(inView)
		}
		if len(inView) > 0 {
			v := t.viewFrom(node, t.positions[node])
			next = t.choose(terminal.held, &v, t.parts.inBest(terminal.satellites))
		}
		if t.plan.Choose == nil || terminal.gateway || terminal.None {
			t.handOver(node, next)
		} else {
			choices = append(choices, Choice{node, terminal.held, inView, next})
		}
	}
	if choices != nil {
		t.plan.Choose(t.now, choices)
	}
	for _, c := range choices {
		t.handOver(c.Terminal, c.Next)
	}
}

// A Choice is that of a terminal that holds one satellite at a time. A satellite's number is -1 where there is none.
type Choice struct {
	Terminal, Held int
	InView         []int
	Next           int // at first what its Handover has picked
}

// Sight returns the elevation in degrees and the range in km of a satellite from a terminal, at the last check.
func (t *Topology) Sight(node, satellite int) (elevation, km float64) {
	v := t.viewFrom(node, t.positions[node])
	sin, _ := v.height(t.positions[satellite])
	return math.Asin(min(sin, 1)) / degree, r3.Norm(r3.Sub(t.positions[satellite], v.position))
}

func (t *Topology) findWaysToGateways() (leadsToGateway func(satellite int) bool) {
	t.findParts()
	hasGateway := make([]bool, t.sky.Nodes())
	for _, node := range t.plan.Gateways {
		hasGateway[t.parts.Leader(node)] = true
	}
	return func(satellite int) bool { return hasGateway[t.parts.Leader(satellite)] }
}

// findParts goes by the satellites that the gateways have so far.
func (t *Topology) findParts() {
	t.relayLinks = append(t.relayLinks[:0], t.isls...)
	for _, node := range t.plan.Gateways {
		t.relayLinks = t.appendGroundLinks(t.relayLinks, node)
		for _, other := range t.cabledGateways(node) {
			t.relayLinks = append(t.relayLinks, Between(node, other))
		}
	}
	if t.nonRelays != nil {
		t.relayLinks = slices.DeleteFunc(t.relayLinks, func(l Link) bool {
			low, high := l.Ends()
			return t.nonRelays[low] || t.nonRelays[high]
		})
	}
	t.parts.renew(t.relayLinks, t.sky.Nodes())
}

// cabledGateways returns the gateways to which a terminal has working cables.
func (t *Topology) cabledGateways(node int) (gateways []int) {
	for _, other := range t.terminal(node).cabled {
		if t.terminal(other).gateway && !t.outages.covers(Between(node, other)) {
			gateways = append(gateways, other)
		}
	}
	return gateways
}

// appendCables adds those that work, to the terminals before this one.
func (t *Topology) appendCables(links []Link, node int) []Link {
	for _, other := range t.terminal(node).cabled {
		if l := Between(node, other); other < node && !t.outages.covers(l) {
			links = append(links, l)
		}
	}
	return links
}

func (t *Topology) appendGroundLinks(links []Link, node int) []Link {
	for _, satellite := range t.terminal(node).satellites {
		links = append(links, Between(node, satellite))
	}
	return links
}

// handOver cuts a terminal's satellites down to the one that it holds from now on.
func (t *Topology) handOver(node, next int) {
	terminal := t.terminal(node)
	if next == none {
		terminal.held = none
		return
	}
	if terminal.held != none && (next != terminal.held || t.reassigned(node)) {
		terminal.handedOver, terminal.resumes = t.now, t.now+terminal.Interruption
	}
	if terminal.held != none && next != terminal.held {
		terminal.handovers++
	}
	terminal.held, terminal.satellites = next, append(terminal.satellites[:0], next)
}

// choose applies the handover policy to one candidate or more.
func (t *Topology) choose(held int, v *view, candidates []int) int {
	elevation := func(satellite int) float64 {
		sin, _ := v.height(t.positions[satellite])
		return sin
	}
	switch t.terminal(v.node).Handover {
	case Scheduled:
		return t.schedule(held, v, candidates)
	case Longest:
		if slices.Contains(candidates, held) {
			return held
		}
		// The elevation settles it among satellites that never set.
		return best(candidates, func(satellite int) float64 { return t.TimeInView(v.node, satellite) + elevation(satellite)/1e3 })
	case FollowPlane:
		if t.now == 0 {
			held = 0
		}
		if slices.Contains(candidates, held) {
			return held
		}
		if held != none && slices.Contains(candidates, t.behind[held]) {
			return t.behind[held]
		}
	}
	return best(candidates, elevation)
}

// best returns the first satellite of the highest score.
func best(satellites []int, score func(int) float64) int {
	winner, most := none, math.Inf(-1)
	for _, satellite := range satellites {
		if s := score(satellite); s > most {
			winner, most = satellite, s
		}
	}
	return winner
}

// TimeInView returns for how many seconds more a terminal will see a satellite, to 10 ms, or a day if longer.
func (t *Topology) TimeInView(node, satellite int) float64 {
	sees := func(after float64) bool {
		v := t.viewFrom(node, t.sky.Body(node).At(t.now+after))
		return v.sees(satellite, t.sky.Body(satellite).At(t.now+after))
	}
	const day = 86_400
	seen, gone := 0.0, 30.0
	for sees(gone) {
		if gone > day {
			return day
		}
		seen, gone = gone, gone*1.25+30 // a pass is far shorter than the wait for the next
	}
	for gone-seen > 0.01 {
		if middle := (seen + gone) / 2; sees(middle) {
			seen = middle
		} else {
			gone = middle
		}
	}
	return seen
}
