package scenarios

import (
	"reflect"
	"slices"

	"github.com/skyhop/skyhop/internal/units"
	"github.com/skyhop/skyhop/scenarios/internal/form"
)

// The keys that tcp and transfers share.

var algorithms = oneOf("newreno", "cubic", "bbr", "vegas")

var tcpKeys = record{
	{"algorithm", algorithmForm{algorithms}, "newreno", "the congestion control: newreno, cubic, bbr, vegas, or one that a Go program has registered"},
	{"stack", oneOf("classic", "linux"), optional, "classic (ns-2's TCP) or linux; the default is classic for newreno without ecn, pacing or proxies, and linux otherwise"},
	{"size", with(fixed(byteCount), (*checker).segmentSize), "1460", "the payload of a segment; the header adds 40 bytes, or 52 on the linux stack"},
	{"window", wholeNumber.within(1, maxWindow), "1000000", "the largest number of segments that may be unacknowledged at once"},
	{"delayed_ack", boolean, "false", "whether the receiver acknowledges every second segment"},
	{"ecn", boolean, optional, "whether queues may mark the flow's packets instead of dropping them (explicit congestion notification)"},
	{"pacing", boolean, optional, "true, the linux stack's default, spaces segments as Linux does with fq; false sends as Linux does without fq"},
}

var (
	transferSize = quantity[float64]("a number of bytes", units.Bytes).within(1, 1e15)
	transferForm = distribution(transferSize, transferSize, distributionsOf("size", transferSize, transferSize))
)

// An algorithmForm takes any name, since a Go program may register it. The schema lists the built-in ones.
type algorithmForm struct{ form.Choice }

func (algorithmForm) Read(n *form.Node) (any, error) { return text.Read(n) }

// tcpHeader is the bytes that TCP and IP add to a segment, without options.
const tcpHeader = 40

func (c *checker) segmentSize(key string, size *Distribution) {
	if size.Type != "fixed" {
		c.fail(key, "must be one number, since TCP's segments all have the same size")
	}
	c.check(key, number.within(1, maxPacketSize-tcpHeader), &size.Value)
	c.check(key, sizeForm, size)
}

func (c *checker) tcp(key string, s *Source) {
	c.name(key+".algorithm", s.Algorithm)
	switch {
	case s.Stack == "classic" && !slices.Contains(algorithms[:2], s.Algorithm):
		c.clash(key+".stack", key+".algorithm", "is classic, which has only newreno and cubic; write stack: linux to use %s", s.Algorithm)
	case s.Type == "tcp" && !reflect.ValueOf(s.TransferBytes).IsZero(), s.Type == "transfers" && s.Bytes != 0:
		c.fail(key+".bytes", "is in the field of the other type: Bytes is for tcp, and TransferBytes for transfers")
	case s.Stack == "classic" && s.ECN:
		c.clash(key+".stack", key+".ecn", "is classic, which has no ECN; write stack: linux")
	case s.Stack == "classic" && s.Pacing != nil && *s.Pacing:
		c.clash(key+".stack", key+".pacing", "is classic, which has no pacing; write stack: linux")
	}
}

func (c *checker) transfers(key string, s *Source) {
	c.tcp(key, s)
	c.check(key+".bytes", transferForm, &s.TransferBytes)
	c.periodCount(key+".per_second", Duration(1/s.PerSecond))
}
