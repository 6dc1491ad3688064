package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	codeBlock = regexp.MustCompile("(?ms)^```(sh|yaml)\n(.*?)^```")
	fileName  = regexp.MustCompile(`^# (\S+\.yaml)\n`)
	localLink = regexp.MustCompile(`\]\(([^):#]+)[#)]`)
)

// Each page is followed in an empty folder: a YAML block that starts with its name is saved, and an sh block is run.
func TestTheManual(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("there is no bash")
	}
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatal("no pages", err)
	}
	for _, page := range append(pages, "../../README.md", "../../CREDITS.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(page)
			if err != nil {
				t.Fatal(err)
			}
			for _, link := range localLink.FindAllStringSubmatch(string(text), -1) {
				if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
					t.Error(err)
				}
			}
			dir := t.TempDir()
			for _, block := range codeBlock.FindAllStringSubmatch(string(text), -1) {
				follow(t, dir, block[1], block[2])
			}
		})
	}
}

func follow(t *testing.T, dir, language, code string) {
	if name := fileName.FindStringSubmatch(code); language == "yaml" && name != nil {
		if err := os.WriteFile(filepath.Join(dir, name[1]), []byte(code), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if language != "sh" {
		return
	}
	if _, err := exec.LookPath("gnuplot"); err != nil && strings.Contains(code, "gnuplot") {
		t.Log("without gnuplot, skipping", code)
		return
	}
	shell := exec.Command("bash", "-e", "-o", "pipefail", "-c", code)
	shell.Dir = dir
	if out, err := shell.CombinedOutput(); err != nil {
		t.Fatalf("%s%v\n%s", code, err, out)
	}
}
