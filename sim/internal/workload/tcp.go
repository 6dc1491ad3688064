package workload

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/traffic"
	"github.com/skyhop/skyhop/traffic/tcp"
	"github.com/skyhop/skyhop/traffic/tcp/congestion"
)

var algorithms = map[string]tcp.Algorithm{"newreno": tcp.NewReno, "cubic": tcp.CUBIC, "bbr": tcp.BBR, "vegas": tcp.Vegas}

// The bytes that TCP and IP add to a segment.
const classicHeaderBytes, linuxHeaderBytes = 40, 52

// A tcpMaker makes the connections of one flow.
type tcpMaker struct {
	config     tcp.Config
	newControl func() congestion.Control // nil for a built-in algorithm
	overhead   int
}

func (b *Builder) newTCPMaker(flow int) (*tcpMaker, error) {
	f := &b.Scenario.Flows[flow]
	c := &f.Source
	m := &tcpMaker{overhead: classicHeaderBytes, config: tcp.Config{
		Size: int(c.Size.Value), Window: c.Window, DelayedAck: c.DelayedAck, ECN: c.ECN, Random: b.stream(flow), Unpaced: c.Pacing != nil && !*c.Pacing,
	}}
	if err := b.chooseAlgorithm(m, c.Algorithm, sourceKey(flow)); err != nil {
		return nil, err
	}
	if usesLinux(c) || m.newControl != nil {
		m.config.Stack, m.overhead = tcp.Linux, linuxHeaderBytes
	}
	if m.config.Size+m.overhead > traffic.MaxSize { // the limit on the key is that of the classic stack
		m.config.Size = traffic.MaxSize - m.overhead
	}
	return m, nil
}

// chooseAlgorithm gives a maker the one that the map at a key names.
func (b *Builder) chooseAlgorithm(m *tcpMaker, name, key string) error {
	algorithm, builtIn := algorithms[name]
	if m.config.Algorithm, m.newControl = algorithm, b.Algorithms[name]; builtIn || m.newControl != nil {
		return nil
	}
	known := slices.Concat(slices.Sorted(maps.Keys(algorithms)), slices.Sorted(maps.Keys(b.Algorithms)))
	if meant := input.Nearest(name, known); meant != "" {
		return b.Scenario.Errorf(key+".algorithm", "is %q, which is unknown; did you mean %q?", name, meant)
	}
	return b.Scenario.Errorf(key+".algorithm", "is %q, which is unknown; the algorithms are %s, and a Go program can register more", name, strings.Join(known, ", "))
}

// usesLinux takes either value of pacing to choose the linux stack, so that a comparison of the two values is not one of two stacks.
func usesLinux(c *scenarios.Source) bool {
	return c.Stack == "linux" || c.Stack == "" && (c.Algorithm != "newreno" || c.ECN || c.Pacing != nil || len(c.Proxies) > 0)
}

// configure describes one connection.
func (m *tcpMaker) configure(bytes int64, stop float64) tcp.Config {
	c := m.config
	c.Bytes, c.Stop = bytes, stop
	if m.newControl != nil {
		c.Control = m.newControl()
	}
	return c
}

// tcpEnds returns the two ends of a transfer.
func (b *Builder) tcpEnds(flow int) (Ends, error) {
	maker, err := b.newTCPMaker(flow)
	if err != nil {
		return Ends{}, err
	}
	f := &b.Scenario.Flows[flow]
	config := maker.configure(f.Source.Bytes, float64(f.Stop))
	var steered *Steered
	if IsSteered(b.Scenario, flow) {
		if config.Stack != tcp.Linux {
			return Ends{}, b.Scenario.Errorf(sourceKey(flow), "is on the classic stack, whose window congestion.program cannot set; "+
				"give it stack: linux, or leave it out of congestion.flows")
		}
		steered = steer(&config)
	}
	sender, receiver := tcp.NewSender(config), tcp.NewReceiver(config)
	pair := Ends{
		Steered: steered,
		Sender:  sender, Receiver: receiver, SenderType: "tcp", ReceiverType: "ack",
		Delivered: receiver.Delivered, Overhead: maker.overhead, TCP: &Transfer{Sender: sender, receiver: receiver},
	}
	if pair.TCP.Proxies, err = b.proxies(flow, maker, config); err != nil {
		return Ends{}, err
	}
	if b.Curves(flow) {
		pair.Sender = pair.TCP
	}
	return b.underEngine(flow, pair)
}

