package traffic

// CBR returns a source that sends back to back at the line's rate, from its start on.
func CBR(line Line) Source {
	return &cbr{packetMaker: newPacketMaker(line), next: line.Start}
}

type cbr struct {
	packetMaker
	next float64
}

// Next adds each gap to the time before, as ns-2 does. Start + n × gap would round differently.
func (c *cbr) Next() (Offer, bool) {
	size, gap := c.packet()
	offer := offerAt(c.next, size)
	c.next += gap
	return offer, true
}
