// Package process runs a DEVS model in another program, which speaks the line protocol of docs/guides/your-own-protocols.md.
package process

import (
	"context"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/skyhop/skyhop/devs"
	"github.com/skyhop/skyhop/traffic"
)

// A Command says how to run a program.
type Command struct {
	Args     []string // the program and its arguments, which no shell sees
	Dir      string
	Patience time.Duration // the longest wait for an answer
}

// Find says why the program could not be started, as far as can be told without trying.
// A bare name is looked for on the PATH, and a relative path starts from Dir.
func (c Command) Find() (err error) {
	path := c.Args[0]
	if path == Caller {
		_, _, err = callersAddress()
		return err
	}
	if filepath.Base(path) != path && !filepath.IsAbs(path) {
		if path, err = filepath.Abs(filepath.Join(c.Dir, path)); err != nil {
			return err
		}
	}
	_, err = exec.LookPath(path)
	return err
}

// A Model is the atomic model that stands in for a program.
type Model struct {
	in      devs.In[traffic.Packet]
	out     devs.Out[traffic.Packet]
	program *program
	message []byte
	reply   reply
	err     error
}

// Start runs a program and takes it to its first time advance. The error is for a program that cannot be run at all;
// whatever goes wrong later comes out of Err and TimeAdvance. The program is killed if ctx ends, and the caller must call Close.
func Start(ctx context.Context, command Command, settings Settings) (*Model, error) {
	p, err := launch(ctx, command)
	if err != nil {
		return nil, err
	}
	m := &Model{program: p}
	m.err = greet(p, greeting)
	m.ask(appendStart(nil, settings), settings.Start, false)
	return m, nil
}

func (m *Model) ask(message []byte, now float64, imminent bool) {
	m.message = message
	if m.err == nil {
		m.err = m.program.exchange(message, func() error { return m.reply.read(m.program.readLine, now, imminent) })
	}
}

// Err returns the program's fault, if it has had one.
func (m *Model) Err() error { return m.err }

// Ports returns the ports for packets from and to the network.
func (m *Model) Ports() []devs.Port { return []devs.Port{&m.in, &m.out} }

// TimeAdvance returns the time that the program last gave.
func (m *Model) TimeAdvance() devs.Advance {
	if m.err != nil {
		return devs.Fail(m.err)
	}
	return devs.At(m.reply.next)
}

// Output has the program give its output and make its internal transition, in one exchange.
func (m *Model) Output() {
	m.ask(appendInternal(m.message[:0], m.reply.next), m.reply.next, true)
	if m.err != nil {
		return
	}
	for _, p := range m.reply.packets {
		m.out.Put(p)
	}
}

// Internal does nothing that Output has not done.
func (m *Model) Internal(float64) {}

// External hands the program each packet that has arrived.
func (m *Model) External(now, _ float64) {
	for _, p := range m.in.Values() {
		m.ask(appendExternal(m.message[:0], now, p), now, false)
	}
}

// Close closes the program's input and waits for it to exit, which it must do quietly and with status 0.
// After Close or Abort, neither the program nor any that it started is running.
func (m *Model) Close() error { return m.program.finish(nil) }

// Abort kills the program.
func (m *Model) Abort() { m.program.abort() }

// Explain adds the end of the program's standard error to a fault of its own. It aborts the program to get it.
func (m *Model) Explain(fault error) error {
	m.Abort()
	return m.program.explain(fault)
}
