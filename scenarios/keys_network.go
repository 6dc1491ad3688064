package scenarios

// The keys of the constellation and of routing.

var constellationKeys = section{
	{"shells", listOf(with(shellForm, (*checker).shell), maxShells), optional, "Walker patterns of orbits"},
	{"geostationary", with(listOf(longitude.within(-180, 180), maxShells), (*checker).geostationary), optional, "the longitudes of geostationary satellites"},
	{"elements", with(filePath, (*checker).elements), optional, "a file of TLE or OMM element sets"},
	{"failed", probability, "0", "the share of satellites, drawn at random, that never work"},
	{"repeaters", boolean, optional, "whether satellites pass signals on as they come, with no queue and no links between them"},
}

func (c *checker) geostationary(_ string, longitudes []float64) { c.satellites += len(longitudes) }

func (c *checker) elements(key, path string) {
	if c.s.Earth == "ns2" {
		c.clash(key, "earth", "needs SGP4, but earth is ns2, which allows only shells of circular orbits; set earth: wgs84")
	}
	c.file(key, path)
}

var routingKeys = section{
	{"update", with(update, (*checker).update), "link-change", "when routes are renewed: packet, link-change, or a period such as 100ms"},
	{"metric", oneOf("delay", "hops", "load"), "delay", "what a route minimises; load is delay with a penalty for busy links"},
	{"ttl", wholeNumber.within(1, 255), "255", "the most links that a packet may cross"},
	{"paths", notZero{wholeNumber.within(1, 16)}, optional, "the paths of each flow, which share no link between satellites; by default 1"},
	{"split", oneOf("flow", "packet"), optional, "flow, the default, keeps each flow on one of the paths; packet sends its packets over them in turn"},
	{"lag", anyTime, optional, "the time until routers know of a failure or a load"},
	{"program", with(listOf(text, maxValues), (*checker).program), optional, "a program that routes, and its arguments, such as [python3, route.py]"},
	programDir,
	programPatience,
	{"missing_link", oneOf("error", "lose"), optional, "if your own router names a link that has gone: error, the default, ends the run; lose loses the packets"},
	{"protocol", protocolForm, optional, "a routing protocol that runs at every node: link-state, or a map with that type and its settings"},
	{"store", with(storeForm, (*checker).store), optional, "lets nodes keep what they cannot send yet; {} sets no limits"},
}

func (c *checker) program(key string, words []string) {
	switch r := &c.s.Routing; {
	case len(words) == 0 || words[0] == "":
		c.fail(key, "names no program; write it as [python3, route.py]")
	case r.Metric == "load":
		c.clash(key, "routing.metric", "and metric: load both choose the routes; leave one out")
	case r.Paths > 1:
		c.clash(key, "routing.paths", "and paths both choose the routes; leave one out")
	}
}

func (c *checker) update(key string, u Update) {
	if u.Period == 0 {
		return
	}
	c.check(key, duration.within(minPeriod, maxTime), &u.Period)
	if u.EachPacket {
		c.fail(key, "is both packet and a period")
	}
}
