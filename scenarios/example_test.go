package scenarios_test

import (
	"fmt"
	"log"

	"github.com/skyhop/skyhop/scenarios"
)

func ExampleLoad() {
	s, err := scenarios.Load("beijing-capetown-pareto", "duration=2min")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Duration, "seconds from", s.Flows[0].From)

	s.Flows[0].Source.Shape = 0.9
	fmt.Println(s.Check())
	// Output:
	// 120 seconds from beijing
	// built-in beijing-capetown-pareto:13: flows[0].source.shape is 0.9, but a Pareto period has no mean unless shape > 1
}
