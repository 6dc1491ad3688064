package engine

// A PortUse is the work of one port since the start of the measured time.
type PortUse struct {
	PortID
	Packets, Drops             int64
	WaitedSeconds              float64       // by all its packets
	BookedSeconds, BusySeconds float64       // with and without what is still to be sent
	History                    *QueueHistory // may be nil
}

// PortUses returns those of the ports that have sent or dropped anything, in no order.
func (e *Engine) PortUses() (uses []PortUse) {
	for id, port := range e.table.ports {
		if port.packets > 0 || port.busy > 0 || port.drops > 0 {
			uses = append(uses, PortUse{id, port.packets, port.drops, port.waited, port.busy, port.busy - max(0, port.freeAt-e.time), port.history})
		}
	}
	return uses
}

func (e *Engine) resetPortUses() {
	for _, port := range e.table.ports {
		port.busyEarlier, port.dropsEarlier = port.busy-max(0, port.freeAt-e.time), port.drops
		port.busy, port.packets, port.drops, port.waited = max(0, port.freeAt-e.time), 0, 0, 0
	}
}

// A PortLoad is the state of a port.
type PortLoad struct {
	BusySeconds float64 // since time 0
	Queued      int     // packets, the one being sent included
	Drops       int64   // since time 0
}

// PortLoads yields those of the ports that have been used, in no order.
func (e *Engine) PortLoads(yield func(PortID, PortLoad) bool) {
	for id, p := range e.table.ports {
		if !yield(id, PortLoad{p.busyEarlier + p.busy - max(0, p.freeAt-e.time), p.held(e.time) + int(p.unbooked), p.dropsEarlier + p.drops}) {
			return
		}
	}
}

// A QueueHistory is what happened at a port in each of some equal bins of the measured time.
type QueueHistory [400]QueueBin

// A QueueBin is one of those.
type QueueBin struct {
	LongestWait float32 // seconds, of the packets that started then
	Drops       uint32
}

// noteQueue adds a wait or a drop to a port's history. Only a port that has had either gets one.
func (e *Engine) noteQueue(port *port, time, wait float64, drops uint32) {
	w := &e.config.Measured
	if !w.Holds(time) {
		return
	}
	if port.history == nil {
		port.history = new(QueueHistory)
	}
	e.widenHistories(time)
	const rounding = 1e-6 // of a bin
	bins := len(port.history)
	i := min(int((time-w.Start)/e.HistorySeconds()*float64(bins)), bins-1)
	bin := &port.history[i]
	bin.LongestWait, bin.Drops = max(bin.LongestWait, float32(wait)), bin.Drops+drops
	if wait > 0 {
		port.bin, port.binEnd, port.binLongest = bin, w.Start+(float64(i+1)-rounding)/float64(bins)*e.HistorySeconds(), float64(bin.LongestWait)
	}
}
