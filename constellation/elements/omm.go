package elements

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/skyhop/skyhop/internal/units"
)

// A keyword is a field of an Orbit Mean-Elements Message (CCSDS 502.0-B) that bears on SGP4.
type keyword struct {
	name     string
	required bool
	read     func(s *Set, text string) error
}

var keywords = [...]keyword{
	{"OBJECT_NAME", false, func(s *Set, text string) error { s.Name = text; return nil }},
	{"NORAD_CAT_ID", false, readCatalog},
	{"CENTER_NAME", false, oneOf("EARTH")},
	{"REF_FRAME", false, oneOf("TEME", "TEME OF DATE")},
	{"TIME_SYSTEM", false, oneOf("UTC")},
	{"MEAN_ELEMENT_THEORY", false, oneOf("SGP4", "SGP/SGP4", "SGP4/SDP4", "SDP4", "SGP", "TLE")},
	{"EPHEMERIS_TYPE", false, refuseXP},
	{"EPOCH", true, readEpoch},
	{"MEAN_MOTION", true, number("rev/day", func(s *Set) *float64 { return &s.MeanMotion })},
	{"ECCENTRICITY", true, number("", func(s *Set) *float64 { return &s.Eccentricity })},
	{"INCLINATION", true, number("deg", func(s *Set) *float64 { return &s.Inclination })},
	{"RA_OF_ASC_NODE", true, number("deg", func(s *Set) *float64 { return &s.AscendingNode })},
	{"ARG_OF_PERICENTER", true, number("deg", func(s *Set) *float64 { return &s.ArgPerigee })},
	{"MEAN_ANOMALY", true, number("deg", func(s *Set) *float64 { return &s.MeanAnomaly })},
	{"BSTAR", true, number("1/ER", func(s *Set) *float64 { return &s.BStar })},
}

// A message is the set being read from one OMM, in whichever form.
type message struct {
	Set
	given [len(keywords)]bool
}

func (m *message) isEmpty() bool { return !slices.Contains(m.given[:], true) }

// put reads one field of a message. It passes over empty values, and keys that are not keywords.
func (f *file) put(m *message, key, value string, line int) error {
	if m.Line == 0 {
		m.Line = line
	}
	key, value = strings.TrimSpace(key), strings.TrimSpace(value)
	k := slices.IndexFunc(keywords[:], func(k keyword) bool { return strings.EqualFold(k.name, key) })
	if k < 0 || value == "" {
		return nil
	}
	if m.given[k] {
		return f.errorf(line, "%s is given twice in the element set that starts on line %d", key, m.Line)
	}
	m.given[k] = true
	if err := keywords[k].read(&m.Set, value); err != nil {
		return f.errorf(line, "%s: %w", key, err)
	}
	return nil
}

// finish adds a whole message's set, and clears the message for the next.
func (f *file) finish(m *message) error {
	for k, keyword := range keywords {
		if keyword.required && !m.given[k] {
			return f.errorf(m.Line, "the element set that starts here has no %s", keyword.name)
		}
	}
	s := m.Set
	*m = message{}
	return f.add(s, s.Line)
}

func readCatalog(s *Set, text string) (err error) {
	// A table that has been through a data frame has "25544.0".
	s.Catalog, err = catalogNumber(strings.TrimSuffix(text, ".0"))
	return err
}

func readEpoch(s *Set, text string) (err error) {
	// The standard's own spelling is by far the commonest, and the quickest to try.
	if s.Epoch, err = time.Parse("2006-01-02T15:04:05", text); err != nil {
		s.Epoch, err = units.Date(text)
	}
	return err
}

func refuseXP(_ *Set, text string) error {
	if text == "4" {
		return errXP
	}
	return nil
}

func oneOf(allowed ...string) func(*Set, string) error {
	return func(_ *Set, text string) error {
		if !slices.Contains(allowed, strings.ToUpper(text)) {
			return fmt.Errorf("SGP4 needs %s, not %.40q", allowed[0], text)
		}
		return nil
	}
}

// number reads a field that may be followed by its unit, as in "51.6 [deg]".
func number(unit string, field func(*Set) *float64) func(*Set, string) error {
	return func(s *Set, text string) error {
		digits, given, _ := strings.Cut(text, "[")
		if given = strings.Trim(given, " ]"); given != "" && !strings.EqualFold(given, unit) {
			return fmt.Errorf("the unit must be %q, not %.40q", unit, given)
		}
		// No element runs to thousands, so a comma can only be a decimal one.
		digits = strings.Replace(strings.TrimSpace(digits), ",", ".", 1)
		x, err := strconv.ParseFloat(digits, 64)
		if err != nil || strings.ContainsAny(digits, "nNxX_") { // NaN, Inf and Go's own spellings
			x, err = units.Number(digits)
		}
		*field(s) = x
		return err
	}
}
