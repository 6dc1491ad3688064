package yamltree

import (
	"fmt"
	"strings"

	"github.com/skyhop/skyhop/internal/input"
)

// Describe names a value for a message.
func Describe(kind Kind, text string) string {
	switch kind {
	case List:
		return "a list"
	case Map:
		return "a map"
	case Null:
		return "empty"
	}
	return fmt.Sprintf("%.60q", text)
}

// KeyHint ends the message about an unknown key, whose value is of the given kind, with its likely cause.
func KeyHint(key string, kind Kind, known []string) string {
	switch {
	case strings.Contains(key, ":"):
		return "; put a space after the colon"
	case CommaHint(key) != "":
		return CommaHint(key)
	case kind == Null && input.Nearest(key, known) == "":
		return "; if it is part of a value with a comma, put that value in quotes"
	}
	return Suggest(key, known, "the keys here are")
}

// CommaHint explains a key that is a number: {lat: 39,9} is the two entries "lat: 39" and "9".
func CommaHint(key string) string {
	if key == "" || key[0] < '0' || key[0] > '9' {
		return ""
	}
	return "; between braces a comma ends the value, so write numbers with a decimal point and no commas"
}

// Suggest ends a message with the known word that was probably meant, or else with all of them.
func Suggest(word string, known []string, intro string) string {
	if nearest := input.Nearest(word, known); nearest != "" {
		return fmt.Sprintf("; did you mean %q?", nearest)
	}
	if len(known) > 30 {
		known = append(known[:30:30], "...")
	}
	return fmt.Sprintf("; %s %s", intro, strings.Join(known, ", "))
}
