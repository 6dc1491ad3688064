package scenarios

import "github.com/skyhop/skyhop/scenarios/internal/form"

// A HandoverProgram chooses the satellites of the terminals that hold one at a time.
type HandoverProgram struct {
	Program  []string `yaml:"program"`
	Dir      string   `yaml:"dir,omitempty"` // as in a Source
	Patience Duration `yaml:"patience,omitempty"`
}

// A CongestionProgram sets the windows of TCP flows at regular steps.
type CongestionProgram struct {
	Program  []string `yaml:"program"`
	Dir      string   `yaml:"dir,omitempty"` // as in a Source
	Patience Duration `yaml:"patience,omitempty"`
	Interval Duration `yaml:"interval"`
	Flows    []int    `yaml:"flows,omitempty"` // by their places in the scenario; empty is all whose type is tcp
}

var (
	programDir      = key{"dir", with(filePath, (*checker).folder), optional, "where it runs; by default the scenario file's folder"}
	programPatience = key{"patience", notZero{duration.within(0.001, maxTime)}, optional, "the longest wait for its answer, in real time; by default 10s"}
	programKeys     = record{{"program", listOf(text, maxValues), required, "the program and its arguments, such as [python3, policy.py]"}, programDir, programPatience}

	handoverForm   = with(programKeys, (*checker).handoverProgram)
	congestionForm = with(append(record{
		{"interval", duration.within(minPeriod, maxTime), "100ms", "the time between its steps"},
		{"flows", listOf(wholeNumber, maxFlows), optional, "the flows that it controls, by their places from 0; by default all of the type tcp"},
	}, programKeys...), (*checker).congestionProgram)
)

func (c *checker) namesProgram(key string, words []string) {
	if len(words) == 0 || words[0] == "" {
		c.fail(key+".program", "names no program; write it as [python3, policy.py]")
	}
}

func (c *checker) handoverProgram(key string, p HandoverProgram) {
	if c.namesProgram(key, p.Program); c.s.Routing.Store != nil {
		c.clash(key, "routing.store", "chooses satellites as the run goes, but stores plan all their contacts beforehand; leave one out")
	}
}

func (c *checker) congestionProgram(key string, p CongestionProgram) {
	c.namesProgram(key, p.Program)
	for i, flow := range p.Flows {
		if flow < 0 || flow >= len(c.s.Flows) || c.s.Flows[flow].Source.Type != "tcp" {
			c.fail(form.ItemKey(key+".flows", i), "is %d, but must be the place of a flow of the type tcp, counting from 0", flow)
		}
	}
	for i := range c.s.Flows {
		if c.s.Flows[i].Source.Type == "tcp" {
			return
		}
	}
	c.fail(key, "has no flow to control; it needs one of the type tcp")
}

// placePrograms lets each program run in the folder of the file that names it.
func (s *Scenario) placePrograms() error {
	place := func(key string, dir *string) {
		if n, _ := s.find(key + ".program"); *dir == "" {
			*dir = n.Dir
		}
	}
	if s.Routing.Program != nil {
		place("routing", &s.Routing.Dir)
	}
	if s.Handover != nil {
		place("handover", &s.Handover.Dir)
	}
	if s.Congestion != nil {
		place("congestion", &s.Congestion.Dir)
	}
	return nil
}
