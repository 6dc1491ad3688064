package engine

import (
	"fmt"

	"github.com/skyhop/skyhop/internal/memory"
	"github.com/skyhop/skyhop/traffic"
)

// A packet is what stays in one place while its event moves from node to node.
type packet struct {
	direction  *direction
	number     int64  // among its sender's
	connection uint64 // see Waiting.Connection
	traffic.Packet

	// These are kept only for the trace and for agents.
	id    int64
	from  int32 // the node that it last left
	wired bool  // its last link is a cable
	body  any   // of a control packet

	framesAndHolds float64 // seconds of its event's queueing; it also fills two cache lines
}

// maxPackets keeps an overloaded network within a few gigabytes.
const maxPackets = 20_000_000

const overloadRemedy = "lower their rates, or shorten the queues"

// ErrOverload is what the flows have done when they reach maxPackets.
var ErrOverload = fmt.Errorf("have more packets queued or in flight at once than the limit of %d; %s", maxPackets, overloadRemedy)

// newPacket returns a packet with old contents.
func (s *shard) newPacket() *packet {
	if len(s.freePackets) == 0 {
		s.Fail(s.takeBlock())
	}
	last := len(s.freePackets) - 1
	p := s.freePackets[last]
	s.freePackets = s.freePackets[:last]
	if last >= 4 && s.calendar.regions > 1 {
		prefetchPacket(s.freePackets[last-4])
	}
	return p
}

// takeBlock makes more packets, and returns an error before they use up the memory.
func (s *shard) takeBlock() error {
	const (
		blockPackets, lookEvery = 512, 1 << 14 // packets
		// The Go runtime maps 64 MB at a time, and a list of waiting packets is copied when it grows.
		spareBytes, spareBytesPerPacket = 128 << 20, 96
	)
	block := memory.NextBlock[packet](s.madePackets, blockPackets)
	s.madePackets += len(block)
	for i := range block {
		s.freePackets = append(s.freePackets, &block[len(block)-1-i])
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	switch s.packets += len(block); {
	case s.packets > maxPackets:
		return ErrOverload
	case s.packets%lookEvery < len(block) && s.packets > 8*lookEvery && memory.Room() < spareBytes+spareBytesPerPacket*int64(s.packets):
		latest := max(s.now.at, s.windowEnd) // that any region may have reached
		return fmt.Errorf("out of memory at %.3g s, with about %d of the flows' packets queued or in flight; %s", latest, s.packets, overloadRemedy)
	}
	return nil
}
