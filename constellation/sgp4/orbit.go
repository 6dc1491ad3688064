package sgp4

import (
	"errors"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"
)

// Inside the package lengths are Earth radii, times are minutes and angles are radians.
const (
	earthRadius = 6378.135 // km

	// ke is √GM for GM = 398600.8 km³/s².
	ke = 0.07436691613317342

	// The zonal harmonics of the Earth's gravity.
	j2 = 0.001082616
	j3 = -0.00000253881
	j4 = -0.00000165597

	degree        = math.Pi / 180
	minutesPerDay = 1440

	// deepSpacePeriod is the period from which the Sun, the Moon and resonance count.
	deepSpacePeriod = 225

	// maxMinutes bounds the work of At, since resonance is integrated from the epoch.
	maxMinutes = 100 * 365.25 * minutesPerDay
)

// The errors of [New] and [Orbit.At]. The codes are those of Vallado et al.
var (
	ErrElements     = errors.New("impossible elements")
	ErrTime         = errors.New("the time is over a century from the epoch")
	ErrEccentricity = errors.New("the eccentricity has left the range from 0 to 1") // codes 1, 3 and 4
	ErrMeanMotion   = errors.New("the mean motion has fallen to zero")              // code 2
	ErrDecayed      = errors.New("the satellite has decayed")                       // code 6
)

// Elements are the mean elements of a two-line element set or an Orbit Mean-Elements Message.
type Elements struct {
	Epoch         time.Time
	MeanMotion    float64 // revolutions a day
	Eccentricity  float64
	Inclination   float64 // degrees
	AscendingNode float64 // degrees of right ascension
	ArgPerigee    float64 // degrees
	MeanAnomaly   float64 // degrees
	BStar         float64 // the drag term B*, per Earth radius
}

// Check returns an error that wraps [ErrElements] if the elements describe no orbit.
func (e Elements) Check() error {
	sum := e.MeanMotion + e.AscendingNode + e.ArgPerigee + e.MeanAnomaly + e.BStar
	switch {
	case !(e.MeanMotion > 0):
		return fmt.Errorf("%w: the mean motion is %g, but must be above 0", ErrElements, e.MeanMotion)
	case !(e.Eccentricity >= 0 && e.Eccentricity < 1):
		return fmt.Errorf("%w: the eccentricity is %g, but must be from 0 to below 1", ErrElements, e.Eccentricity)
	case !(e.Inclination >= 0 && e.Inclination <= 180):
		return fmt.Errorf("%w: the inclination is %g, but must be from 0 to 180", ErrElements, e.Inclination)
	case math.IsNaN(sum) || math.IsInf(sum, 0):
		return fmt.Errorf("%w: one of them is not a finite number", ErrElements)
	}
	return nil
}

// meanOrbit is the ellipse that a satellite follows at one time, short-period terms aside.
type meanOrbit struct {
	axis, motion              float64 // semi-major axis; radians a minute
	eccentricity, inclination float64
	node, perigee, anomaly    float64
}

// An Orbit holds the terms of the theory that depend on the elements alone.
// It never changes, so several goroutines may use it at once.
type Orbit struct {
	epoch meanOrbit
	rates secularRates
	drag  drag
	plane plane
	deep  *deepSpace // nil near the Earth
}

// New prepares the orbit with the given elements. It fails only if [Elements.Check] does.
func New(e Elements) (*Orbit, error) {
	if err := e.Check(); err != nil {
		return nil, err
	}
	m := meanOrbitAtEpoch(e)
	o := &Orbit{epoch: m, rates: newSecularRates(m), plane: newPlane(m.inclination)}
	if 2*math.Pi/m.motion >= deepSpacePeriod {
		o.deep = newDeepSpace(e.Epoch, m, o.rates)
	}
	o.drag = newDrag(m, e.BStar, o.deep != nil)
	return o, nil
}

// At returns the position in km and the velocity in km/s, in the TEME frame, at the given number of
// minutes after the epoch. The error is one of the package's own, unwrapped.
func (o *Orbit) At(minutes float64) (position, velocity r3.Vec, err error) {
	if !(math.Abs(minutes) <= maxMinutes) {
		return r3.Vec{}, r3.Vec{}, ErrTime
	}
	m := o.epoch
	o.rates.advance(&m, minutes)
	if o.deep != nil {
		return o.deepSpaceAt(&m, minutes)
	}
	if err := o.drag.apply(&m, minutes); err != nil {
		return r3.Vec{}, r3.Vec{}, err
	}
	return o.plane.state(&m)
}
