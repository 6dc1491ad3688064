// Package engine moves packets through a [Network]. It knows no scenario, orbit or protocol.
//
// # One packet
//
//  1. A host's timer runs out, and its endpoint calls Send (host.go).
//  2. The packet points to a forwarding entry: what its node does with packets for its destination (forward.go).
//     An entry that has expired asks the Network for the next hop. Where nodes have agents, it asks the agent for each packet (agent.go).
//  3. The entry's port drops the packet if its queue is full, or books it on its transmitter (port.go).
//     A port with a Discipline asks that instead (discipline.go).
//  4. The packet crosses the link (link.go). Every hop goes through the one function cross.
//  5. Its arrival at the next node is an event in a calendar (calendar.go), from which it goes on at step 2.
//  6. At its destination the other host hands it to its own endpoint, and notes it in the flow's account (account.go).
//
// # The order of events
//
// A change of the network comes first in its instant, and between two changes every link, rate and route stands.
// All other events have one total order, which moment defines (event.go). An event in the past ends the run with an error.
//
// # Shards
//
// Every node owns its state: its ports, its forwarding entries and its hosts. On a busy network the nodes are divided into
// regions (partition.go), and time into windows that are shorter than any link between two regions. So in one window no
// region can affect another, and shards handle the regions side by side (window.go). A region's events always happen in their
// total order, so no result depends on the regions or the shards. The division is reviewed as the run goes (sharding.go).
//
// The one shortcut is for a lone flow without answers (lone.go).
package engine
