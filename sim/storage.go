package sim

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/skyhop/skyhop/analysis"
	"github.com/skyhop/skyhop/scenarios"
)

// Storage is what one node held under routing.store. Satellites are named by their numbers.
type Storage struct {
	Node      string  `json:"node"`
	PeakBytes int64   `json:"peak_bytes"` // in the whole run
	MeanBytes float64 `json:"mean_bytes"` // over the measured time
	EndBytes  float64 `json:"end_bytes"`
	// Bytes is the most that it held in each of some equal parts of the run. It is nil unless an option keeps any flow's Curves.
	Bytes []float32 `json:"-"`
}

// A Station is a terminal that stored data can reach, as a destination or a gateway. Its figures are of the measured time.
type Station struct {
	Terminal      string  `json:"terminal"`
	ReceivedBytes float64 `json:"received_bytes"` // with parts of messages
	ContactS      float64 `json:"contact_s"`      // in which some node could send to it
	ReceivingS    float64 `json:"receiving_s"`
}

// addStorage gives a result the figures of the stores.
func (m *simulation) addStorage(r *Result) {
	st, net := m.stores, m.network
	isStation := net.Relays()
	for _, f := range st.flows {
		for _, to := range f.To {
			isStation[to] = true
		}
	}
	for node, use := range st.use.Nodes {
		if use.PeakBytes > 0 {
			storage := Storage{Node: net.Name(node), PeakBytes: use.PeakBytes, MeanBytes: use.MeanBytes, EndBytes: float64(use.EndBytes)}
			if use.History != nil {
				storage.Bytes = use.History[:]
			}
			r.Storage = append(r.Storage, storage)
		}
		if isStation[node] && node >= net.Sky.Satellites() {
			r.Stations = append(r.Stations, Station{net.Name(node), math.Round(use.ReceivedBytes), use.ContactS, use.ReceivingS})
		}
	}
	slices.SortStableFunc(r.Storage, func(a, b Storage) int { return cmp.Compare(b.PeakBytes, a.PeakBytes) })
	for _, bytes := range st.use.DailyBytes {
		r.DailyBytes = append(r.DailyBytes, float64(bytes))
	}
}

// endsName names a flow's destinations.
func endsName(f *scenarios.Flow) string {
	const few = 3
	if len(f.ToAny) > few {
		return fmt.Sprintf("%s or %d others", f.To, len(f.ToAny)-1)
	}
	return strings.Join(f.Destinations(), " or ")
}

// whyNothingStored explains a stored flow that sent something, of which nothing arrived.
func (m *simulation) whyNothingStored(f *scenarios.Flow, s *analysis.Summary) string {
	d := s.Dropped
	if len(f.ToAny) == 0 && m.scenario.Links.Contacts == nil {
		if why := cmp.Or(m.stores.network.WhyUnlinked(m.network.Terminal(f.From)), m.stores.network.WhyUnlinked(m.network.Terminal(f.To))); why != "" {
			return why
		}
	}
	switch max(analysis.Count(s.InFlight), d.Expired, d.Storage, d.Outage, d.Collision, d.TTL) {
	case d.Expired:
		return "the data expired before any contacts could bring it there. Check routing.store.lifetime"
	case d.Storage:
		return "the data found no room. Check the storage under routing.store against the source's size"
	case d.Outage:
		return "its satellite was out of service"
	case d.Collision:
		return whyAllCollided
	case d.TTL:
		return m.whyTooManyHops()
	}
	return "it was all still stored when the run ended. Either no contacts led there in time, or other data filled them; set a longer duration, or send less"
}

// survivorNote warns of the ages of a flow of which much did not arrive.
func survivorNote(s *analysis.Summary) []string {
	const few = 0.1
	if lost := s.Dropped.Expired + s.Dropped.Storage; s.Received == 0 || float64(lost) <= few*float64(s.Sent) {
		return nil
	}
	return []string{"Over a tenth of the messages expired or found no room. The ages leave those out, so a lower age need not be a better result."}
}

// warnOfStores says which of the scenario's settings do not act on stored data.
func (m *simulation) warnOfStores() {
	s, warn := m.scenario, m.settings.warn
	if s.Links.Beams != nil {
		warn("stored data does not share links.beams: it is sent at the link's own rate")
	}
	if r := &s.Routing; r.Program != nil || r.Paths > 1 || r.Metric != "delay" || m.settings.newPolicy != nil {
		warn("stored data takes the route of earliest arrival, whatever routing.metric, routing.paths or a router of your own say")
	}
	if l := &s.Links; l.Contacts != nil && (len(s.RateChanges) > 0 || l.Ground.Loss+l.ISL.Loss > 0 || cmp.Or(l.Ground.BurstLoss, l.ISL.BurstLoss) != nil || l.Ground.Radio != nil) {
		warn("rate_changes, losses and radios do not act on the contacts of a plan, which have only the plan's rates")
	}
	if s.Routing.Store.Satellite > 0 && m.network.Sky.Satellites() == 0 {
		warn("routing.store.satellite changes nothing, since every node is a terminal; set routing.store.terminal")
	}
}

// warnOfStranded names the store where packets that it could keep are mostly lost for want of a route.
func (m *simulation) warnOfStranded(r *Result) {
	if s := m.scenario; s.Routing.Store != nil || m.agents != nil || s.Handover != nil || m.network.Sky.Satellites() == 0 || s.Constellation.Repeaters {
		return
	}
	var sent, stranded int64
	for i, f := range m.flows {
		if f.ends.OneWay {
			sent, stranded = sent+r.Flows[i].Sent, stranded+int64(r.Flows[i].Dropped.NoRoute)
		}
	}
	if 2*stranded > sent {
		m.settings.warn("most packets were lost for want of a route; to have nodes keep them until there is one, turn on routing.store, as with --set 'routing.store={}'")
	}
}
