package devs_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/skyhop/skyhop/devs"
	"github.com/skyhop/skyhop/random"
)

func TestWaitsFollowPollaczekAndKhinchine(t *testing.T) {
	for _, c := range []struct {
		name         string
		services     random.Distribution
		secondMoment float64
	}{
		{"M/M/1 at load 0.3", random.Exponential{Scale: 0.3}, 2 * 0.3 * 0.3},
		{"M/M/1 at load 0.8", random.Exponential{Scale: 0.8}, 2 * 0.8 * 0.8},
		{"M/D/1 at load 0.7", random.Fixed(0.7), 0.7 * 0.7},
	} {
		got := meanWait(random.Exponential{Scale: 1}, c.services, 1e6)
		want := c.secondMoment / (2 * (1 - c.services.Mean()))
		if t.Logf("%s: %.4f, in theory %.4f", c.name, got, want); math.Abs(got/want-1) > 0.03 {
			t.Fail()
		}
	}
}

// A probe follows a list of time advances, sends its name, and writes down its transitions.
type probe struct {
	in       devs.In[string]
	out      devs.Out[string]
	name     string
	advances []devs.Advance // one for the start and one for each transition; then Never
	log      []string
}

func newProbe(name string, advances ...devs.Advance) *probe {
	return &probe{name: name, advances: advances}
}

func (p *probe) Ports() []devs.Port   { return []devs.Port{&p.in, &p.out} }
func (p *probe) Output()              { p.out.Put(p.name) }
func (p *probe) Internal(now float64) { p.log = append(p.log, fmt.Sprint("internal ", now)) }

func (p *probe) External(now, elapsed float64) {
	p.log = append(p.log, fmt.Sprint("external ", now, elapsed, p.in.Values()))
}

func (p *probe) TimeAdvance() devs.Advance {
	if len(p.advances) == 0 {
		return devs.Never()
	}
	next := p.advances[0]
	p.advances = p.advances[1:]
	return next
}

type confluentProbe struct{ *probe }

func (p confluentProbe) Confluent(now float64) {
	p.log = append(p.log, fmt.Sprint("confluent ", now, p.in.Values()))
}

func start(t *testing.T, m devs.Model) *devs.Coordinator {
	t.Helper()
	c, err := devs.NewCoordinator("top", m, 0)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("error %v, want one with %q", err, want)
	}
}

func wantLog(t *testing.T, p *probe, want ...string) {
	t.Helper()
	if !slices.Equal(p.log, want) {
		t.Errorf("%s did %q, want %q", p.name, p.log, want)
	}
}

func TestEachKindOfTransition(t *testing.T) {
	a, b := newProbe("a", devs.After(2), devs.After(3)), newProbe("b", devs.At(2))
	plain, own := newProbe("plain", devs.At(2)), confluentProbe{newProbe("own", devs.At(2))}
	top := devs.NewCoupled()
	top.Add("plain", plain)
	top.Add("a", a)
	top.Add("b", b)
	top.Add("own", own)
	for _, in := range []*devs.In[string]{&plain.in, &own.in} {
		devs.Connect(top, &b.out, in)
		devs.Connect(top, &a.out, in)
	}
	if err := start(t, top).Run(math.Inf(1)); err != nil {
		t.Fatal(err)
	}
	wantLog(t, a, "internal 2", "internal 5")
	wantLog(t, plain, "internal 2", "external 2 0 [a b]", "external 5 3 [a]")
	wantLog(t, own.probe, "confluent 2 [a b]", "external 5 3 [a]")
}

// wrap puts a model inside depth coupled ones.
func wrap(m devs.Model, in *devs.In[string], out *devs.Out[string], depth int) (devs.Model, *devs.In[string], *devs.Out[string]) {
	if depth == 0 {
		return m, in, out
	}
	outerIn, outerOut := new(devs.In[string]), new(devs.Out[string])
	c := devs.NewCoupled(outerIn, outerOut)
	c.Add("inner", m)
	devs.Connect(c, outerIn, in)
	devs.Connect(c, out, outerOut)
	return wrap(c, outerIn, outerOut, depth-1)
}

func TestValuesCrossAnyDepth(t *testing.T) {
	p := newProbe("p", devs.At(4), devs.After(1))
	m, in, out := wrap(p, &p.in, &p.out, 50)
	c := start(t, m)
	var heard []string
	err := errors.Join(
		devs.Listen(c, out, func(v string) { heard = append(heard, fmt.Sprint(v, " ", c.Now())) }),
		devs.Inject(c, in, 1.5, "x"),
		c.Run(2.5),
	)
	if err != nil || !slices.Equal(heard, []string{"p 2.5"}) {
		t.Errorf("heard %q, error %v", heard, err)
	}
	wantLog(t, p, "external 1.5 1.5 [x]", "internal 2.5")
}

