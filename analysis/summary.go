package analysis

// A Summary is the result of one flow. Sent equals Received + Dropped.Total() + InFlight.
type Summary struct {
	Sent          int64       `json:"sent"`
	Received      int64       `json:"received"`
	InFlight      int64       `json:"in_flight"`
	Dropped       Drops       `json:"dropped"`
	Loss          Loss        `json:"loss"`
	Delay         Delay       `json:"delay_ms"`
	DelayParts    *DelayParts `json:"delay_parts_ms"` // nil from a trace
	Jitter        Jitter      `json:"jitter_ms"`
	Hops          Hops        `json:"hops"`
	ThroughputBps Figure      `json:"throughput_bps"`

	PayloadBytes   Count       `json:"payload_bytes"` // what the throughput is of
	ThroughputCI95 Interval    `json:"throughput_ci95"`
	Completion     *Completion `json:"completion,omitempty"` // nil unless the flow has a set amount to transfer
	Held           int64       `json:"held,omitempty"`       // those in flight that have not left a regulator
	Chance         Chance      `json:"chance,omitempty"`

	RTT       *Delay     `json:"rtt_ms,omitempty"` // nil unless the flow is a ping, as is Ping
	Ping      *Ping      `json:"ping,omitempty"`
	Transfers *Transfers `json:"transfers,omitempty"` // nil unless the flow is of many connections
	Fairness  *Fairness  `json:"fairness,omitempty"`  // nil but in a total of several flows

	// Doubtful names the figures whose intervals cannot be trusted, as Difference.Name does. Doubts say why.
	Doubtful []string `json:"doubtful,omitempty"`
	Doubts   []Doubt  `json:"doubts,omitempty"`
	// Notes are sentences that a reader of the figures should see.
	Notes []string `json:"notes,omitempty"`

	series, exchangeSeries *timeSeries // for pairing by time; may be nil
}

// A Chance says what kind of randomness a run's figures are subject to.
type Chance string

// The kinds of chance. The zero value is any other, or one that is not known.
const (
	NoChance  Chance = "none"       // nothing is random, so the figures are exact
	Phases    Chance = "phases"     // likewise, but flows meet in queues, so the figures may hang on when each starts
	HeavyTail Chance = "heavy-tail" // some bursts have no finite variance
)

// Exact reports whether every replication gives the same figures.
func (c Chance) Exact() bool { return c == NoChance || c == Phases }

// Completion is the time from a transfer's start until its last byte was acknowledged.
// It has no mean unless the transfer completed in every run, since the slowest would be left out.
type Completion struct {
	MeanS Figure   `json:"mean_s"`
	CI95  Interval `json:"ci95"`
}

// Drops counts the packets lost to each Cause.
type Drops struct {
	Queue    Count `json:"queue"`
	NoRoute  Count `json:"no_route"`
	Handover Count `json:"handover"`
	TTL      Count `json:"ttl"`
	Outage   Count `json:"outage"`
	Link     Count `json:"link"`
	Unknown  Count `json:"unknown"`

	Collision Count `json:"collision"`
	Expired   Count `json:"expired"`
	Storage   Count `json:"storage"`
}

// byCause lists the counts in the order of the causes.
func (d *Drops) byCause() [causes]*Count {
	return [...]*Count{&d.Queue, &d.NoRoute, &d.Handover, &d.TTL, &d.Outage, &d.Link, &d.Unknown, &d.Collision, &d.Expired, &d.Storage}
}

// Total returns the number of packets lost.
func (d Drops) Total() (packets int64) {
	for _, count := range d.byCause() {
		if count.Exists() {
			packets += int64(*count)
		}
	}
	return packets
}

// Loss is the share, from 0 to 1, that was lost of the packets no longer in flight.
// It has no interval if none was lost.
type Loss struct {
	Mean Figure   `json:"mean"`
	CI95 Interval `json:"ci95"`
}

// Delay is the time from a packet's birth to its arrival, in milliseconds.
// Percentiles are by nearest rank, to within 0.025 %.
type Delay struct {
	Mean Figure   `json:"mean"`
	SD   Figure   `json:"sd"` // of the packets themselves, with n in the denominator
	Min  Figure   `json:"min"`
	P50  Figure   `json:"p50"`
	P95  Figure   `json:"p95"`
	P99  Figure   `json:"p99"`
	Max  Figure   `json:"max"`
	CI95 Interval `json:"ci95"` // of the mean

	P99CI95 Interval `json:"p99_ci95"`
}

// DelayParts add up to the mean delay, in milliseconds.
type DelayParts struct {
	Propagation Figure `json:"propagation"`
	Sending     Figure `json:"sending"`
	Queueing    Figure `json:"queueing"` // all waits
	// QueueingParts is nil unless packets waited for frames or holds.
	QueueingParts *QueueingParts `json:"queueing_parts,omitempty"`

	CI95 struct {
		Propagation Interval `json:"propagation"`
		Sending     Interval `json:"sending"`
		Queueing    Interval `json:"queueing"`
	} `json:"ci95"`
}

// Jitter describes the differences in delay between consecutive arrivals, in milliseconds.
type Jitter struct {
	MeanAbs Figure   `json:"mean_abs"`
	MaxAbs  Figure   `json:"max_abs"`
	RFC3550 Figure   `json:"rfc3550"` // RTP's running estimate, as it stood at the last arrival
	CI95    Interval `json:"ci95"`    // of MeanAbs
}

// Hops counts the links that a packet crossed.
type Hops struct {
	Mean Figure `json:"mean"`
}
