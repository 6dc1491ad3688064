package sim

import (
	"math"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/analysis/period"
)

// A Result is what a run measured. Its JSON is what the command prints.
type Result struct {
	Scenario string `json:"scenario"`
	// Replications is the number of runs that the result joins, or 0 for one.
	Replications int `json:"replications,omitempty"`
	// WarmupS is the time, in seconds, before which packets were not counted.
	WarmupS float64 `json:"warmup_s"`
	// MeasuredS is the time from then to the end of the run. Total's throughput and Busiest are over it.
	MeasuredS float64 `json:"measured_s"`
	Flows     []Flow  `json:"flows"`
	Total     Flow    `json:"total"`
	// Terminals are in the scenario's order. A trace does not show them.
	Terminals []Terminal `json:"terminals,omitempty"`
	// EndedS is when the run stopped following the network, if all its flows ended before its time was up.
	EndedS float64 `json:"ended_s,omitempty"`
	// LinkLoad is nil unless an option keeps any flow's Curves.
	LinkLoad *LinkLoad `json:"-"`
	// Busiest holds the ten transmitters that were busy for longest, the busiest first.
	Busiest []LinkUse `json:"busiest_links,omitempty"`
	// Queues holds the four whose packets waited or were dropped most, if an option keeps any flow's Curves.
	Queues []QueueCurve `json:"-"`
	// Emulation is nil unless the result is one of Emulate.
	Emulation *Emulation `json:"emulation,omitempty"`

	// These are nil unless a flow is stored. Storage lists the nodes that held anything, the fullest first.
	Storage  []Storage `json:"storage,omitempty"`
	Stations []Station `json:"stations,omitempty"`
	// DailyBytes is the stored data that was delivered in each 24 h from time 0, after any warm-up. The last day may be cut short.
	DailyBytes []float64 `json:"daily_bytes,omitempty"`

	// Routing is nil unless a protocol or agents routed the packets.
	Routing *Routing `json:"routing,omitempty"`
}

// A Flow is the result of one of the scenario's flows. Of a flow with answers, such as TCP,
// it counts only the packets that go from From to To.
type Flow struct {
	Name string `json:"name"` // empty unless the scenario gives one
	ID   int    `json:"id"`   // the flow id of its trace lines
	From string `json:"from"`
	To   string `json:"to"`
	analysis.Summary
	TCP *TCP `json:"tcp,omitempty"`
	// Reordered counts the packets that arrived after one that was sent later.
	Reordered int64 `json:"reordered"`
	// Collisions counts the tries that met another signal, under Aloha.
	Collisions int64   `json:"collisions,omitempty"`
	Curves     *Curves `json:"-"` // nil unless an option keeps them

	// Pattern is that of measured round trips, and of a ping that is held against them. A run leaves it nil.
	Pattern *period.Pattern `json:"rtt_pattern,omitempty"`
	// Stored says that nodes kept its data until they could send it. Its delay is then the age on arrival, and what is in flight may be in a store.
	Stored bool `json:"stored,omitempty"`

	Series *Series `json:"-"` // nil without WithSeries
}

// Total adds up flows over so many seconds, as [analysis.Total] does. It has no name and no ends, and its ID is -1.
func Total(flows []Flow, tallies []*analysis.Flow, seconds float64) Flow {
	var all, transfers []analysis.Summary
	var tcp TCP
	var collisions, reordered int64
	for _, f := range flows {
		all, collisions = append(all, f.Summary), collisions+f.Collisions
		reordered += f.Reordered
		if f.TCP != nil {
			transfers = append(transfers, f.Summary)
			tcp.Retransmissions += f.TCP.Retransmissions
			tcp.Timeouts = max(tcp.Timeouts+f.TCP.Timeouts, -1)
		}
	}
	total := Flow{ID: -1, Collisions: collisions, Reordered: reordered, Summary: analysis.Total(all, tallies, seconds)}
	if len(transfers) > 0 {
		tcp.GoodputBps, tcp.CompletionS = analysis.Total(transfers, nil, seconds).ThroughputBps, analysis.Figure(math.NaN())
		if total.Completion != nil {
			tcp.CompletionS = total.Completion.MeanS
		}
		total.TCP = &tcp
	}
	return total
}

// TCP is what a transfer achieved. Its counts are of the measured time.
type TCP struct {
	GoodputBps      analysis.Figure `json:"goodput_bps"`
	Retransmissions int64           `json:"retransmissions"`
	Timeouts        analysis.Count  `json:"timeouts"` // a trace does not show them
	// CompletionS is the time from the flow's start until its last byte was acknowledged, if it was.
	CompletionS analysis.Figure `json:"completion_s"`
}

// Curves are what plots of a flow are drawn from. Their size does not grow with the run.
type Curves struct {
	Delay, Jitter                         analysis.Series
	DelayDistribution, JitterDistribution analysis.Distribution
	TCP                                   []TCPSample // in time order; empty for other flows

	Throughput             analysis.Rate
	RTT                    analysis.Series // of a ping
	RTTDistribution        analysis.Distribution
	CompletionDistribution analysis.Distribution // of transfers

	FramesAndHolds analysis.Series // empty unless packets waited for them
	// Packets are stretches of single arrivals, and Answers likewise those of a ping's answers. See [analysis.Flow.Packets].
	Packets, Answers []analysis.Stretch

	Routes []TakenRoute // the first 2500; nil where they are plain shortest paths, which a Network gives
}

// A TakenRoute is the first path of a flow, from a time until that of the next. It has no nodes if there is none.
type TakenRoute struct {
	Seconds float64
	Nodes   []int
}

// A TCPSample is the state of a TCP sender.
type TCPSample struct{ Seconds, WindowSegments, RoundTripMs float64 }

// A LinkUse is the work of one transmitter. Satellites are named by their numbers.
// A terminal has one transmitter for all satellites, and a satellite one for all terminals,
// so To is then "uplink" or "downlink".
type LinkUse struct {
	From    string `json:"from"`
	To      string `json:"to"`
	Packets int64  `json:"packets"`
	// Utilisation is the share of the measured time, from 0 to 1, that it spent sending. A trace does not show it.
	Utilisation analysis.Figure `json:"utilisation"`
}
