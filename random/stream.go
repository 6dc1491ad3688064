// Package random provides reproducible random streams and the distributions drawn from them.
package random

import (
	"crypto/sha256"
	"encoding/binary"
)

// The moduli and multipliers of MRG32k3a.
const (
	m1, a12, a13 = 1<<32 - 209, 1403580, 810728
	m2, a21, a23 = 1<<32 - 22853, 527612, 1370589
)

// A Stream is L'Ecuyer's MRG32k3a, which ns-2 also uses: two recurrences of order 3, with a period near 2¹⁹¹.
// It is not safe for concurrent use.
type Stream struct {
	x, y [3]uint64 // oldest first
}

// A Key names a stream. Streams with different keys are independent, so a draw from one never shifts another.
type Key struct {
	Seed        uint64
	Replication int
	Purpose     Purpose
	Index       int // which flow, link or model
}

// A Purpose is what a stream is for.
type Purpose int

// The values are hashed into each stream, so changing one would change every result.
const (
	Traffic Purpose = iota
	LinkLoss
	Failure
	Permutation
	Model
	StartJitter
	Access // a terminal's turns on its uplink
	Queue
	Slot  // what a terminal draws for a slot, a handover or its frames
	Agent // the code at a node
)

// NewStream returns the stream whose state is a hash of the key.
func NewStream(key Key) *Stream {
	var text [32]byte
	for i, field := range []uint64{key.Seed, uint64(key.Replication), uint64(key.Purpose), uint64(key.Index)} {
		binary.LittleEndian.PutUint64(text[8*i:], field)
	}
	hash := sha256.Sum256(text[:])
	var s Stream
	for i := range 3 {
		s.x[i] = 1 + uint64(binary.LittleEndian.Uint32(hash[4*i:]))%(m1-1)
		s.y[i] = 1 + uint64(binary.LittleEndian.Uint32(hash[12+4*i:]))%(m2-1)
	}
	return &s
}

// NS2Stream returns the stream that ns-2 draws from after "ns-random seed". ns-2 takes seeds from 1 to 2³¹ − 1.
// Streams with small seeds are correlated with each other.
func NS2Stream(seed uint32) *Stream {
	x, y := uint64(seed)%m1, uint64(seed)%m2
	return &Stream{x: [3]uint64{x, x, x}, y: [3]uint64{y, y, y}}
}

// Float64 returns a value uniform on (0, 1), in steps of about 2⁻³².
func (s *Stream) Float64() float64 {
	x := (a12*s.x[1] + a13*(m1-s.x[0])) % m1
	y := (a21*s.y[2] + a23*(m2-s.y[0])) % m2
	s.x = [3]uint64{s.x[1], s.x[2], x}
	s.y = [3]uint64{s.y[1], s.y[2], y}
	if x <= y {
		x += m1
	}
	return float64(int64(x-y)) * (1.0 / (m1 + 1))
}

// IntN returns an integer uniform on [0, n), for n far below 2³².
func (s *Stream) IntN(n int) int {
	return int(s.Float64() * float64(n))
}
