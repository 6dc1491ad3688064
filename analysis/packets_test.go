package analysis

import (
	"math"
	"slices"
	"testing"
)

// steadyFlow has a packet each millisecond, with a delay of 10 ms. Those that are held wait 50 ms longer.
func steadyFlow(packets int, held ...int) *Flow {
	f := NewFlow(Options{Series: true})
	for i := range packets {
		a := Arrival{Time: float64(i) / 1000, Sending: 0.001, Queueing: 0.002}
		if slices.Contains(held, i) {
			a.FramesAndHolds = 0.05
		}
		a.Born, a.Queueing = a.Time-0.01-a.FramesAndHolds, a.Queueing+a.FramesAndHolds
		f.Sent()
		f.Received(a)
	}
	return f
}

func keptPackets(f *Flow) (all []Packet) {
	for _, s := range f.Packets() {
		all = append(all, s.Packets...)
	}
	return all
}

func TestAShortFlowKeepsAllItsPacketsAndALongOneItsSpikes(t *testing.T) {
	if all := keptPackets(steadyFlow(8192)); len(all) != 8192 {
		t.Errorf("%d of 8192 packets are kept", len(all))
	}
	spikes := []int{3, 20_000, 51_199, 51_200, 99_999}
	kept := keptPackets(steadyFlow(100_000, spikes...))
	var found []int
	for _, a := range kept {
		if a.Delay == 0.06 && a.FramesAndHolds == 0.05 {
			found = append(found, int(math.Round(1000*a.Time)))
		}
	}
	if !slices.Equal(found, spikes) || len(kept) > 8192+128 {
		t.Errorf("of %d kept packets, the spikes are %v", len(kept), found)
	}
}

func TestWaitsForFramesAndHoldsAreToldFromQueues(t *testing.T) {
	held, plain := steadyFlow(100, 1, 2).Summary(1), steadyFlow(100).Summary(1)
	check := func(what string, got Figure, want float64) {
		t.Helper()
		if !(math.Abs(float64(got)-want) < 1e-9) {
			t.Errorf("%s is %g ms, want %g", what, got, want)
		}
	}
	check("all waiting", held.DelayParts.Queueing, 3)
	check("the wait in queues", held.DelayParts.QueueingParts.Queues, 2)
	check("the wait for holds", held.DelayParts.QueueingParts.FramesAndHolds, 1)
	both := []Summary{plain, held}
	for name, joined := range map[string]Summary{"replications": Across(both), "flows": Total(both, nil, 1)} {
		check("the wait in queues of two "+name, joined.DelayParts.QueueingParts.Queues, 2)
		check("the wait for holds of two "+name, joined.DelayParts.QueueingParts.FramesAndHolds, 0.5)
	}
	differences := Compare(both[:1], both[1:])
	check("the difference in holds", differences[slices.IndexFunc(differences, func(d Difference) bool { return d.Name == framesName })].Mean, 1)
	if plain.DelayParts.QueueingParts != nil {
		t.Error("a flow without holds has been given their part")
	}
}