// The plain coordinator scans every model at every step, and knows no hierarchy.
func TestRandomNetworksMatchAPlainCoordinator(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		n := 1 + r.IntN(12)
		top := devs.NewCoupled()
		probes, delays := make([]*probe, n), make([][]float64, n)
		ins, outs := make([]*devs.In[string], n), make([]*devs.Out[string], n)
		for i := range n {
			p := newProbe(fmt.Sprint(i))
			for range r.IntN(20) {
				d := float64(r.IntN(6))
				p.advances, delays[i] = append(p.advances, devs.After(d)), append(delays[i], d)
			}
			var m devs.Model
			m, ins[i], outs[i] = wrap(confluentProbe{p}, &p.in, &p.out, r.IntN(3))
			top.Add(p.name, m)
			probes[i] = p
		}
		senders := make([][]int, n)
		for k := range n * n {
			if from, to := k/n, k%n; from != to && r.IntN(4) == 0 {
				devs.Connect(top, outs[from], ins[to])
				senders[to] = append(senders[to], from)
			}
		}
		if err := start(t, top).Run(math.Inf(1)); err != nil {
			t.Fatal(err)
		}
		for i, want := range plainLogs(delays, senders) {
			wantLog(t, probes[i], want...)
		}
	}
}

func plainLogs(delays [][]float64, senders [][]int) [][]string {
	n := len(delays)
	logs, last, next := make([][]string, n), make([]float64, n), make([]float64, n)
	schedule := func(i int, now float64) {
		last[i], next[i] = now, math.Inf(1)
		if k := len(logs[i]); k < len(delays[i]) {
			next[i] = now + delays[i][k]
		}
	}
	for i := range n {
		schedule(i, 0)
	}
	for now := slices.Min(next); !math.IsInf(now, 1); now = slices.Min(next) {
		due := slices.Clone(next)
		for i := range n {
			bag := slices.DeleteFunc(slices.Clone(senders[i]), func(from int) bool { return due[from] != now })
			switch {
			case due[i] == now && len(bag) > 0:
				logs[i] = append(logs[i], fmt.Sprint("confluent ", now, bag))
			case due[i] == now:
				logs[i] = append(logs[i], fmt.Sprint("internal ", now))
			case len(bag) > 0:
				logs[i] = append(logs[i], fmt.Sprint("external ", now, now-last[i], bag))
			default:
				continue
			}
			schedule(i, now)
		}
	}
	return logs
}

// An echo answers each input at once.
type echo struct {
	probe
	owes bool
}

func (e *echo) Internal(float64)      { e.owes = false }
func (e *echo) External(_, _ float64) { e.owes = true }

func (e *echo) TimeAdvance() devs.Advance {
	if e.owes {
		return devs.After(0)
	}
	return e.probe.TimeAdvance()
}

func TestALoopInZeroTimeIsStoppedAndNamed(t *testing.T) {
	ping, pong := &echo{probe: *newProbe("", devs.At(3))}, new(echo)
	top := devs.NewCoupled()
	top.Add("ping", ping)
	top.Add("pong", pong)
	devs.Connect(top, &ping.out, &pong.in)
	devs.Connect(top, &pong.out, &ping.in)
	wantError(t, start(t, top).Run(10), "top/pong, at time 3: made 100000 transitions without advancing time")

	// An advance too small to change the clock is the same fault.
	g := &generator{gaps: random.Fixed(1e-30), next: 1}
	wantError(t, start(t, g).Run(10), "top, at time 1: made 100000 transitions")
}

func TestAWrongAdvanceStopsTheRunForGood(t *testing.T) {
	for want, advance := range map[string]devs.Advance{
		"top, at time 2: scheduled a transition in the past, at time 1":   devs.At(1),
		"top, at time 2: scheduled a transition in the past, at time 1.5": devs.After(-0.5),
		"top, at time 2: its time advance is not a number":                devs.After(math.NaN()),
		"top, at time 2: EOF": devs.Fail(io.EOF),
	} {
		p := newProbe("p", devs.At(2), advance)
		c := start(t, p)
		wantError(t, c.Run(10), want)
		wantError(t, c.Step(), want)
		wantError(t, devs.Inject(c, &p.in, 3, "x"), want)
		wantLog(t, p, "internal 2")
	}
	if _, err := devs.NewCoordinator("top", newProbe("p", devs.Fail(io.EOF)), 0); !errors.Is(err, io.EOF) {
		t.Errorf("error %v does not wrap the model's", err)
	}
}

type blurter struct{ *probe }

func (b blurter) Internal(float64) { b.Output() }

func TestOutputBelongsInOutput(t *testing.T) {
	wantError(t, start(t, blurter{newProbe("p", devs.At(1))}).Run(2), "top, at time 1: put a value on a port outside Output")
}

func TestInjectAndListenRefuseWhatTheyCannotDo(t *testing.T) {
	p, stranger := newProbe("p", devs.At(4)), newProbe("stranger")
	m, in, _ := wrap(p, &p.in, &p.out, 1)
	c := start(t, m)
	wantError(t, devs.Inject(c, in, 5, "x"), "input at time 5 is not between the last step, at 0, and the next, at 4")
	wantError(t, devs.Inject(c, in, -1, "x"), "input at time -1 is not between")
	wantError(t, devs.Inject(c, &p.in, 1, "x"), "not one of the top model's")
	wantError(t, devs.Listen(c, &stranger.out, func(string) {}), "not one of the model's")
	wantLog(t, p)
}

func BenchmarkQueue(b *testing.B) {
	meanWait(random.Exponential{Scale: 1}, random.Exponential{Scale: 0.5}, float64(b.N))
}
