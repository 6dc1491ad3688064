package sim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

func ExampleRun() {
	s, err := scenarios.Load("beijing-capetown-cbr", "routing.update=link-change")
	if err != nil {
		log.Fatal(err)
	}
	result, err := sim.Run(context.Background(), s)
	if err != nil {
		log.Fatal(err)
	}
	// ns-2 gives the same figures.
	flow := result.Flows[0]
	fmt.Printf("%d of %d packets arrived, after %.2f ms on average\n", flow.Received, flow.Sent, flow.Delay.Mean)
	// Output: 5207204 of 5207292 packets arrived, after 83.24 ms on average
}
