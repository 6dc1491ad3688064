package linkstate

import (
	"slices"

	"github.com/skyhop/skyhop/routing/agent"
	"github.com/skyhop/skyhop/traffic"
)

// The bodies of the protocol's packets.
type (
	hello           uint64 // a hash of the sender's database, or 0
	update          []*advertisement
	acknowledgement []*advertisement
	summaryRequest  int // the first origin that is wanted

	// A summary is a part of a router's database, as the sequence numbers of the origins from the first on.
	summary struct {
		first     int
		sequences []uint32
	}
)

// The sizes of OSPFv2's packets over IPv4, in bytes (RFC 2328, appendix A).
const (
	headerBytes      = 20 + 24
	helloBytes       = headerBytes + 20 + 4 // with one neighbour
	digestBytes      = 8                    // which OSPF does not have
	updateBytes      = headerBytes + 4      // and the advertisements
	descriptionBytes = headerBytes + 8      // and the headers of the advertisements
	lsaHeaderBytes   = 20
	routerLSABytes   = lsaHeaderBytes + 4 // and the links
	lsaLinkBytes     = 12
	mtuBytes         = 1500

	headersInPacket = (mtuBytes - descriptionBytes) / lsaHeaderBytes
)

// An advertisement says how one router's links differ from the plan. It never changes, so all routers share it.
type advertisement struct {
	origin   int
	sequence uint32
	links    []int  // neighbours that are not planned, in order
	missing  []int  // neighbours that do not answer although they are planned
	core     uint64 // a hash of what it says of links between relays
}

func (a *advertisement) bytes() int {
	return routerLSABytes + lsaLinkBytes*(len(a.links)+len(a.missing))
}

// claims reports whether the origin has a link to a node.
func (a *advertisement) claims(node int, plan *Graph) bool {
	return slices.Contains(a.links, node) || plan.has(a.origin, node) && !slices.Contains(a.missing, node)
}

// packets yields the update in as few as the MTU allows. An advertisement that is larger goes alone.
func (u update) packets(yield func(agent.Message) bool) {
	for len(u) > 0 {
		count, bytes := 1, updateBytes+u[0].bytes()
		for ; count < len(u) && bytes+u[count].bytes() <= mtuBytes; count++ {
			bytes += u[count].bytes()
		}
		if !yield(agent.Message{Type: "lsu", Bytes: min(bytes, traffic.MaxSize), Body: u[:count]}) {
			return
		}
		u = u[count:]
	}
}
