// Package advice words what to do about an interval that cannot be trusted. Notes are plain sentences, in the
// JSON too, so those that write them and those that sort them share these endings.
package advice

import "strings"

// The endings of a note about the intervals of one run, and of one trace.
const (
	ForRun   = " Use replications."
	ForTrace = " Compare the traces of several seeds."
)

// In returns the advice that a note ends with, or "" if the note is about something else.
func In(note string) string {
	for _, ending := range []string{ForRun, ForTrace} {
		if strings.HasSuffix(note, ending) {
			return ending
		}
	}
	return ""
}
