package process

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/skyhop/skyhop/sim/internal/steps"
)

// A peer is a program that skyhop has started, or the one that has started skyhop.
type peer interface {
	exchange(message []byte, read func() error) error
	readLine() (string, error)
	finish(lastWords []byte) error
	abort()
	explain(fault error) error
}

// A Dialogue is the steps of a run, as a program that steers it is told of them. The program answers each with some lines and "end".
// Routing, handover and congestion control have one each, and differ only in their lines.
type Dialogue struct {
	// Flows, unless nil, returns what has become of each flow's packets since time 0. It is told at every step.
	Flows func() []Flow

	peer     peer
	greeting string // each side's first line, whose number is the protocol's version
	greeted  bool
	message  []byte
	told     []Flow
}

// A Flow is the counts of one flow's packets, without its answers.
type Flow struct {
	Sent int64
	steps.Counts
}

// maxAnswerLines keeps a program that never ends its answer within some hundred megabytes.
const maxAnswerLines = 10_000_000

// start runs a program. It is killed if ctx ends, and the caller must call Close.
func (d *Dialogue) start(ctx context.Context, command Command, greeting string) (err error) {
	if d.greeting = greeting; command.Args[0] == Caller {
		d.peer, err = call(ctx, command)
	} else {
		d.peer, err = launch(ctx, command)
	}
	return err
}

// line adds one to the next message.
func (d *Dialogue) line(word string, numbers ...float64) {
	d.message = append(d.message, word...)
	for _, x := range numbers {
		d.message = appendNumber(d.message, x)
	}
	d.message = append(d.message, '\n')
}

func (d *Dialogue) addFlows() {
	if d.Flows == nil {
		return
	}
	flows := d.Flows()
	if d.told == nil {
		d.told = make([]Flow, len(flows))
	}
	for i, f := range flows {
		c := f.Minus(d.told[i].Counts)
		d.line("flow", float64(i), float64(f.Sent-d.told[i].Sent), float64(c.Received), float64(c.Lost), float64(c.PayloadBytes), c.DelayS/float64(max(1, c.Received)))
	}
	d.told = flows
}

// ask ends the message, sends it, and has take read each line of the answer.
func (d *Dialogue) ask(take func(words []string) error) error {
	d.addFlows()
	d.line("end")
	err := d.greet()
	if err == nil {
		err = d.peer.exchange(d.message, func() error { return d.readAnswer(take) })
	}
	if d.message = d.message[:0]; err != nil {
		d.peer.abort()
		return d.peer.explain(err)
	}
	return nil
}

func (d *Dialogue) greet() error {
	if d.greeted {
		return nil
	}
	d.greeted = true
	return greet(d.peer, d.greeting)
}

func greet(p peer, greeting string) error {
	return p.exchange([]byte(greeting+"\n"), func() error {
		line, err := p.readLine()
		if err != nil {
			return err
		}
		return checkGreeting(line, greeting)
	})
}

func (d *Dialogue) readAnswer(take func(words []string) error) error {
	for range maxAnswerLines {
		line, err := d.peer.readLine()
		if err != nil {
			return err
		}
		switch words := strings.Fields(line); {
		case len(words) == 0:
		case len(words) == 1 && words[0] == "end":
			return nil
		default:
			if err := take(words); err != nil {
				return fmt.Errorf("printed %.80q, but %w", line, err)
			}
		}
	}
	return fmt.Errorf(`printed %d lines without an "end" line`, maxAnswerLines)
}

// Close tells the program how the last step ended, at the given time. It then ends the program, and says if that did not end well.
func (d *Dialogue) Close(now float64, aborted bool) error {
	if aborted {
		d.peer.abort()
		return nil
	}
	if d.greeted && d.Flows != nil {
		d.line("finish", now)
		d.addFlows()
	}
	if err := d.peer.finish(d.message); err != nil {
		return d.peer.explain(err)
	}
	return nil
}

// wholeNumbers reads those of nodes, demands or flows.
func wholeNumbers(words []string) ([]int, error) {
	numbers := make([]int, len(words))
	for i, word := range words {
		n, err := strconv.Atoi(word)
		if err != nil || n < 0 {
			return nil, fmt.Errorf("%.20q is not the number of a node, a demand or a flow", word)
		}
		numbers[i] = n
	}
	return numbers, nil
}

func flag(is bool) float64 {
	if is {
		return 1
	}
	return 0
}
