package main

import (
	"bufio"
	"fmt"
	"os"
	"strings"
	"time"
)

// modelMain is the scripts' program "model FAULT", which sends 100 bytes eight times a second and has its fault at 2 s.
func modelMain() {
	var now float64
	for seq, lines := 0, bufio.NewScanner(os.Stdin); lines.Scan(); {
		switch word, rest, _ := strings.Cut(lines.Text(), " "); word {
		case "skyhop":
			fmt.Println("skyhop 1")
		case "start":
			_, _ = fmt.Sscan(rest, &now)
			fmt.Println("next", now)
		case "internal":
			if now == 2 {
				misbehave(os.Args[1])
			}
			fmt.Println("send", seq, 100)
			seq, now = seq+1, now+0.125
			fmt.Println("next", now)
		}
	}
	if os.Args[1] == "late" {
		misbehave("crash")
	}
}

func misbehave(fault string) {
	fmt.Fprintln(os.Stderr, "out of cheese")
	switch fault {
	case "crash":
		os.Exit(3)
	case "hang":
		time.Sleep(time.Minute)
	case "rubbish":
		fmt.Println("hello")
	case "past":
		fmt.Println("next 1")
	case "giant":
		fmt.Println("send 0 70000")
	}
}
