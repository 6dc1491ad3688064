package process

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// A Controller stands in for a program that sets TCP's windows, by the line protocol of docs/guides/policies.md.
type Controller struct{ Dialogue }

// A Connection is a TCP sender at the end of a step.
type Connection struct {
	Flow              int
	Window, PacingBps float64 // segments; 0 where the stack chooses the pacing rate
	InFlight          int     // segments
	RTTS, MinRTTS     float64 // the first is the mean of the step; both are 0 before the handshake
	AcknowledgedBytes int64   // in the step, as are the rest
	Lost              int64   // segments
	Marked, Handover  bool
}

// An Order is the program's answer for one connection. The zero value leaves it to its algorithm.
type Order struct {
	Window    float64 // segments
	Hold      bool    // the algorithm must not change the window until the next step
	PacingBps float64 // while it is held; 0 is the stack's choice
}

// Start runs the program. It is killed if ctx ends, and the caller must call Close.
func (c *Controller) Start(ctx context.Context, command Command) error {
	return c.start(ctx, command, "skyhop congestion 1")
}

// Control tells the program of the connections, which are in the order of their flows, and returns an order for each.
func (c *Controller) Control(now float64, connections []Connection) ([]Order, error) {
	c.line("step", now)
	for _, s := range connections {
		c.line("connection", float64(s.Flow), s.Window, s.PacingBps, float64(s.InFlight), s.RTTS, s.MinRTTS,
			float64(s.AcknowledgedBytes), float64(s.Lost), flag(s.Marked), flag(s.Handover))
	}
	orders := make([]Order, len(connections))
	return orders, c.ask(func(words []string) error {
		hold := words[0] == "hold"
		if !hold && words[0] != "window" || len(words) != 3 && (!hold || len(words) != 4) {
			return errors.New(`a line must be "window FLOW SEGMENTS", "hold FLOW SEGMENTS [RATE]" or "end"`)
		}
		flow, err := wholeNumbers(words[1:2])
		if err != nil {
			return err
		}
		i, found := slices.BinarySearchFunc(connections, flow[0], func(s Connection, flow int) int { return s.Flow - flow })
		if !found {
			return fmt.Errorf("flow %d is not among the connections", flow[0])
		}
		var values [2]float64
		for k, word := range words[2:] {
			if values[k], err = strconv.ParseFloat(word, 64); err != nil || !(values[k] > 0) || math.IsInf(values[k], 1) {
				return fmt.Errorf("%.20q is not a finite number above 0", word)
			}
		}
		orders[i] = Order{values[0], hold, values[1]}
		return nil
	})
}
