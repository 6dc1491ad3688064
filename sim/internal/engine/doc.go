// Package engine moves packets through a [Network]. It knows no scenario, orbit or protocol.
//
// # One packet
//
//  1. A host's timer runs out, and its endpoint calls Send (host.go).
//  2. The packet points to a forwarding entry: what its node does with packets for its destination (forward.go).
//     An entry that has expired asks the Network for the next hop.
//  3. The entry's channel is one direction of that link, as the Network describes it (network.go).
//  4. The channel's port drops the packet if its queue is full, or books it on its transmitter (port.go).
//     A port with a Discipline asks that instead (discipline.go).
//  5. The packet is its own event. It enters the event queue for the time at which it reaches the next node, and goes
//     on from step 2. Where it can meet no other packet, it skips the queue (runahead.go).
//  6. At its destination the other host counts it, and hands it to its own endpoint.
//
// On a busy network a second engine, the backbone, takes the hops between the first and the last, on another core (split.go).
//
// # One instant
//
// Of all that happens at one time, a change of the network comes first. The rest comes in the order in which it was
// scheduled, as in ns-2, except that with fine delays the oldest of the packets goes first (ties.go).
// Between two changes every link, rate and route stands, and the engine may remember them.
package engine
