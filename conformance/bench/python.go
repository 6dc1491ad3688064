//go:build unix

package main

import (
	"log"
	"os"
	"os/exec"
	"strconv"
	"strings"
)

// python is the one that make python-env installs.
const python = "../../bin/python/bin/python"

func (b *bench) environments() (rows []row) {
	cmd := exec.Command(python, "steps.py")
	cmd.Env, cmd.Stderr = append(os.Environ(), "SKYHOP_BINARY="+b.skyhop, "PYTHONPATH=../../python"), os.Stderr
	out, err := cmd.Output()
	rows = []row{
		{work: "Gymnasium: routing, 20 flows over Iridium", atLeast: 200},
		{work: "Gymnasium: handover, 4 terminals under Iridium", atLeast: 2000},
		{work: "Gymnasium: handover, 6 terminals under Kuiper"},
		{work: "Gymnasium: congestion control, 1 flow over Kuiper", atLeast: 2000},
	}
	lines := strings.Fields(string(out))
	if err != nil || len(lines) != len(rows) {
		log.Fatalf("steps.py printed %q: %v", out, err)
	}
	for i, line := range lines {
		rows[i].beside = "1 step a second"
		if rows[i].ratio, err = strconv.ParseFloat(line, 64); err != nil {
			log.Fatal(err)
		}
	}
	return rows
}
