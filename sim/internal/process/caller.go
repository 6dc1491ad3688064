package process

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"strconv"
	"strings"
)

// Caller stands in a command for the program that has started skyhop, such as a Python script.
// That program listens on this machine, and gives its port and a secret in the environment variable CallerVariable.
const (
	Caller         = "@caller"
	CallerVariable = "SKYHOP_CALLER"
)

// A caller is a connection to that program. It may take any time to answer.
type caller struct {
	ctx        context.Context
	connection net.Conn
	lines      *bufio.Reader
	stopWatch  func() bool
}

// callersAddress returns where the caller listens, and its secret.
func callersAddress() (address, secret string, err error) {
	port, secret, _ := strings.Cut(os.Getenv(CallerVariable), " ")
	if number, err := strconv.ParseUint(port, 10, 16); err != nil || number == 0 || secret == "" {
		return "", "", fmt.Errorf("%s is the program that started skyhop, which must give a port and a secret in %s", Caller, CallerVariable)
	}
	return net.JoinHostPort("127.0.0.1", port), secret, nil
}

// call connects, and sends a line with the secret and the command's arguments.
func call(ctx context.Context, c Command) (*caller, error) {
	address, secret, err := callersAddress()
	if err != nil {
		return nil, err
	}
	connection, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	p := &caller{ctx, connection, bufio.NewReaderSize(connection, maxLine), context.AfterFunc(ctx, func() { _ = connection.Close() })}
	if _, err := fmt.Fprintln(connection, strings.Join(append([]string{secret}, c.Args[1:]...), " ")); err != nil {
		p.abort()
		return nil, err
	}
	return p, nil
}

func (c *caller) exchange(message []byte, read func() error) error {
	_, _ = c.connection.Write(message) // if that fails, so does the reading
	return read()
}

func (c *caller) readLine() (string, error) {
	return readLine(c.lines, func() error { return cmp.Or(c.ctx.Err(), errors.New("closed its connection before the run had ended")) })
}

func (c *caller) finish(lastWords []byte) error {
	_, _ = c.connection.Write(lastWords) // which the caller need not wait for
	c.abort()
	return nil
}

func (c *caller) abort() {
	c.stopWatch()
	_ = c.connection.Close()
}

func (*caller) explain(fault error) error { return fault }
