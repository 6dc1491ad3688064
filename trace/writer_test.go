package trace_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/skyhop/skyhop/trace"
)

// printed is the line by ns-2's own rule.
func printed(r *trace.Record) string {
	return fmt.Sprintf("%c %.4f %d %d %s %d ------- %d %d.%d %d.%d %d %d %.2f %.2f %.2f %.2f\n",
		r.Event, math.Floor(r.Time*1e6+0.5)/1e6, r.From, r.To, r.Type, r.Size, r.Flow,
		r.Source.Node, r.Source.Port, r.Destination.Node, r.Destination.Port, r.Seq, r.ID,
		r.FromPlace.Lat, r.FromPlace.Lon, r.ToPlace.Lat, r.ToPlace.Lon)
}

func TestWriterPrintsAsPrintfDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	// Many values lie on a tie, or repeat.
	angle := func() float64 {
		return []float64{float64(random.IntN(72000)-36000) / 200, random.NormFloat64(), -999}[random.IntN(3)]
	}
	var got bytes.Buffer
	var want strings.Builder
	w, r := trace.NewWriter(&got), trace.Record{Type: "cbr"}
	for range 100_000 {
		r.Event = trace.Event("+-rd"[random.IntN(4)])
		switch random.IntN(8) {
		case 0:
			r.Time = float64(random.IntN(1e9)) * 5e-5
		case 1:
			r.Time = random.ExpFloat64() * math.Pow(10, float64(random.IntN(12)-4))
		case 2:
			r.From, r.FromPlace = random.IntN(5), trace.Place{Lat: angle(), Lon: angle()}
		case 3:
			r.To, r.ToPlace = []int{trace.NoNode, 5, 6, 30_000}[random.IntN(4)], trace.Place{Lat: angle(), Lon: angle()}
		case 4:
			r.Type, r.Size, r.Flow = []string{"cbr", "ack", strings.Repeat("long", 40)}[random.IntN(3)], 40+random.IntN(2), 128*random.IntN(3)
		case 5:
			r.Source, r.Destination = trace.Address{Node: random.IntN(3), Port: random.IntN(2)}, trace.Address{Node: 1, Port: random.IntN(2)}
		case 6:
			r.Seq, r.ID = []int64{-1, 0, math.MaxInt64}[random.IntN(3)], 1024*random.Int64N(3)
		}
		want.WriteString(printed(&r))
		if err := w.Write(&r); err != nil {
			t.Fatal(err)
		}
		if random.IntN(3) == 0 {
			r.Event = trace.Dequeue
			want.WriteString(printed(&r))
			w.WriteAgain(r.Event)
		}
		if got.Len() > 0 && got.Bytes()[got.Len()-1] != '\n' {
			t.Fatal("part of a line was written")
		}
	}
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	lines := strings.SplitAfter(got.String(), "\n")
	for i, line := range strings.SplitAfter(want.String(), "\n") {
		if lines[i] != line {
			t.Fatalf("line %d is\n%swant\n%s", i, lines[i], line)
		}
	}
}
