package devs_test

import (
	"fmt"
	"log"

	"github.com/skyhop/skyhop/devs"
	"github.com/skyhop/skyhop/random"
)

// A job carries the time at which it arrived.
type job struct{ arrived float64 }

// A generator makes jobs at random.
type generator struct {
	out    devs.Out[job]
	gaps   random.Distribution
	stream *random.Stream
	next   float64
}

func (g *generator) Ports() []devs.Port        { return []devs.Port{&g.out} }
func (g *generator) TimeAdvance() devs.Advance { return devs.At(g.next) }
func (g *generator) Output()                   { g.out.Put(job{g.next}) }
func (g *generator) Internal(now float64)      { g.next = now + g.gaps.Draw(g.stream) }
func (g *generator) External(_, _ float64)     {}

// A queue holds jobs until the server is free.
type queue struct {
	in      devs.In[job]
	done    devs.In[job]
	out     devs.Out[job]
	waiting []job
	busy    bool
}

func (q *queue) Ports() []devs.Port { return []devs.Port{&q.in, &q.done, &q.out} }
func (q *queue) Output()            { q.out.Put(q.waiting[0]) }
func (q *queue) Internal(float64)   { q.waiting, q.busy = q.waiting[1:], true }

func (q *queue) TimeAdvance() devs.Advance {
	if q.busy || len(q.waiting) == 0 {
		return devs.Never()
	}
	return devs.After(0)
}

func (q *queue) External(_, _ float64) {
	q.waiting = append(q.waiting, q.in.Values()...)
	q.busy = q.busy && len(q.done.Values()) == 0
}

// A server works on one job at a time.
type server struct {
	in       devs.In[job]
	out      devs.Out[job]
	services random.Distribution
	stream   *random.Stream
	job      job
	advance  devs.Advance
}

func (s *server) Ports() []devs.Port        { return []devs.Port{&s.in, &s.out} }
func (s *server) TimeAdvance() devs.Advance { return s.advance }
func (s *server) Output()                   { s.out.Put(s.job) }
func (s *server) Internal(float64)          { s.advance = devs.Never() }

func (s *server) External(_, _ float64) {
	s.job, s.advance = s.in.Values()[0], devs.After(s.services.Draw(s.stream))
}

// meanWait returns the mean time that jobs spend in the queue.
func meanWait(gaps, services random.Distribution, until float64) float64 {
	stream := random.NewStream(random.Key{Seed: 1})
	g := &generator{gaps: gaps, stream: stream}
	q := new(queue)
	s := &server{services: services, stream: stream, advance: devs.Never()}

	door := new(devs.In[job])
	desk := devs.NewCoupled(door)
	desk.Add("queue", q)
	desk.Add("server", s)
	devs.Connect(desk, door, &q.in)
	devs.Connect(desk, &q.out, &s.in)
	devs.Connect(desk, &s.out, &q.done)

	bank := devs.NewCoupled()
	bank.Add("generator", g)
	bank.Add("desk", desk)
	devs.Connect(bank, &g.out, door)

	c, err := devs.NewCoordinator("bank", bank, 0)
	if err != nil {
		log.Fatal(err)
	}
	var waited, jobs float64
	if err := devs.Listen(c, &q.out, func(j job) { waited, jobs = waited+c.Now()-j.arrived, jobs+1 }); err != nil {
		log.Fatal(err)
	}
	if err := c.Run(until); err != nil {
		log.Fatal(err)
	}
	return waited / jobs
}

// A generator, a queue and a server make an M/M/1 system, whose mean wait is ρ/(μ − λ).
func Example() {
	const lambda, mu = 1.0, 2.0
	wait := meanWait(random.Exponential{Scale: 1 / lambda}, random.Exponential{Scale: 1 / mu}, 1e6)
	fmt.Printf("simulated %.3f, in theory %.3f\n", wait, lambda/mu/(mu-lambda))
	// Output: simulated 0.499, in theory 0.500
}