// MetReordering reports whether the flow is classic TCP that has retransmitted,
// and has had a segment overtaken so far that the sender may have taken it for lost.
func (e *Ends) MetReordering() bool {
	switch {
	case e.TCP != nil:
		return metReordering(e.TCP.Sender, e.TCP.receiver)
	case e.Transfers != nil:
		return e.Transfers.metReordering()
	}
	return false
}

func metReordering(s *tcp.Sender, r *tcp.Receiver) bool {
	return r.Overtaken() && s.Stats().Retransmissions > 0
}

// A TCPSample is a sim.TCPSample.
type TCPSample struct{ Seconds, WindowSegments, RoundTripMs float64 }

// A Transfer is a TCP sender. As an endpoint it also notes its state after each acknowledgement, and thins the notes whenever there are too many.
type Transfer struct {
	*tcp.Sender
	Proxies  []Proxy
	receiver *tcp.Receiver
	samples  []TCPSample
	notedAt  float64 // seconds
	thinned  bool
}

const (
	tcpBins       = 1 << 10
	maxTCPSamples = 8 * tcpBins
)

// Receive takes an acknowledgement.
func (r *Transfer) Receive(h traffic.Host, ack traffic.Packet) {
	r.Sender.Receive(h, ack)
	r.note(h.Now(), r.Window())
}

// Timeout takes the timer. It mostly sends a paced segment, which is no news.
func (r *Transfer) Timeout(h traffic.Host) {
	now, window := h.Now(), r.Window()
	if r.Sender.Timeout(h); r.Window() != window {
		r.note(math.Nextafter(now, 0), window) // so that the fall is drawn as a step
	} else if now <= r.notedAt+r.RoundTrip() {
		return
	}
	r.note(now, r.Window())
}

func (r *Transfer) note(now, window float64) {
	if r.RoundTrip() == 0 { // the SYN has no answer yet
		return
	}
	if len(r.samples) == maxTCPSamples {
		r.samples, r.thinned = extremes(r.samples), true
	}
	r.notedAt = max(now, r.notedAt)
	r.samples = append(r.samples, TCPSample{r.notedAt, window, 1000 * r.RoundTrip()})
}

// Curve returns the notes, in time order.
func (r *Transfer) Curve() []TCPSample {
	if r.thinned { // the end is then denser than the rest
		return extremes(r.samples)
	}
	return r.samples
}

// extremes cuts the time into tcpBins, and keeps of each the samples with the least and the greatest window
// and round trip. So no tooth of the saw is lost, as it would be among every nth sample.
func extremes(samples []TCPSample) []TCPSample {
	byTime := func(a, b TCPSample) int { return cmp.Compare(a.Seconds, b.Seconds) }

	first, last := samples[0], samples[len(samples)-1]
	width := (last.Seconds - first.Seconds) / tcpBins
	kept := []TCPSample{first}
	for len(samples) > 0 {
		n, four := 1, [...]TCPSample{samples[0], samples[0], samples[0], samples[0]}
		for ; n < len(samples) && samples[n].Seconds <= samples[0].Seconds+width; n++ {
			if s := samples[n]; s.WindowSegments < four[0].WindowSegments {
				four[0] = s
			} else if s.WindowSegments > four[1].WindowSegments {
				four[1] = s
			}
			if s := samples[n]; s.RoundTripMs < four[2].RoundTripMs {
				four[2] = s
			} else if s.RoundTripMs > four[3].RoundTripMs {
				four[3] = s
			}
		}
		slices.SortStableFunc(four[:], byTime)
		kept, samples = append(kept, four[:]...), samples[n:]
	}
	return slices.Compact(append(kept, last))
}
