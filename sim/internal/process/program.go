package process

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"sync/atomic"
	"time"
	"unicode"
)

// A program is another process, with its pipes and a watch on it.
type program struct {
	stdin  io.WriteCloser
	stdout *os.File
	lines  *bufio.Reader
	stderr tail

	turns  atomic.Int64 // odd while an answer is awaited
	kill   context.CancelCauseFunc
	killed context.Context // its cause says why
	gone   chan struct{}   // closed when the process and its children are gone; state and stderr may then be read
	state  *os.ProcessState
}

// drainTime is how long the pipes of a program that has exited are read, if something else holds them open.
const drainTime = 200 * time.Millisecond

func launch(ctx context.Context, c Command) (*program, error) {
	stdout, childStdout, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer func() { _ = childStdout.Close() }()
	p := &program{stdout: stdout, lines: bufio.NewReaderSize(stdout, maxLine), gone: make(chan struct{})}
	p.killed, p.kill = context.WithCancelCause(ctx)

	cmd := exec.CommandContext(p.killed, c.Args[0], c.Args[1:]...)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = c.Dir, childStdout, &p.stderr, drainTime
	if p.stdin, err = cmd.StdinPipe(); err == nil {
		started := make(chan error)
		go p.run(cmd, started)
		err = <-started
	}
	if err != nil {
		p.kill(err)
		_ = stdout.Close()
		return nil, err
	}
	go p.watch(c.Patience)
	return p, nil
}

// run starts the process, waits for it, and kills whatever it has left running.
func (p *program) run(cmd *exec.Cmd, started chan<- error) {
	// Linux ties the child's life to the thread that started it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	killGroup, err := startGroup(cmd)
	started <- err
	if err != nil {
		return
	}
	_ = cmd.Wait() // the state says how it ended
	killGroup()
	p.state = cmd.ProcessState
	close(p.gone)
}

// watch kills a program that keeps us waiting. It counts ticks rather
// than reading the clock, so that time spent suspended does not count.
func (p *program) watch(patience time.Duration) {
	const ticks = 10
	ticker := time.NewTicker(patience / ticks)
	defer ticker.Stop()
	seen, waited := int64(0), 0
	for {
		select {
		case <-p.killed.Done():
			<-p.gone
			_ = p.stdout.Close() // frees a reader, should a process that left the group hold the pipe
			return
		case <-ticker.C:
		}
		if turn := p.turns.Load(); turn != seen || turn%2 == 0 {
			seen, waited = turn, 0
		} else if waited++; waited == ticks {
			p.kill(timeoutError(patience))
		}
	}
}

// A timeoutError is a wait that lasted too long.
type timeoutError time.Duration

func (h timeoutError) Error() string {
	return fmt.Sprintf("gave no answer in %v; does it end each line with a line feed, and flush after each reply?", time.Duration(h))
}

// exchange writes a message and has read take the answer.
func (p *program) exchange(message []byte, read func() error) error {
	p.turns.Add(1)
	defer p.turns.Add(1)
	_, writeErr := p.stdin.Write(message)
	if err := read(); err != nil { // what it last printed says more than a broken pipe does
		return err
	}
	if writeErr != nil {
		return p.exitError()
	}
	return nil
}

func (p *program) readLine() (string, error) { return readLine(p.lines, p.exitError) }

// readLine calls ended for the error if the text has no more lines.
func readLine(text *bufio.Reader, ended func() error) (string, error) {
	line, err := text.ReadSlice('\n')
	switch {
	case errors.Is(err, bufio.ErrBufferFull):
		return "", fmt.Errorf("printed a line of more than %d bytes, which starts %.40q", maxLine, line)
	case err != nil:
		return "", ended()
	}
	return strings.TrimRight(string(line), "\r\n"), nil
}

// exitError waits for a program that has closed a pipe to end, and says how it did.
func (p *program) exitError() error {
	<-p.gone
	if cause := context.Cause(p.killed); cause != nil {
		return cause
	}
	return fmt.Errorf("ended before the run did (%v)", p.state)
}

// finish closes the program's input, after some last words that it need not read, and checks how it ends.
func (p *program) finish(lastWords []byte) error {
	defer p.abort()
	p.turns.Add(1)
	_, _ = p.stdin.Write(lastWords)
	_ = p.stdin.Close()
	for err := error(nil); err == nil || errors.Is(err, bufio.ErrBufferFull); {
		var line []byte
		line, err = p.lines.ReadSlice('\n')
		if text := strings.TrimSpace(string(line)); text != "" {
			return fmt.Errorf("printed %.80q, which is not a reply to any message", text)
		}
	}
	<-p.gone
	cause := context.Cause(p.killed)
	switch patience, timedOut := errors.AsType[timeoutError](cause); {
	case timedOut:
		return fmt.Errorf("was still running %v after its standard input was closed; it must exit then", time.Duration(patience))
	case cause != nil:
		return cause
	case !p.state.Success():
		return fmt.Errorf("failed at the end of the run (%v)", p.state)
	}
	return nil
}

func (p *program) abort() {
	p.kill(nil)
	<-p.gone
}

// explain adds to a fault the last that the program, which is gone, wrote to its standard error.
func (p *program) explain(fault error) error {
	text := p.stderr.String()
	if text == "" {
		return fault
	}
	return fmt.Errorf("%w\nits standard error:\n  %s", fault, strings.ReplaceAll(text, "\n", "\n  "))
}

// tailSize is how many bytes of a program's standard error are kept: enough for a Python traceback.
const tailSize = 2000

// A tail keeps the end of what is written to it.
type tail struct {
	text []byte
	cut  bool
}

func (t *tail) Write(p []byte) (int, error) {
	t.text = append(t.text, p...)
	if extra := len(t.text) - tailSize; extra > 0 {
		t.text, t.cut = append(t.text[:0], t.text[extra:]...), true
	}
	return len(p), nil
}

// String leaves out control characters, which could drive the user's terminal.
func (t *tail) String() string {
	text := strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, string(t.text)))
	if t.cut {
		return "…" + text
	}
	return text
}
