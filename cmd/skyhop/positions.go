package main

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/skyhop/skyhop/constellation"
	"github.com/skyhop/skyhop/constellation/elements"
	"github.com/skyhop/skyhop/constellation/sgp4"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/internal/units"
)

func init() { register(positionsCommand) }

func positionsCommand() *cobra.Command {
	var when string
	cmd := &cobra.Command{
		Use:   "positions ELEMENTS",
		Short: "Print where the satellites in a file of elements are",
		Long: `Print where the satellites in a file of elements are, by SGP4.

The file holds TLEs, or OMMs as JSON, CSV, XML or KVN. x, y and z are in the
TEME frame; latitude, longitude and altitude are on the WGS-84 ellipsoid.
Satellites that have decayed are left out, with a warning.`,
		Example: "  skyhop positions iridium-next.tle --at 2024-11-07T12:00:00Z",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			sets, warnings, err := elements.ReadFile(args[0])
			if err != nil {
				return err
			}
			at := elements.Newest(sets)
			if !cmd.Flags().Changed("at") {
				fmt.Fprintln(cmd.ErrOrStderr(), "skyhop: at the newest epoch,", at.Format(time.RFC3339Nano))
			} else if at, err = units.Date(when); err != nil {
				return input.Errorf("", 0, "--at: %w", err)
			}
			for _, warning := range append(warnings, elements.Vet(sets, at)...) {
				warn(cmd, warning)
			}
			printPositions(cmd.OutOrStdout(), sets, at)
			return nil
		},
	}
	cmd.Flags().StringVar(&when, "at", "", "the `TIME`, in UTC unless it has an offset (default: the newest epoch in the file)")
	return cmd
}

func printPositions(w io.Writer, sets []elements.Set, at time.Time) {
	earthFixed := r3.NewRotation(-sgp4.SiderealAngle(at), r3.Vec{Z: 1})
	fmt.Fprintln(w, "# catalog x_km y_km z_km lat lon alt_km name")
	for _, s := range sets {
		if p, err := s.Position(at); err == nil {
			lat, lon, altitude := constellation.Geodetic(earthFixed.Rotate(p))
			fmt.Fprintf(w, "%d %.6f %.6f %.6f %.6f %.6f %.4f %s\n",
				s.Catalog, p.X, p.Y, p.Z, lat, lon, altitude, strings.ReplaceAll(s.Name, " ", "_"))
		}
	}
}
