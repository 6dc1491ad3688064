package scenarios

import (
	"maps"
	"math"
	"os"
	"reflect"
	"slices"

	"github.com/skyhop/skyhop/scenarios/internal/form"
)

// The keys of a flow's source, by its type.

var (
	meanRate   = key{"rate", anyRate, required, "the mean rate, such as 1Mbps"}
	peakRate   = key{"rate", anyRate, required, "the rate while ON, such as 1Mbps"}
	lineRate   = key{"rate", anyRate, required, "the rate of the line that it loads, such as 100Mbps"}
	packetSize = key{"size", form.Defined{Form: sizeForm, Name: "size"}, required, "the bytes in a packet: a number or a distribution"}
	meanOn     = key{"mean_on", meanPeriod, required, "the mean ON period, such as 500ms"}
	meanOff    = key{"mean_off", meanPeriod, required, "the mean OFF period, such as 500ms"}
	lineLoad   = key{"load", share.within(minLoad, 1), required, "the share of the line's rate that it offers, such as 0.3"}

	meanPeriod = with(duration.positive(maxTime), (*checker).periodCount)

	modelKeys = record{
		{"rate", notZero{anyRate}, optional, "a rate, handed to the model"},
		{"size", with(fixed(byteCount), (*checker).modelSize), optional, "a packet size, handed to the model"},
		{"params", with(namedNumbers{}, (*checker).params), optional, "named numbers, handed to the model"},
		{"trace_type", with(text, (*checker).word), optional, "the word in the trace's type column"},
	}
)

// A sourceType is all that a scenario knows of one type of source.
type sourceType struct {
	name   string
	pacing pacing
	rule   func(c *checker, key string, s *Source) // among several of its keys, or nil
	keys   record
}

type pacing int

const (
	datagrams pacing = iota // a regulator may stand behind it
	selfPaced
)

var sourceTypes = []sourceType{
	{"cbr", datagrams, (*checker).cbr, record{{"rate", anyRate, optional, meanRate.Help}, packetSize,
		{"interval", notZero{meanPeriod}, optional, "the time between packets, in place of rate"}}},
	{"pareto", datagrams, (*checker).packets, record{peakRate, packetSize, meanOn, meanOff,
		{"shape", paretoShape("period"), required, "the Pareto shape of both periods, above 1"}}},
	{"exponential", datagrams, (*checker).packets, record{peakRate, packetSize, meanOn, meanOff}},
	{"self-similar", datagrams, (*checker).selfSimilar, record{
		{"sources", wholeNumber.within(1, maxSources), required, "the number of ON/OFF sources"},
		lineRate,
		{"load", with(share, (*checker).partialLoad), required, lineLoad.Help},
		packetSize,
		{"hurst", notZero{number.within(0.5, 0.999)}, optional, "the Hurst parameter H; it sets both shapes to 3 − 2H"},
		{"shape_on", notZero{paretoShape("period")}, optional, "the Pareto shape of ON periods, in place of hurst"},
		{"shape_off", notZero{paretoShape("period")}, optional, "the Pareto shape of OFF periods, in place of hurst"},
	}},
	{"poisson", datagrams, (*checker).packets, record{meanRate, packetSize}},
	{"bernoulli", datagrams, (*checker).packets, record{lineRate, packetSize, lineLoad}},
	{"mmp", datagrams, (*checker).states, record{packetSize, {"states", listOf(record{
		{"rate", rate, required, "the mean rate in this state, which may be 0"},
		{"mean_stay", meanPeriod, required, "the mean time in this state"},
		{"next", listOf(number, maxStates), optional, "a weight for each state that may follow; by default the others are equally likely"},
	}, maxStates), required, "a list of states such as {rate: 1Mbps, mean_stay: 2s}"}}},
	{"on-off", datagrams, (*checker).packets, record{peakRate, packetSize,
		{"on_period", form.Defined{Form: periodForm, Name: "period"}, required, "the ON period: a time or a distribution"},
		{"off_period", form.Defined{Form: periodForm, Name: "period"}, required, "the OFF period: a time or a distribution"}}},
	{"replay", datagrams, nil, record{{"file", existingFile, required, "a pcap or pcapng file, or a table of times and sizes as skyhop traffic writes it"}}},
	{"messages", datagrams, nil, record{
		{"interval", meanPeriod, required, "the time between messages"},
		{"size", with(fixed(opaque{transferSize}), (*checker).messageSize), required, "the bytes in a message, such as 100MB"},
	}},
	{"tcp", selfPaced, (*checker).tcp, append(slices.Clip(tcpKeys), key{"bytes", notZero{byteCount.within(0, 1e15)}, optional, "the size of the transfer; by default it has no end"}, proxiesKey)},
	{"transfers", selfPaced, (*checker).transfers, append(record{
		{"per_second", number.positive(1e9), required, "the mean number of new connections in a second"},
		{"bytes", opaque{transferForm}, required, "the size of each: a number or a distribution"},
	}, tcpKeys...)},
	{"ping", selfPaced, nil, record{
		{"interval", meanPeriod, "1s", "the time between pings"},
		{"size", with(fixed(byteCount), (*checker).modelSize), "64", "the bytes in a ping, and in its answer"},
	}},
	{"model", selfPaced, nil, append(record{{"model", with(text, (*checker).name), required, "the name under which a Go program registered the model"}}, modelKeys...)},
	{"process", selfPaced, (*checker).process, append(record{
		{"sender", listOf(text, maxValues), required, "a program and its arguments, such as [python3, sender.py]"},
		{"receiver", listOf(text, maxValues), optional, "a program and its arguments; without one, packets are only counted"},
		{"dir", with(filePath, (*checker).folder), optional, "where the programs run; by default the scenario file's folder"},
		{"patience", notZero{duration.within(0.001, maxTime)}, optional, "the longest wait for a program's answer, in real time; by default 10s"},
	}, modelKeys...)},
}

