package engine

import "testing"

func TestARingOfPortsIsCutOnce(t *testing.T) {
	a, b, c := &port{}, &port{}, &port{}
	a.upstream, b.upstream, c.upstream = c, a, b
	v := planner{entries: make([]*forwardingEntry, 3)}
	if v.findLevel(a) || !v.findLevel(b) || !v.findLevel(c) || b.level != 0 || c.level != 1 {
		t.Errorf("closed: %v, %v, %v; levels %d and %d", a.inTurn, b.inTurn, c.inTurn, b.level, c.level)
	}
}
