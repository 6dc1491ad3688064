package main

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	codeBlock    = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```")
	fileName     = regexp.MustCompile(`^# (\S+\.yaml)\n`)
	localLink    = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`)
	heading      = regexp.MustCompile(`(?m)^#+ (.*)`)
	notInAnchors = regexp.MustCompile(`[^\pL\pN _-]`)
)

var consoleToo = flag.Bool("console", false, "also run the manual's console blocks, which are slow or need Python")

// notRun has a word of each kind of command in a console block that cannot be run as it is written.
var notRun = regexp.MustCompile(strings.Join([]string{
	`^make test`, `^go test`, // which run this test
	`starlink\.tle`, `ping\.txt`, // the reader's own files
	// These need root, namespaces, a cluster or a file of the reader's. Other tests run their like.
	`^sudo `, `^skyhop emulate `, `real\.sh`, `--slurm`, `^ulimit `, `many-cities\.yaml`,
}, "|"))

// Each page is followed in a folder that holds only the examples. A YAML block that starts with its name is saved,
// an sh block is run, and a text block shows what the sh block before it prints.
func TestTheManual(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("there is no bash")
	}
	pages, err := filepath.Glob("../../docs/*/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatal("no pages", err)
	}
	for _, page := range append(pages, "../../README.md", "../../CREDITS.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			text := readPage(t, page)
			checkLinks(t, page, text)
			dir := t.TempDir()
			if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../../examples")); err != nil {
				t.Fatal(err)
			}
			printed := ""
			for _, block := range codeBlock.FindAllStringSubmatch(text, -1) {
				switch language, code := block[1], block[2]; language {
				case "yaml":
					saveNamedBlock(t, dir, code)
				case "sh":
					printed = runBlock(t, dir, code)
				case "console":
					followConsole(t, dir, code)
				case "text":
					checkShown(t, code, printed)
				}
			}
		})
	}
}

func readPage(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func checkLinks(t *testing.T, page, text string) {
	for _, link := range localLink.FindAllStringSubmatch(text, -1) {
		target := page
		if link[1] != "" {
			target = filepath.Join(filepath.Dir(page), link[1])
		}
		if _, err := os.Stat(target); err != nil {
			t.Error(err)
		} else if link[2] != "" && !slices.Contains(anchors(readPage(t, target)), link[2]) {
			t.Errorf("%s has no heading #%s", target, link[2])
		}
	}
}

// anchors returns the names by which GitHub links to a page's headings.
func anchors(text string) (names []string) {
	for _, title := range heading.FindAllStringSubmatch(codeBlock.ReplaceAllString(text, ""), -1) {
		names = append(names, strings.ReplaceAll(notInAnchors.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-"))
	}
	return names
}

func saveNamedBlock(t *testing.T, dir, code string) {
	if name := fileName.FindStringSubmatch(code); name != nil {
		if err := os.WriteFile(filepath.Join(dir, name[1]), []byte(code), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// runBlock returns what the commands print, on both streams.
func runBlock(t *testing.T, dir, code string) string {
	if _, err := exec.LookPath("gnuplot"); err != nil && strings.Contains(code, "gnuplot") {
		t.Log("without gnuplot, skipping", code)
		return ""
	}
	shell := exec.Command("bash", "-e", "-o", "pipefail", "-c", code)
	shell.Dir = dir
	out, err := shell.CombinedOutput()
	if err != nil {
		t.Fatalf("%s%v\n%s", code, err, out)
	}
	return string(out)
}

// followConsole runs the commands that follow a prompt, and checks the lines under each.
func followConsole(t *testing.T, dir, code string) {
	for _, entry := range strings.Split("\n"+strings.ReplaceAll(code, "\\\n", ""), "\n$ ")[1:] {
		command, shown, _ := strings.Cut(entry, "\n")
		if command == "make demo" {
			command = regexp.MustCompile(`bin/(skyhop compare .*)`).FindStringSubmatch(readPage(t, "../../Makefile"))[1]
		}
		if *consoleToo && !notRun.MatchString(command) {
			checkShown(t, shown, runBlock(t, dir, command))
		}
	}
}

// checkShown wants the shown words among those printed, in order. "..." stands for what a page leaves out.
func checkShown(t *testing.T, shown, printed string) {
	rest := strings.Join(strings.Fields(printed), " ")
	for part := range strings.SplitSeq(shown, "...") {
		var found bool
		if _, rest, found = strings.Cut(rest, strings.Join(strings.Fields(part), " ")); !found {
			t.Errorf("the page shows\n%s\nbut the command prints\n%s", part, printed)
			return
		}
	}
}
