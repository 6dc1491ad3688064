package scenarios

import (
	"slices"

	"github.com/skyhop/skyhop/scenarios/internal/form"
)

// A Proxy is a terminal that ends one of a TCP flow's connections, and opens the next.
type Proxy struct {
	At          string `yaml:"at"`
	Algorithm   string `yaml:"algorithm,omitempty"` // of the connection that it opens; empty is the flow's
	BufferBytes int64  `yaml:"buffer_bytes"`        // in a file it is written as buffer
}

const maxProxies = 8

var (
	proxyKeys = record{
		{"at", label, required, "the terminal's name"},
		{"algorithm", algorithmForm{algorithms}, optional, "the congestion control of the connection that it opens; by default the flow's"},
		{"buffer", byteCount, "4MB", "the most data that it holds, which includes what it has sent on until that is acknowledged"},
	}
	proxiesKey = key{
		"proxies", opaque{listOf(form.Either{Long: proxyKeys, Short: form.Refined{Form: label, Refine: bareProxy}}, maxProxies)}, optional,
		"the terminals that split the connection, in order: each a name, or {at: NAME, algorithm: bbr, buffer: 4MB}",
	}
)

func bareProxy(n *form.Node, name any) (any, error) {
	buffer, err := form.DefaultValue(proxyKeys[2], n.Place)
	return map[string]any{"at": name, "buffer": buffer}, err
}

func (c *checker) proxies(key string, f *Flow) {
	if len(f.Source.Proxies) == 0 {
		return
	}
	const onlyShortest = "need routes to themselves, which skyhop does not find under %s; leave one of the two out"
	list := key + ".source.proxies"
	switch r := &c.s.Routing; {
	case f.Source.Stack == "classic":
		c.clash(list, key+".source.stack", "need a TCP with a receive window, which the classic stack lacks; write stack: linux")
	case f.Engine == "devs":
		c.clash(list, key+".engine", "cannot run as DEVS models; leave out engine: devs")
	case r.Program != nil:
		c.clash(list, "routing.program", onlyShortest, "routing.program")
	case r.Metric == "load":
		c.clash(list, "routing.metric", onlyShortest, "routing.metric: load")
	case r.Paths > 1:
		c.clash(list, "routing.paths", onlyShortest, "routing.paths")
	}
	passed := []string{f.From, f.To}
	for i, p := range f.Source.Proxies {
		key := form.ItemKey(list, i)
		c.terminalName(key, p.At)
		c.check(key+".buffer", byteCount.within(f.Source.Size.Value, 1e12), &p.BufferBytes)
		if p.Algorithm != "" {
			c.name(key+".algorithm", p.Algorithm)
		}
		if slices.Contains(passed, p.At) {
			c.fail(key, "is %q, which is already an end or a proxy of this flow; for a proxy beside an end, add a terminal and a short cable to it", p.At)
		}
		if !slices.ContainsFunc(c.s.Terminals, func(t Terminal) bool { return t.Name == p.At && t.Gateway }) {
			c.fail(key, "is %q, but a terminal passes data on only if it has gateway: true", p.At)
		}
		passed = append(passed, p.At)
	}
}
