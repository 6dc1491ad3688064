package scenarios

import (
	"math"
	"slices"
	"strconv"

	"github.com/skyhop/skyhop/scenarios/internal/form"
)

// The keys of a flow.

var flowKeys = record{
	{"name", printableName, optional, "the flow's name in the results"},
	{"id", wholeNumber.within(0, math.MaxInt32), optional, "its flow id in the trace; by default its place in the list, from 0"},
	{"start", anyTime, "0s", "when the source starts"},
	{"start_jitter", anyTime, optional, "delays the start by a random time up to this long, drawn again in each replication"},
	{"stop", notZero{anyTime}, optional, "when the source stops; by default at the end of the run"},
	{"class", wholeNumber.within(0, maxClass), optional, "from 0 to 7: a priority queue or a store sends the highest first"},
	{"store", boolean, optional, "false keeps the flow out of routing.store, so that its packets go at once or are lost"},
	{"engine", oneOf("native", "devs"), "native", "devs runs the flow's two ends as DEVS models"},
	{"source", with(opaque{form.Defined{Form: sourceForm, Name: "source"}}, (*checker).source), required, "what it sends, such as {type: cbr, rate: 1Mbps, size: 1000}"},
	{"regulator", record{
		{"sigma", byteCount.within(1, 1e15), required, "the largest burst, in bytes"},
		{"rho", anyRate, required, "the sustained rate"},
	}, optional, "lets through at most sigma + rho × t in any time t"},
}

var flowEnd = with(label, (*checker).flowEnd)

var plainFlow = append(record{
	{"from", orShell{form.Either{Short: flowEnd, Long: shellEnd}}, required, "the name of the terminal that sends, a satellite's number, or {shell: 0} for each satellite of a shell"},
	{"to", oneOrAny{flowEnd}, required, "the name of the terminal that receives, or a satellite's number; for a stored flow, also a list of which any will do"},
}, flowKeys...)

var flowForm = form.Entry{Plain: plainFlow, Shorthands: []form.Shorthand{
	{Own: record{{"pairs", oneOf("all", "permutation", "gravity"), required, "flows among all terminals that are not gateways; gravity is all, weighted by their populations"}}, Rest: flowKeys},
	{Own: append(record{{"file", filePath, required, "a file of flows: a table, a traffic matrix or one of Hypatia's schedules"}}, flowDefaults()...)},
}}

func (c *checker) flowEnd(key, name string) {
	number, err := strconv.Atoi(name)
	switch _, isTerminal := c.terminalKeys[name]; {
	case isTerminal || c.s.Links.Contacts != nil || err != nil || strconv.Itoa(number) != name:
		c.terminalName(key, name)
	case c.s.Constellation.Repeaters:
		c.clash(key, "constellation.repeaters", "is satellite %d, but a repeater can neither send nor receive", number)
	default:
		c.satellite(key, number)
	}
}

func (c *checker) flow(key string, f *Flow) {
	if f.From == f.To {
		c.clash(key+".to", key+".from", "is %q, the same terminal that the flow is from", f.To)
	}
	c.span(key, f.Start, f.Stop)
	c.storing(key, f)
	c.proxies(key, f)
	if f.Stop != 0 && f.Start+f.StartJitter > f.Stop {
		c.clash(key+".start_jitter", key+".stop", "is %s, which could put the start after the stop, %s", show(f.StartJitter), show(f.Stop))
	}
	if f.Name != "" {
		c.unique(key, f.Name, "flow", c.flowKeys)
	}
	if f.Regulator != nil && sourceTypeNamed(f.Source.Type).pacing == selfPaced {
		c.clash(key+".regulator", key+".source.type", "works only behind a source of datagrams, but a %s source decides for itself when to send; leave the regulator out", f.Source.Type)
	}
	if f.Regulator != nil && float64(f.Regulator.Sigma) < c.largestPacket {
		c.clash(key+".regulator.sigma", key+".source.size", "is %d bytes, so a packet of %s bytes would never get through", f.Regulator.Sigma, show(c.largestPacket))
	}
	c.onOffSources += f.Source.Sources
	if c.onOffSources > maxSources {
		c.fail(key+".source.sources", "brings the ON/OFF sources of all flows to %d, but the limit is %d", c.onOffSources, maxSources)
	}
}

// flowDefaults returns the keys that may stand beside a flow's file: all of a flow's, and none required.
func flowDefaults() record {
	keys := slices.Clone(plainFlow)
	for i, k := range keys {
		if k.Default == required {
			keys[i].Default = optional
		}
		switch k.Name {
		case "source":
			keys[i].Form = anySourceKeys()
		case "from":
			keys[i].Form, keys[i].Help = flowEnd, "the name of the terminal that sends, or a satellite's number"
		}
	}
	return keys
}

// anySourceKeys returns the keys of every type of source, each once and optional.
func anySourceKeys() record {
	keys := record{{"type", oneOf(sourceVariant.Names()...), optional, "by default tcp for a row with bytes, and otherwise cbr"}}
	for _, t := range sourceTypes {
		for _, k := range t.keys {
			if !section(keys).Has(k.Name) {
				keys = append(keys, key{k.Name, k.Form, optional, k.Help})
			}
		}
	}
	return keys
}
