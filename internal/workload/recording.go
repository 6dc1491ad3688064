package workload

import (
	"errors"

	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/traffic"
)

func readRecording(scenarios.Flow) ([]traffic.Recorded, error) {
	return nil, errors.New("recordings cannot be read yet")
}
