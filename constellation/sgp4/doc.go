// Package sgp4 predicts where a satellite is from the mean elements that public catalogues give.
//
// It implements SGP4, and SDP4 for periods of 225 minutes or more, from the equations of Vallado,
// Crawford, Hujsak and Kelso, "Revisiting Spacetrack Report #3" (2006), in their "improved" mode and
// with the WGS-72 constants to which the catalogues are fitted.
//
// Positions are in the TEME frame: z is the Earth's axis and x points to the mean equinox. Turning
// the axes about z by [SiderealAngle] fixes them to the Earth.
package sgp4
