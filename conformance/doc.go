// Package conformance holds skyhop against other programs and their published results.
// Its tests run under the build tag "conformance": see make conformance and make bench.
package conformance