func sourceTypeNamed(name string) sourceType {
	return sourceTypes[slices.IndexFunc(sourceTypes, func(t sourceType) bool { return t.name == name })]
}

var sourceVariant = func() (v form.Variant) {
	for _, t := range sourceTypes {
		v = append(v, form.VariantType{Name: t.name, Keys: t.keys})
	}
	return v
}()

var sourceForm = form.Refined{Form: sourceVariant, Refine: func(n *form.Node, value any) (any, error) {
	source := value.(map[string]any)
	if source["type"] == "cbr" && source["rate"] == nil && source["interval"] == nil {
		return nil, n.ErrorBelow("rate", "is missing: %s; or give an interval", meanRate.Help)
	}
	if sender := n.Given("sender"); sender != nil && source["dir"] == nil {
		source["dir"] = sender.Dir
	}
	return source, nil
}}

// source checks a run of equal sources once: the many flows of a {pairs: ...} have one, which may be long to check.
func (c *checker) source(key string, s *Source) {
	if reflect.DeepEqual(s, c.lastSource) {
		return
	}
	c.lastSource, c.largestPacket = s, s.Size.largest()
	c.check(key, sourceVariant, s)
	if c.err == nil && sourceTypeNamed(s.Type).rule != nil {
		sourceTypeNamed(s.Type).rule(c, key, s)
	}
}

func (c *checker) packets(key string, s *Source) { c.packetCount(key+".rate", s.Rate, &s.Size) }

func (c *checker) cbr(key string, s *Source) {
	switch {
	case s.Rate != 0 && s.Interval != 0:
		c.clash(key+".interval", key+".rate", "and rate both say how often packets are sent; leave one out, or set it to null")
	case s.Interval == 0:
		c.check(key+".rate", anyRate, &s.Rate)
	case s.Interval != 0 && s.Size.Type != "fixed":
		c.clash(key+".size", key+".interval", "must be one number, not a distribution, when the source has an interval")
	}
	c.packets(key, s)
}

func (c *checker) packetCount(key string, r Rate, size *Distribution) {
	if n := float64(c.s.Duration) * float64(r) / (8 * size.typical()); n > maxSteps {
		c.clash(key, "duration", "is %s, which is %.2g packets in this run, but the limit for one source is %g", show(r), n, maxSteps)
	}
}

func (c *checker) periodCount(key string, mean Duration) {
	if n := float64(c.s.Duration / mean); n > maxSteps {
		c.clash(key, "duration", "is so short that %.2g periods fit in this run, but the limit for one source is %g", n, maxSteps)
	}
}

func (c *checker) partialLoad(key string, load float64) {
	if !(minLoad <= load && load < 1) {
		c.fail(key, "is %s, but must be a share of the line's rate, at least %s and below 1, such as 0.3", show(load), show(minLoad))
	}
}

func (c *checker) selfSimilar(key string, s *Source) {
	c.packets(key, s)
	switch {
	case s.Hurst != 0 && (s.ShapeOn != 0 || s.ShapeOff != 0):
		c.clash(key+".hurst", key+".shape_on", "sets both shapes, and so do shape_on and shape_off; give either hurst or those two")
	case s.Hurst == 0 && (s.ShapeOn == 0 || s.ShapeOff == 0):
		c.fail(key, "needs hurst, or both shape_on and shape_off")
	}
}

func (c *checker) modelSize(key string, size *Distribution) {
	if size.Type != "fixed" {
		c.fail(key, "must be one number; for a model, describe a distribution in params")
	}
	c.check(key, sizeForm, size)
}

func (c *checker) params(key string, params map[string]float64) {
	for _, name := range slices.Sorted(maps.Keys(params)) {
		c.word(key, name)
		if value := params[name]; math.IsNaN(value) || math.IsInf(value, 0) {
			c.fail(form.JoinKey(key, name), "is %s, but must be a finite number", show(value))
		}
	}
}

func (c *checker) process(key string, s *Source) {
	if len(s.Sender) == 0 || s.Sender[0] == "" {
		c.fail(key+".sender", "names no program; write it as [python3, sender.py]")
	}
	if len(s.Receiver) > 0 && s.Receiver[0] == "" {
		c.fail(key+".receiver", "names no program; write it as [python3, receiver.py]")
	}
}

func (c *checker) folder(key, path string) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		c.fail(key, "is %q, but there is no such folder", path)
	}
}
