package scenarios

import (
	"encoding/json"
	"time"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/skyhop/skyhop/scenarios/internal/form"
)

// The keys of a scenario file: their forms with their ranges, their defaults, and the help that editors show.
// Load, Check and Schema all follow these tables. A rule among several keys stands below their table.

type (
	key     = form.Key
	section = form.Section
	record  = form.Record
)

const required, optional, derived = form.Required, form.Optional, form.Derived

func oneOf(words ...string) form.Choice         { return words }
func listOf(item form.Form, most int) form.List { return form.List{Item: item, Max: most} }

// Forms with a range that many keys share.
var (
	anyTime       = duration.within(0, maxTime)
	anyRate       = rate.within(minRate, maxRate)
	probability   = share.within(0, 1)
	printableName = with(label, (*checker).name)
	existingFile  = with(filePath, (*checker).file)
)

var scenarioKeys = section{
	{"version", with(wholeNumber, (*checker).version), "1", "the version of this file format"},
	{"extends", text, optional, "a built-in scenario or a path, whose keys are the defaults"},
	{"name", printableName, derived, "what results call this scenario; by default the file's name"},
	{"description", text, optional, "a line on what the scenario is for"},
	{"duration", duration.positive(maxTime), required, "the simulated time, such as 200s"},
	{"warmup", with(warmup, (*checker).warmup), "0s", "the start of the run that results leave out: a time, or auto"},
	{"seed", with(seed, (*checker).seed), "1", "the seed of every random stream"},
	{"seeding", oneOf("hashed", "ns2"), "hashed", "ns2 gives the first flow ns-2's random stream"},
	{"earth", oneOf("wgs84", "ns2"), "wgs84", "the ellipsoid with SGP4, or ns-2's sphere, constants and roundings"},
	{"epoch", with(date, (*checker).epoch), optional, "the date and time at which the run starts"},
	{"constellation", constellationKeys, derived, "the satellites: the shells, the geostationary ones and then the elements, numbered from 0"},
	{"links", linksKeys, derived, "which nodes can talk, and at what cost"},
	{"routing", routingKeys, derived, "how routes are chosen"},
	{"terminals", with(terminalsForm, atMost[Terminal](maxTerminals)), optional, "the stations on the ground"},
	{"flows", with(listOf(with(flowForm, (*checker).flow), maxListedFlows), atMost[Flow](maxFlows)), optional, "the traffic between terminals"},
	{"outages", listOf(with(outageKeys, (*checker).outage), maxEvents), optional, "satellites and links that are out of service for a while"},
	{"rate_changes", listOf(with(rateChangeKeys, (*checker).rateChange), maxEvents), optional, "links whose rate changes during the run"},
	{"rain", listOf(with(rainKeys, (*checker).rain), maxEvents), optional, "storms that fade terminals' radios"},
	{"climate", climateKeys, optional, "the rain of a year, for terminals that give none of their own"},
	{"subscribers", listOf(with(subscriberKeys, (*checker).subscribers), maxSubscriberEntries), optional, "people who use the beams, but send no packets"},
	{"handover", handoverForm, optional, "a program that chooses the terminals' satellites"},
	{"congestion", congestionForm, optional, "a program that sets the windows of TCP flows"},
}

// Schema returns a JSON Schema of scenario files, with which editors complete and check keys.
// It knows each key's form and default. The ranges of values are left to Check.
func Schema() ([]byte, error) {
	s := scenarioKeys.Schema()
	s.Schema = "http://json-schema.org/draft-07/schema#"
	s.Title = "skyhop scenario"
	s.Definitions = map[string]*jsonschema.Schema{
		"source": sourceForm.Schema(), "size": sizeForm.Schema(), "period": periodForm.Schema(),
	}
	text, err := json.MarshalIndent(s, "", "  ")
	return append(text, '\n'), err
}

func (c *checker) version(key string, version int) {
	if version > 1 {
		c.fail(key, newerVersion, version)
	} else if version != 1 {
		c.fail(key, "is %d, but must be 1", version)
	}
}

func (c *checker) warmup(key string, w Warmup) {
	c.check(key, anyTime, &w.Time)
	if w.Time >= c.s.Duration {
		c.clash(key, "duration", "is %s, which leaves nothing of a duration of %s", show(w.Time), show(c.s.Duration))
	}
	if w.Auto && w.Time != 0 {
		c.fail(key, "is both auto and a time")
	}
}

// ns2SeedLimit is the smaller modulus of MRG32k3a. ns-2 sets all six words of its state to the seed.
const ns2SeedLimit = 4294944443

func (c *checker) seed(key string, seed uint64) {
	if c.s.Seeding == "ns2" && (seed == 0 || seed >= ns2SeedLimit) {
		c.clash(key, "seeding", "is %d, but under seeding: ns2 it must be from 1 to %d", seed, ns2SeedLimit-1)
	}
}

func (c *checker) epoch(key string, epoch time.Time) {
	if year := epoch.UTC().Year(); !epoch.IsZero() && (year < 1957 || year > 2200) {
		c.fail(key, "is in the year %d, but must be from 1957 to 2200", year)
	}
}

// atMost limits a list once its shorthands are expanded.
func atMost[T any](limit int) func(*checker, string, []T) {
	return func(c *checker, key string, items []T) {
		if len(items) > limit {
			c.fail(key, "come to %d, but the limit is %d", len(items), limit)
		}
	}
}
