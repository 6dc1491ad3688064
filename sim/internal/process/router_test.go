package process

import (
	"io"
	"strings"
	"testing"

	"github.com/skyhop/skyhop/routing"
)

// printed is a peer that has printed a text.
type printed struct {
	peer
	text string
}

func (p *printed) readLine() (line string, _ error) {
	if p.text == "" {
		return "", io.EOF
	}
	line, p.text, _ = strings.Cut(p.text, "\n")
	return line, nil
}

func (*printed) exchange(_ []byte, read func() error) error { return read() }
func (*printed) abort()                                     {}
func (*printed) explain(fault error) error                  { return fault }

// Whatever a handover or congestion program prints, it chooses only what was offered.
func FuzzPolicyAnswers(f *testing.F) {
	f.Add("choose 5 2\nend")
	f.Add("hold 3 10 1e6\nwindow 3 nan\nend")
	f.Fuzz(func(t *testing.T, text string) {
		terminals := []Terminal{{Node: 5, Next: 1, InView: []Candidate{{Satellite: 1}, {Satellite: 2}}}}
		_ = (&Chooser{Dialogue{peer: &printed{text: text}, greeted: true}}).Choose(0, terminals)
		orders, err := (&Controller{Dialogue{peer: &printed{text: text}, greeted: true}}).Control(0, []Connection{{Flow: 3}})
		if next := terminals[0].Next; next != 1 && next != 2 || err == nil && !(orders[0].Window >= 0 && orders[0].PacingBps >= 0) {
			t.Errorf("got %d and %+v", next, orders)
		}
	})
}

// Whatever a router prints, its answer stays within the view.
func FuzzRouterAnswer(f *testing.F) {
	f.Add("cost 0 1 2.5\nnext 0 1 1\npath 0 0 1\nend")
	f.Add("cost 7 1 nan\npath 9 0 1\nnext -1 0 0")
	f.Fuzz(func(t *testing.T, text string) {
		a := answer{view: &routing.View{Relays: []bool{true, true}, Links: []routing.Edge{{To: 1}, {From: 1}}, Demands: []routing.Demand{{To: 1}}}}
		err := (&Dialogue{peer: &printed{text: text}}).readAnswer(a.take)
		if err == nil && (len(a.Paths) > 1 || a.Costs != nil && len(a.Costs) != 2) {
			t.Errorf("got %+v", a.Routes)
		}
	})
}
