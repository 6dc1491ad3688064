package scenarios

// A Source is what a flow sends. Each Type takes some of the other fields.
type Source struct {
	// Type is cbr, pareto, exponential, self-similar, poisson, bernoulli, mmp, on-off, replay, messages, tcp, transfers, ping, model or process.
	Type string       `yaml:"type"`
	Rate Rate         `yaml:"rate,omitempty"`
	Size Distribution `yaml:"size,omitempty"` // bytes

	Interval Duration `yaml:"interval,omitempty"` // cbr, in place of Rate; messages; ping

	// pareto and exponential
	MeanOn  Duration `yaml:"mean_on,omitempty"`
	MeanOff Duration `yaml:"mean_off,omitempty"`
	Shape   float64  `yaml:"shape,omitempty"`

	// self-similar: Hurst, or the two shapes
	Sources  int     `yaml:"sources,omitempty"`
	Load     float64 `yaml:"load,omitempty"` // also bernoulli: the chance of a packet in each slot
	Hurst    float64 `yaml:"hurst,omitempty"`
	ShapeOn  float64 `yaml:"shape_on,omitempty"`
	ShapeOff float64 `yaml:"shape_off,omitempty"`

	// on-off, in seconds
	OnPeriod  Distribution `yaml:"on_period,omitempty"`
	OffPeriod Distribution `yaml:"off_period,omitempty"`

	States []State `yaml:"states,omitempty"` // mmp
	File   string  `yaml:"file,omitempty"`   // replay

	// tcp and transfers
	Algorithm  string `yaml:"algorithm,omitempty"` // newreno, cubic, bbr, vegas, or a name registered with package sim
	Window     int    `yaml:"window,omitempty"`    // segments
	Bytes      int64  `yaml:"bytes,omitempty"`     // to transfer; 0 is without end
	DelayedAck bool   `yaml:"delayed_ack,omitempty"`
	Stack      string `yaml:"stack,omitempty"` // classic or linux; empty is classic for newreno without ECN or Pacing, and else linux
	ECN        bool   `yaml:"ecn,omitempty"`
	Pacing     *bool  `yaml:"pacing,omitempty"` // nil is true on the linux stack; the classic stack never paces

	Proxies []Proxy `yaml:"proxies,omitempty"` // tcp; they make the stack linux

	// transfers
	PerSecond     float64      `yaml:"per_second,omitempty"`
	TransferBytes Distribution `yaml:"transfer_bytes,omitempty"` // in a file it is written as bytes

	// model and process
	Model     string             `yaml:"model,omitempty"`    // a name registered with package sim
	Sender    []string           `yaml:"sender,omitempty"`   // a program and its arguments
	Receiver  []string           `yaml:"receiver,omitempty"` // the same; without one, packets are only counted
	Dir       string             `yaml:"dir,omitempty"`      // where the programs run: by default the scenario file's folder
	Patience  Duration           `yaml:"patience,omitempty"` // the longest wait for a program's answer, in real time; 0 is 10 s
	Params    map[string]float64 `yaml:"params,omitempty"`
	TraceType string             `yaml:"trace_type,omitempty"` // the trace's type column
}

// A State of a Markov-modulated source sends Poisson traffic for an exponential time.
type State struct {
	Rate     Rate      `yaml:"rate"`
	MeanStay Duration  `yaml:"mean_stay"`
	Next     []float64 `yaml:"next,omitempty"` // a weight for each state; by default the others are equally likely
}

// A Distribution is a random size or period. A bare number in a file is a fixed one.
type Distribution struct {
	// Type is fixed (Value), uniform (Min, Max), exponential or geometric (Mean), pareto (Mean, Shape),
	// table (Values, Weights) or ip-mix. It is empty where the key is left out.
	Type    string    `yaml:"type"`
	Value   float64   `yaml:"value,omitempty"`
	Min     float64   `yaml:"min,omitempty"`
	Max     float64   `yaml:"max,omitempty"`
	Mean    float64   `yaml:"mean,omitempty"`
	Shape   float64   `yaml:"shape,omitempty"`
	Values  []float64 `yaml:"values,omitempty"`
	Weights []float64 `yaml:"weights,omitempty"`
}
