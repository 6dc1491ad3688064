package units

import (
	"math"
	"testing"
)

func TestLatitude(t *testing.T) {
	reads(t, Latitude, map[string]float64{
		"-34": -34, "34S": -34, "34 s": -34, "S34": -34, "34° South": -34, "34 degrees south": -34, "−34,5": -34.5, "90N": 90, "39,904": 39.904,
		"33°45'S": -33.75, "33º 45′ S": -33.75, `10°07'30"N`: 10.125, "10°7'30''": 10.125, "10:07:30": 10.125, "-0°30'": -0.5, "0°7.5'N": 0.125,
		"10 07 30 N": 10.125, "S 33 45": -33.75,
	})
	refuses(t, Latitude, map[string]string{
		"116": "wrong way round", "18E": "wrong way round", "200": "from -90 to 90", "-34S": "not both", "N34S": "not an angle",
		"10°60'": "not an angle", "10.5°30'": "not an angle", "": "not an angle", "N": "not an angle", "34km": "not an angle", "nan": "not a finite",
		"33 45": "not an angle", "39.904.200": "from -90 to 90",
	})
}

func TestLongitude(t *testing.T) {
	reads(t, Longitude, map[string]float64{"116": 116, "116°E": 116, "116e": 116, "W 74.0": -74, "-180": -180, "1e2": 100, "0°15'W": -0.25})
	refuses(t, Longitude, map[string]string{"39N": "wrong way round", "244": "that far east is -116", "-181": "from -180 to 180", "inf": "not a finite"})
}

func FuzzCoordinate(f *testing.F) {
	for _, seed := range []string{"34S", `10°07'30"N`, "W 74,5", "-1e1 deg"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		lat, _ := Latitude(text)
		lon, _ := Longitude(text)
		if !(math.Abs(lat) <= 90 && math.Abs(lon) <= 180) {
			t.Fatalf("%q is latitude %v and longitude %v", text, lat, lon)
		}
	})
}
