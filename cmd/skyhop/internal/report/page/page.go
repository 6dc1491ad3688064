// Package page writes report.html: one file that needs no network, and in which users' text stays text.
//
// The coastlines in land.txt are Natural Earth's, which are in the public domain; ./generate makes that file.
package page

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"strings"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/table"
	"github.com/skyhop/skyhop/cmd/skyhop/internal/shell"
	"github.com/skyhop/skyhop/scenarios"
)

// A Page is a title, its sections, and last what reproduces it.
type Page struct {
	Title     string
	Lead      []string // lines under the title
	Sections  []Section
	Command   []string // its words, the program's name first
	Scenarios []*scenarios.Scenario
	Undated   bool // its plots do not all start at the scenarios' epoch
}

// A Section shows whichever of its parts it has, in this order.
type Section struct {
	Title        string
	Text         []string // paragraphs
	Cards        []Card
	Map          *Map
	Figures      []figure.Figure
	SmallFigures []figure.Figure // two to a row
	Bars         []Bars
	SmallBars    []Bars // two to a row
	Tables       []table.Table
	Notes        []string // in small type
}

// A Card puts one figure of the answer in large type.
type Card struct {
	Title  string
	Values []Value
	Badge  string // a verdict in a word or two
	Strong bool   // the badge stands out
	Text   string
}

// A Value is a number, with any " ± " and its margin.
type Value struct {
	Label, Number string
	Colour        int // of the dot before the label, as in a figure.Series; 0 for none
}

// Bars are stacked bars on one scale.
type Bars struct {
	Title string
	Parts []string // the names of what is stacked, for a legend
	Rows  []Bar
	Full  float64 // the value of a bar of full length; 0 for that of the longest
}

// A Bar has a value for each part. Its text gives them too, for those who cannot see it.
type Bar struct {
	Label, Text string
	Values      []float64
}

var (
	//go:embed page.html
	markup string
	//go:embed page.css
	style string
	//go:embed script/*.js
	scripts embed.FS
	//go:embed land.txt
	land string
)

// script joins the files that a page needs, in an order in which each finds what it uses.
func (p Page) script() (string, error) {
	names := []string{"common", "gestures", "plot", "reading", "save", "plots", "places", "tables"}
	if p.Map() != nil {
		names = append(names, "world", "chart", "load", "story", "controls")
	}
	var script strings.Builder
	for _, name := range names {
		text, err := scripts.ReadFile("script/" + name + ".js")
		if err != nil {
			return "", err
		}
		script.Write(text)
	}
	return script.String(), nil
}

func (p Page) write(w io.Writer) error {
	script, err := p.script()
	if err != nil {
		return err
	}
	digest, drawn := sha256.Sum256([]byte(script)), &drawings{Columns: new(figure.Columns), Plots: []figure.Plot{}, Maps: []figure.PlaceMap{}}
	t, err := template.New("page").Funcs(template.FuncMap{
		// These five are the page's own, and so are trusted.
		"style":  func() template.CSS { return template.CSS(paletteStyle() + style) },
		"script": func() template.JS { return template.JS(script) },
		"digest": func() string { return base64.StdEncoding.EncodeToString(digest[:]) },
		"colour": func(n int) template.CSS { return template.CSS(fmt.Sprintf("var(--colour-%d)", 1+(n-1)%figure.Colours)) },
		"land":   func() string { return land },

		"text": figure.Printable, "shell": shell.Quote, "yaml": scenarioText,
		"draw": drawn.add, "drawings": drawn.finished, "cells": cellsOf, "value": cellOf, "legend": legendOf, "segments": segmentsOf,
	}).Parse(markup)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

func paletteStyle() string {
	css := ":root {"
	for n := range figure.Colours {
		css += fmt.Sprintf(" --colour-%d: %s;", n+1, figure.Colour(n+1))
	}
	return css + " }\n"
}

// Map returns the page's map, if it has one.
func (p Page) Map() *Map {
	for _, section := range p.Sections {
		if section.Map != nil {
			return section.Map
		}
	}
	return nil
}

// scenarioText cuts short a scenario of many thousand terminals or flows, which would outweigh the rest of the page.
func scenarioText(s *scenarios.Scenario) (string, error) {
	const most = 400_000
	yaml, err := s.YAML()
	text := string(yaml)
	if len(text) > most {
		text = text[:strings.LastIndexByte(text[:most], '\n')+1] + "[The rest is left out here; skyhop check prints it all.]\n"
	}
	return text, err
}
