// Package scenarios loads and checks the YAML files that describe a simulation.
// docs/reference/scenario-keys.md describes every key.
package scenarios

import "time"

// Quantities, each in the unit that a bare number has in a file.
type (
	// Duration is a time or a span of time, in seconds.
	Duration float64
	// Rate is in bits a second.
	Rate float64
	// Length is in kilometres.
	Length float64
	// Frequency is in hertz.
	Frequency float64
)

// A Scenario is a constellation, its terminals and their traffic. A loaded one has its
// defaults filled in, its terminals and flows spelled out, and paths that open from the working folder.
type Scenario struct {
	Version       int           `yaml:"version"`
	Name          string        `yaml:"name"`
	Description   string        `yaml:"description,omitempty"`
	Duration      Duration      `yaml:"duration"`
	Warmup        Warmup        `yaml:"warmup"`
	Seed          uint64        `yaml:"seed"`
	Seeding       string        `yaml:"seeding"`         // hashed or ns2
	Earth         string        `yaml:"earth"`           // wgs84 or ns2
	Epoch         time.Time     `yaml:"epoch,omitempty"` // zero: that of the newest element set, or 2000-01-01 without any
	Constellation Constellation `yaml:"constellation"`
	Links         Links         `yaml:"links"`
	Routing       Routing       `yaml:"routing"`
	Terminals     []Terminal    `yaml:"terminals,omitempty"`
	Flows         []Flow        `yaml:"flows,omitempty"`
	Outages       []Outage      `yaml:"outages,omitempty"`
	RateChanges   []RateChange  `yaml:"rate_changes,omitempty"`
	Rain          []Rain        `yaml:"rain,omitempty"`
	Subscribers   []Subscribers `yaml:"subscribers,omitempty"`

	Handover   *HandoverProgram   `yaml:"handover,omitempty"`
	Congestion *CongestionProgram `yaml:"congestion,omitempty"`

	origin origin
}

// Warmup is the start of the run that is left out of the results: a time, or "auto".
type Warmup struct {
	Time Duration
	Auto bool
}

// A Constellation is its shells, its geostationary satellites and then its elements, numbered in that order from 0.
type Constellation struct {
	Shells   []Shell `yaml:"shells,omitempty"`
	Elements string  `yaml:"elements,omitempty"` // a TLE or OMM file
	Failed   float64 `yaml:"failed"`             // the share of satellites, drawn at random, that never work

	Geostationary []float64 `yaml:"geostationary,omitempty"` // longitudes
	Repeaters     bool      `yaml:"repeaters,omitempty"`     // satellites pass signals on as they come
}

// Routing says how routes are chosen.
type Routing struct {
	Update Update `yaml:"update"`
	Metric string `yaml:"metric"` // delay, hops or load
	TTL    int    `yaml:"ttl"`

	Paths int      `yaml:"paths,omitempty"` // that share no link between satellites; 0 is 1
	Split string   `yaml:"split,omitempty"` // flow or packet; empty is flow
	Lag   Duration `yaml:"lag,omitempty"`   // after which routers know of a failure or a load

	Program  *[]string `yaml:"program,omitempty"` // a router and its arguments; a pointer, so that Routing can be compared
	Dir      string    `yaml:"dir,omitempty"`     // as in a Source
	Patience Duration  `yaml:"patience,omitempty"`

	Store *Store `yaml:"store,omitempty"`

	Protocol    *Protocol `yaml:"protocol,omitempty"`
	MissingLink string    `yaml:"missing_link,omitempty"` // error or lose; empty is error
}

// Update is when routes are renewed: "packet", "link-change" (the zero value), or a period.
type Update struct {
	EachPacket bool
	Period     Duration
}

// A Terminal is a station on or near the ground.
type Terminal struct {
	Name      string     `yaml:"name"`
	Lat       float64    `yaml:"lat"` // degrees; where it is at time 0
	Lon       float64    `yaml:"lon"`
	Altitude  Length     `yaml:"altitude,omitempty"`
	Gateway   bool       `yaml:"gateway,omitempty"`   // it relays others' packets
	Waypoints []Waypoint `yaml:"waypoints,omitempty"` // in time order, all after time 0
	Ground    *Antenna   `yaml:"ground,omitempty"`
	Climate   *Climate   `yaml:"climate,omitempty"`

	Population float64 `yaml:"population,omitempty"` // for pairs: gravity, if the scenario itself gives one
}

// HasPlace is false for a terminal without an antenna that was given no place.
func (t Terminal) HasPlace() bool {
	return t.Ground == nil || !t.Ground.None || t.Lat != 0 || t.Lon != 0
}

// A Waypoint is a place that a moving terminal reaches, along a great circle, at a given time.
type Waypoint struct {
	At       Duration `yaml:"at"`
	Lat      float64  `yaml:"lat"`
	Lon      float64  `yaml:"lon"`
	Altitude *Length  `yaml:"altitude,omitempty"` // nil keeps that of the place before
}

// A Flow is traffic from one terminal to another. Either end may be a satellite, by its number.
type Flow struct {
	From      string     `yaml:"from"`
	To        string     `yaml:"to"`
	Start     Duration   `yaml:"start"`
	Stop      Duration   `yaml:"stop,omitempty"` // 0 is the end of the run
	Engine    string     `yaml:"engine"`         // native or devs
	Source    Source     `yaml:"source"`
	Regulator *Regulator `yaml:"regulator,omitempty"`

	Name        string   `yaml:"name,omitempty"`
	ID          *int     `yaml:"id,omitempty"`           // in the trace; nil is its place among the flows
	StartJitter Duration `yaml:"start_jitter,omitempty"` // the start is put off by a uniform random time up to this
	Class       int      `yaml:"class,omitempty"`        // a priority queue sends the highest first

	ToAny []string `yaml:"to_any,omitempty"` // the ends of which any will do, the first being To; in a file it is written as to
	Store *bool    `yaml:"store,omitempty"`  // false keeps it out of the stores
}

// A Regulator lets through at most Sigma + Rho × t in any time t.
type Regulator struct {
	Sigma int  `yaml:"sigma"` // bytes
	Rho   Rate `yaml:"rho"`
}

// An Outage takes one satellite, one link or a share of the satellites out of service for a while.
type Outage struct {
	Satellite *int     `yaml:"satellite,omitempty"`
	Link      []string `yaml:"link,omitempty"` // two nodes: satellites by number, terminals by name
	Start     Duration `yaml:"start"`
	Stop      Duration `yaml:"stop,omitempty"`  // 0 is never
	Share     *float64 `yaml:"share,omitempty"` // of all satellites, drawn by the seed
}

// A RateChange sets the rate of every link of a kind, or of one link, from a given time on.
type RateChange struct {
	At    Duration `yaml:"at"`
	Links string   `yaml:"links,omitempty"` // isl or ground
	Link  []string `yaml:"link,omitempty"`  // as in an Outage
	Rate  Rate     `yaml:"rate"`
}
