package scenarios

import (
	"cmp"

	"github.com/skyhop/skyhop/scenarios/internal/form"
)

// A Protocol is a routing protocol that runs at every node.
type Protocol struct {
	Type       string   `yaml:"type"` // link-state
	Hello      Duration `yaml:"hello"`
	Dead       Duration `yaml:"dead,omitempty"` // 0 is four times Hello
	SPFDelay   Duration `yaml:"spf_delay"`
	Retransmit Duration `yaml:"retransmit"`
	Detect     string   `yaml:"detect"`            // hello or signal
	Planned    bool     `yaml:"planned,omitempty"` // the nodes know which links the orbits will give
}

// DeadInterval returns Dead, or its default.
func (p *Protocol) DeadInterval() Duration { return cmp.Or(p.Dead, 4*p.Hello) }

var (
	protocolTimer = duration.within(0.001, maxTime)

	protocolForm = with(typeOrMap(form.Variant{{Name: "link-state", Keys: record{
		{"hello", protocolTimer, "1s", "the time between a node's hellos"},
		{"dead", notZero{protocolTimer}, optional, "the time without a hello after which a neighbour is given up; by default four times hello"},
		{"spf_delay", anyTime, "50ms", "the time from news of a change until a node computes its new routes"},
		{"retransmit", protocolTimer, "1s", "the least wait before an advertisement that has not been acknowledged is sent again"},
		{"detect", oneOf("hello", "signal"), "hello", "how a node learns that a link is lost: after the dead interval, or at once"},
		{"planned", boolean, optional, "whether the nodes know the links that the orbits will give, and flood only surprises"},
	}}}), (*checker).protocol)
)

func (c *checker) protocol(key string, p Protocol) {
	const bothChoose = "and %s both choose the routes; leave one out"
	switch r := &c.s.Routing; {
	case p.DeadInterval() <= p.Hello:
		c.clash(key+".dead", key+".hello", "is %s, but must be longer than hello, %s", show(p.Dead), show(p.Hello))
	case r.Program != nil:
		c.clash(key, "routing.program", bothChoose, "program")
	case r.Metric == "load":
		c.clash(key, "routing.metric", bothChoose, "metric: load")
	case r.Paths > 1:
		c.clash(key, "routing.paths", bothChoose, "paths")
	case r.Store != nil:
		c.clash(key, "routing.store", bothChoose, "store")
	case r.Lag > 0:
		c.clash(key, "routing.lag", "and lag both say how soon the nodes learn of a failure; leave one out")
	case c.s.Constellation.Repeaters:
		c.clash(key, "constellation.repeaters", "needs satellites that can route, but they are repeaters")
	}
}
