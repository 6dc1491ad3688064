package scenarios

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/skyhop/skyhop/internal/input"
)

// inFolder makes a working folder that holds the given files.
func inFolder(t testing.TB, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func load(t testing.TB, name string, sets ...string) *Scenario {
	t.Helper()
	s, err := Load(name, sets...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func parse(t testing.TB, yaml string, sets ...string) *Scenario {
	t.Helper()
	s, err := Parse("study.yaml", []byte(yaml), sets...)
	if err != nil {
		t.Fatalf("%v\n%s", err, yaml)
	}
	return s
}

// bare returns the scenario without its memory of files and lines.
func bare(s *Scenario) Scenario {
	b := *s
	b.origin = origin{}
	return b
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("\n got %+v\nwant %+v", got, want)
	}
}

func wantMistake(t *testing.T, err error, text string) {
	t.Helper()
	if !input.IsMistake(err) || !strings.Contains(err.Error(), text) {
		t.Errorf("\n got %v\nwant a mistake with %s", err, text)
	}
}

func fixedAt(value float64) Distribution { return Distribution{Type: "fixed", Value: value} }

func TestThePapersStudy(t *testing.T) {
	s := bare(load(t, "beijing-capetown-pareto"))
	equal(t, s, Scenario{
		Version: 1, Name: "beijing-capetown-pareto", Description: s.Description,
		Duration: 5000, Seed: 1, Seeding: "ns2", Earth: "ns2",
		Constellation: Constellation{Shells: []Shell{
			{Planes: 6, PerPlane: 11, Altitude: 780, Inclination: 86.4, PlaneSpacing: 31.6, Phasing: Phasing{Alternate: true}},
		}},
		Links: Links{
			Header: 16, CheckEvery: 10,
			ISL:    ISL{Rate: 25e6, Queue: 50, Pattern: Pattern{Name: "grid"}, MaxLatitude: 60, InPlane: 1, MaxLinks: 4},
			Ground: Ground{Rate: 1.5e6, Queue: 50, MinElevation: 8.2, Handover: "follow-plane"},
		},
		Routing:   Routing{Update: Update{EachPacket: true}, Metric: "delay", TTL: 32},
		Terminals: []Terminal{{Name: "beijing", Lat: 39, Lon: 116}, {Name: "cape-town", Lat: -34, Lon: 18}},
		Flows: []Flow{{From: "beijing", To: "cape-town", Start: 1, Engine: "native",
			Source: Source{Type: "pareto", Rate: 1e6, Size: fixedAt(120), MeanOn: 0.5, MeanOff: 0.5, Shape: 1.4}}},
	})
}

func TestDefaults(t *testing.T) {
	s := parse(t, `
duration: 1s
constellation: {shells: [{planes: 8, per_plane: 2, altitude: 1000, inclination: 0}]}
terminals: [{name: a, lat: 0, lon: 0}, {name: b, lat: 0, lon: 1}]
flows: [{from: a, to: b, source: {type: tcp}}]`)
	equal(t, bare(s), Scenario{
		Version: 1, Name: "study", Duration: 1, Seed: 1, Seeding: "hashed", Earth: "wgs84",
		Constellation: Constellation{Shells: []Shell{{Planes: 8, PerPlane: 2, Altitude: 1000, PlaneSpacing: 45}}},
		Links: Links{
			CheckEvery: 1,
			ISL:        ISL{Rate: 10e6, Queue: 100, Pattern: Pattern{Name: "grid"}, MaxLatitude: 90, InPlane: 1, MaxLinks: 4},
			Ground:     Ground{Rate: 10e6, Queue: 100, Handover: "any"},
		},
		Routing:   Routing{Metric: "delay", TTL: 255},
		Terminals: []Terminal{{Name: "a"}, {Name: "b", Lon: 1}},
		Flows: []Flow{{From: "a", To: "b", Engine: "native",
			Source: Source{Type: "tcp", Algorithm: "newreno", Size: fixedAt(1460), Window: 1_000_000}}},
	})
}

func TestBuiltins(t *testing.T) {
	satellites := map[string]int{
		"iridium": 66, "teledesic": 288, "starlink-550": 1584, "starlink-gen1": 4408,
		"kuiper-630": 1156, "telesat-1015": 351, "oneweb": 588,
	}
	for _, name := range Builtins() {
		s := load(t, name)
		if s.Name != name || s.Description == "" || len(s.Files()) > 0 {
			t.Errorf("%s has the name %q, the description %q and the files %q", name, s.Name, s.Description, s.Files())
		}
		for _, shell := range s.Constellation.Shells {
			if _, preset := satellites[name]; preset {
				satellites[name] -= shell.Planes * shell.PerPlane
			}
		}
	}
	for name, missing := range satellites {
		if missing != 0 {
			t.Errorf("%s lacks %d satellites", name, missing)
		}
	}
}

func TestExtends(t *testing.T) {
	inFolder(t, map[string]string{
		"base/base.yaml": `
extends: beijing-capetown-pareto
name: base
description: the base
earth: wgs84
constellation: {elements: sky.tle}
links: {isl: {pattern: {file: isls.txt}}}`,
		"base/sky.tle": "", "base/isls.txt": "", "runs/packets.txt": "",
		"runs/study.yml": `
extends: ../base/base.yaml
links: {isl: {queue: 7, max_latitude: null}}
routing: null
flows: [{from: cape-town, to: beijing, source: {type: replay, file: packets.txt}}]`,
	})
	s := load(t, "runs/study.yml")
	equal(t, []string{s.Name, s.Description}, []string{"study", ""})
	equal(t, len(s.Constellation.Shells), 1)
	isls := filepath.Join("base", "isls.txt")
	equal(t, s.Links.ISL, ISL{Rate: 25e6, Queue: 7, MaxLatitude: 90, Pattern: Pattern{"file", isls}, InPlane: 1, MaxLinks: 4})
	equal(t, s.Routing, Routing{Metric: "delay", TTL: 255})
	equal(t, len(s.Flows), 1)
	equal(t, filepath.ToSlash(strings.Join(s.Files(), " ")), "runs/study.yml base/base.yaml base/sky.tle base/isls.txt runs/packets.txt")
}

func TestSet(t *testing.T) {
	inFolder(t, map[string]string{"-": ""})
	source := func(s *Scenario) any { return s.Flows[0].Source }
	pareto := Source{Type: "pareto", Rate: 2e6, Size: fixedAt(120), MeanOn: 0.5, MeanOff: 0.5, Shape: 1.4}
	for _, c := range []struct {
		sets []string
		got  func(*Scenario) any
		want any
	}{
		{[]string{"flows.0.source.rate=2Mbps"}, source, pareto},
		{[]string{"flows[0].source.rate=2Mbps"}, source, pareto},
		{[]string{"flows.0.source={type: pareto, rate: 2Mbps}"}, source, pareto},
		{[]string{"flows.0.source={type: poisson, rate: 8, size: 9}"}, source, Source{Type: "poisson", Rate: 8, Size: fixedAt(9)}},
		{[]string{"flows.0.source.type=cbr"}, source, Source{Type: "cbr", Rate: 1e6, Size: fixedAt(120)}},
		{[]string{"duration=1s", "duration=90min"}, func(s *Scenario) any { return s.Duration }, Duration(5400)},
		{[]string{"name=a: b, #c=$(d)"}, func(s *Scenario) any { return s.Name }, "a: b, #c=$(d)"},
		{[]string{`name="null"`}, func(s *Scenario) any { return s.Name }, "null"},
		{[]string{"extends=teledesic"}, func(s *Scenario) any { return s.Links.ISL.InPlane }, 2},
		{[]string{"links.isl.max_latitude=null"}, func(s *Scenario) any { return s.Links.ISL.MaxLatitude }, 90.0},
		{[]string{"terminals.2=Paris"}, func(s *Scenario) any { return s.terminalNames() }, []string{"beijing", "cape-town", "Paris"}},
		{[]string{"flows.0=null"}, func(s *Scenario) any { return len(s.Flows) }, 0},
		{[]string{"outages.0.satellite=0"}, func(s *Scenario) any { return s.Outages }, []Outage{{Satellite: new(0)}}},
		{[]string{"links.isl.pattern.file=-"}, func(s *Scenario) any { return s.Files() }, []string{"./-"}},
	} {
		t.Run(strings.Join(c.sets, " "), func(t *testing.T) {
			equal(t, c.got(load(t, "beijing-capetown-pareto", c.sets...)), c.want)
		})
	}
}

func TestValuesAsPeopleTypeThem(t *testing.T) {
	s := parse(t, `
name: 1e3
duration: 1h30m
warmup: auto
seed: 18446744073709551615
epoch: 7 Nov 2024
constellation:
  shells: [{planes: 010, per_plane: 1e1, altitude: 550000 m, inclination: 53°, phasing: 3}]
  failed: 0,25
links:
  isl: &isl {rate: 1.5 Mbit/s, queue: 9}
  ground: {<<: *isl, rate: 2MB/s}
routing: {update: 100ms}
terminals:
  - {name: no, lat: 34S, lon: 116W, gateway: on}
  - {name: 007, lat: 1, lon: 2, altitude: 1600m}
flows:
  - {from: no, to: 007, source: {type: model, model: m, params: {Max.Window: 2, max: 3}}}
  - {from: no, to: 007, source: {type: on-off, rate: 1000k, size: 1kB, on_period: 5ms, off_period: {type: uniform, min: 0, max: 2min}}}
---
`)
	equal(t, []any{s.Name, s.Duration, s.Warmup, s.Seed}, []any{"1e3", Duration(5400), Warmup{Auto: true}, uint64(1<<64 - 1)})
	equal(t, s.Epoch, time.Date(2024, 11, 7, 0, 0, 0, 0, time.UTC))
	equal(t, s.Constellation, Constellation{Failed: 0.25,
		Shells: []Shell{{Planes: 10, PerPlane: 10, Altitude: 550, Inclination: 53, PlaneSpacing: 36, Phasing: Phasing{F: 3}}}})
	equal(t, []any{s.Links.ISL.Rate, s.Links.Ground.Rate, s.Links.Ground.Queue}, []any{Rate(1.5e6), Rate(16e6), 9})
	equal(t, s.Routing.Update, Update{Period: 0.1})
	equal(t, s.Terminals, []Terminal{{Name: "no", Lat: -34, Lon: -116, Gateway: true}, {Name: "007", Lat: 1, Lon: 2, Altitude: 1.6}})
	equal(t, s.Flows[0].Source.Params, map[string]float64{"Max.Window": 2, "max": 3})
	equal(t, s.Flows[1].Source, Source{Type: "on-off", Rate: 1e6, Size: fixedAt(1000),
		OnPeriod: fixedAt(0.005), OffPeriod: Distribution{Type: "uniform", Max: 120}})
}

// savedAs returns text, whose only accent is ü, in the ways that editors and spreadsheets save it.
func savedAs(text string) map[string]string {
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	return map[string]string{
		"byte order mark": "\ufeff" + text,
		"UTF-16":          string(wide),
		"Windows-1252":    strings.ReplaceAll(text, "ü", "\xfc"),
		"CR LF":           strings.ReplaceAll(text, "\n", "\r\n"),
		"CR":              strings.ReplaceAll(text, "\n", "\r"),
		"split accent":    strings.Replace(text, "ü", "u\u0308", 1),
		"no-break spaces": strings.ReplaceAll(text, " ", "\u00a0"),
	}
}

func TestScenariosAsPeopleSaveThem(t *testing.T) {
	const text = "duration: 1s\nterminals:\n  - Zürich\n  - Cape Town\nflows:\n  - {from: Zürich, to: Cape Town, source: {type: tcp}}\n"
	for name, saved := range savedAs(text) {
		t.Run(name, func(t *testing.T) {
			inFolder(t, map[string]string{"study.yaml": saved})
			equal(t, bare(load(t, "study.yaml")), bare(parse(t, text)))
			equal(t, bare(parse(t, saved)), bare(parse(t, text)))
		})
	}
}

func TestProcessRunsInItsScenariosFolder(t *testing.T) {
	inFolder(t, map[string]string{
		"models/send.py": "",
		"models/base.yaml": `
extends: beijing-capetown-cbr
flows: [{from: beijing, to: cape-town, source: {type: process, sender: [python3, send.py]}}]`,
		"study.yaml": "extends: models/base.yaml",
	})
	s := load(t, "study.yaml")
	equal(t, s.Flows[0].Source.Dir, "models")
	equal(t, slices.Contains(s.Files(), filepath.Join("models", "send.py")), true)
}

func TestErrorf(t *testing.T) {
	inFolder(t, map[string]string{"list.csv": "name,lat,lon\nb,1,1\nc,2,2\n"})
	s := parse(t, `duration: 1s
terminals:
  - {file: list.csv}
  - {name: a, lat: 0, lon: 0}
flows:
  - pairs: all
    source: {type: tcp}
  - from: a
    to: b
    source:
      type: model
      model: mine
`, "seed=2")
	for key, want := range map[string]string{
		"flows[5].source.window": "study.yaml:7: flows[0].source.window is 1",
		"flows[6].source.model":  "study.yaml:12: flows[1].source.model is 1",
		"flows[6].stop":          "study.yaml:8: flows[1].stop is 1",
		"terminals[1].lat":       "list.csv:3: lat is 1",
		"terminals[2]":           "study.yaml:4: terminals[1] is 1",
		"links.isl.rate":         "study.yaml: links.isl.rate is 1",
		"seed":                   "--set seed=2: seed is 1",
	} {
		equal(t, s.Errorf(key, "is %d", 1).Error(), want)
	}
	wantMistake(t, new(Scenario).Errorf("seed", "is odd"), "seed is odd")
}

func BenchmarkParse(b *testing.B) {
	terminals := func(n int) string {
		text := []byte("duration: 1s\nterminals:\n")
		for i := range n {
			text = fmt.Appendf(text, "  - {name: t%d, lat: %d.25, lon: %d.125}\n", i, i%80, i%170)
		}
		return string(text)
	}
	const flow = "source: {type: pareto, rate: 1Mbps, size: 120, mean_on: 500ms, mean_off: 500ms, shape: 1.4}}\n"
	for name, text := range map[string]string{
		"preset":          "extends: iridium",
		"city":            "extends: iridium\nterminals: [Paris]",
		"10000 terminals": terminals(10_000),
		"1000 flows":      terminals(2) + "flows:\n" + strings.Repeat("  - {from: t0, to: t1, "+flow, 1000),
		"9900 pairs":      terminals(100) + "flows:\n  - {pairs: all, " + flow,
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				parse(b, text)
			}
		})
	}
}
