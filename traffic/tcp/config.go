package tcp

import (
	"errors"
	"fmt"

	"github.com/skyhop/skyhop/random"
	"github.com/skyhop/skyhop/traffic"
	"github.com/skyhop/skyhop/traffic/tcp/congestion"
	"github.com/skyhop/skyhop/traffic/tcp/internal/classic"
	"github.com/skyhop/skyhop/traffic/tcp/internal/linux"
)

// An Algorithm is a way of controlling congestion.
type Algorithm uint8

// The algorithms. BBR and Vegas need the Linux stack.
const (
	NewReno Algorithm = iota
	CUBIC
	BBR
	Vegas
)

// A Stack is all of TCP but its congestion control: how it acknowledges, finds losses and recovers from them.
type Stack uint8

// The stacks.
const (
	Classic Stack = iota // ns-2's, with headers of 40 bytes
	Linux                // SACK, RACK-TLP, proportional rate reduction, pacing and ECN, with headers of 52 bytes
)

// A Config describes a transfer. Both ends take the same one.
type Config struct {
	Algorithm  Algorithm
	Size       int     // payload of a full segment, in bytes; at least 1
	Window     int     // the most segments outstanding; 0 is no limit
	Bytes      int64   // to transfer; 0 is without end
	Stop       float64 // no new data is sent from this time on, in seconds; 0 is never
	DelayedAck bool    // acknowledge every second segment, or after 100 ms (Classic) or 40 ms (Linux)

	Stack Stack
	ECN   bool // ask queues for marks instead of drops; needs the Linux stack
	// Unpaced has the Linux stack send all that its window allows at once, as Linux does without the fq queue discipline.
	// An algorithm that sets its own pacing rate, such as BBR, is paced all the same. The classic stack never paces.
	Unpaced bool
	// Control, unless nil, takes the place of Algorithm. It needs the Linux stack, and serves one transfer only.
	Control congestion.Control
	// Random is what BBR draws from. Transfers of one run may share it.
	Random *random.Stream
}

func (c Config) check() error {
	header := classic.HeaderBytes
	if c.Stack == Linux {
		header = linux.HeaderBytes
	}
	switch {
	case c.Stack > Linux:
		return fmt.Errorf("there is no TCP stack %d", c.Stack)
	case c.Algorithm > Vegas:
		return fmt.Errorf("there is no TCP algorithm %d", c.Algorithm)
	case c.Stack == Classic && c.ECN:
		return errors.New("ECN needs the linux stack")
	case c.Stack == Classic && c.onLinux():
		return errors.New("the classic stack has only NewReno and CUBIC; other algorithms need the linux stack")
	case c.Algorithm == BBR && c.Control == nil && c.Random == nil:
		return errors.New("BBR needs a random stream")
	case c.Size < 1 || c.Size > traffic.MaxSize-header:
		return fmt.Errorf("a segment's size is from 1 to %d bytes on this stack, not %d", traffic.MaxSize-header, c.Size)
	case c.Window < 0 || c.Bytes < 0 || !(c.Stop >= 0):
		return fmt.Errorf("a transfer's window, bytes and stop are 0 or more, not %d, %d and %v", c.Window, c.Bytes, c.Stop)
	}
	return nil
}

func (c Config) onLinux() bool {
	return c.Stack == Linux || c.Algorithm == BBR || c.Algorithm == Vegas || c.ECN || c.Control != nil
}

// NewControl returns Control, or else a new one of the Algorithm for the Linux stack.
func (c Config) NewControl() congestion.Control {
	switch {
	case c.Control != nil:
		return c.Control
	case c.Algorithm == CUBIC:
		return congestion.CUBIC()
	case c.Algorithm == BBR:
		return congestion.BBR(c.Random)
	case c.Algorithm == Vegas:
		return congestion.Vegas()
	}
	return congestion.NewReno()
}

func (c Config) linux() linux.Config {
	return linux.Config{Size: c.Size, Window: c.Window, Bytes: c.Bytes, Stop: c.Stop, DelayedAck: c.DelayedAck, ECN: c.ECN, Unpaced: c.Unpaced}
}

func (c Config) classic() classic.Config {
	config := classic.Config{Size: c.Size, Window: c.Window, Bytes: c.Bytes, Stop: c.Stop, DelayedAck: c.DelayedAck}
	if c.Algorithm == CUBIC {
		config.Algorithm = classic.CUBIC
	}
	return config
}
