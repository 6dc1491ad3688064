package sim

import (
	"context"

	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim/internal/workload"
)

// CheckFiles is Check for a caller that does not know what the scenario is for. It reads every file and looks for every
// program that the scenario names, and returns the mistake that Run would find there or in the network. It starts no program.
// The scenario may have no flows. A missing network, model or algorithm is only a warning, since some callers need none or register their own.
func CheckFiles(s *scenarios.Scenario, options ...Option) error {
	ctx, settings := context.Background(), newSettings(options)
	settings.onlyCheck, settings.allowExec, settings.storing, settings.anyCaller = true, true, true, true
	if err := s.Check(); err != nil {
		return err
	}
	if err := checkHasNetwork(s); err != nil {
		settings.warn(err.Error())
	} else {
		b, err := build(ctx, s, settings)
		if err = b.close(err); err != nil {
			return err
		}
	}
	for _, warning := range workload.CaptureWarnings(s) {
		settings.warn(warning)
	}
	builder := workload.Builder{
		Context: ctx, Scenario: s, Protocols: settings.protocols, Algorithms: settings.algorithms,
		Curves: settings.curves, AllowExec: true, OnlyCheck: true, Fail: func(error) {},
	}
	warned := map[[2]string]bool{}
	for i := range s.Flows {
		source := &s.Flows[i].Source
		_, err := builder.Ends(i)
		switch registered := [2]string{source.Model, source.Algorithm}; {
		case err == nil || warned[registered]:
		case source.Model == "" && source.Algorithm == "":
			return err
		default:
			warned[registered] = true
			settings.warn(err.Error())
		}
	}
	return nil
}

func checkHasNetwork(s *scenarios.Scenario) error {
	if c := &s.Constellation; len(c.Shells) == 0 && c.Elements == "" && len(c.Geostationary) == 0 && s.Links.Cables == nil && s.Links.Contacts == nil {
		return s.Errorf("constellation", "has no satellites; give it shells or elements, or extend a preset such as iridium")
	}
	return nil
}
