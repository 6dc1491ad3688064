package export

import (
	"fmt"
	"math"
)

// A place is a sample in degrees and metres.
type place struct{ t, lon, lat, altitudeM float64 }

func placeOf(s sample) place {
	lat, lon, km := wgs84.Under(s.km)
	return place{s.t, lon, lat, 1e3 * km}
}

func (p place) join(separator string) string {
	return fmt.Sprintf("%.5f%s%.5f%[2]s%[4]d", p.lon, separator, p.lat, int(math.Round(p.altitudeM)))
}

// cutAtDateLine ends a line at 180° and carries it on from the other side, so that a flat map does not draw it round the world.
func cutAtDateLine(line []sample) [][]place {
	parts := [][]place{{placeOf(line[0])}}
	for i, to := range line[1:] {
		from, part, next := line[i], &parts[len(parts)-1], placeOf(to)
		if lon := (*part)[len(*part)-1].lon; math.Abs(next.lon-lon) > 180 {
			share := 0.0
			if from.km.Y != to.km.Y { // the date line lies in the plane y = 0
				share = from.km.Y / (from.km.Y - to.km.Y)
			}
			cut := placeOf(between(from, to, share))
			cut.lon = math.Copysign(180, lon)
			*part = append(*part, cut)
			cut.lon = -cut.lon
			parts = append(parts, []place{cut, next})
		} else {
			*part = append(*part, next)
		}
	}
	return parts
}
