//go:build conformance && linux

package conformance

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
	"github.com/skyhop/skyhop/trace"
)

const (
	torusSide, torusNodes = 3, 9
	ospfHello, ospfDead   = 3, 12 // seconds
)

// torusLinks returns the two ends and the cost of each. The costs are such that no two shortest paths tie.
// Link 0, which joins nodes 0 and 1, is the cheapest.
func torusLinks() (links [][3]int) {
	for node := range torusNodes {
		for _, other := range []int{node/torusSide*torusSide + (node+1)%torusSide, (node + torusSide) % torusNodes} {
			links = append(links, [3]int{node, other, 1 << (len(links) * 7 % 15)})
		}
	}
	return links
}

// birdScript runs BIRD in a namespace for each node. Once every node has all its routes, it cuts link 0 under a ping,
// by giving both its ends a queue with no room. The interfaces stay up, so only the missing hellos tell of it.
// The ping has no -w, with which it would quit at the "Time to live exceeded" that a brief routing loop can cause.
func birdScript(t *testing.T, dir string) string {
	script := "set -e; mount -t tmpfs none /run\n"
	interfaces := make([]string, torusNodes)
	for node := range torusNodes {
		script += fmt.Sprintf("ip netns add n%d; ip -n n%[1]d link set lo up; ip -n n%[1]d address add 10.9.0.%d/32 dev lo\n", node, node+1)
		script += fmt.Sprintf("ip netns exec n%d sh -c 'cd /proc/sys/net/ipv4; echo 1 > ip_forward; echo 0 | tee conf/*/rp_filter' > /dev/null\n", node)
	}
	for i, l := range torusLinks() {
		script += fmt.Sprintf("ip link add name to%[2]d netns n%[1]d type veth peer name to%[1]d netns n%[2]d\n", l[0], l[1])
		for end := range 2 {
			script += fmt.Sprintf("ip -n n%[1]d address add 10.8.%[3]d.%[4]d/30 dev to%[2]d; ip -n n%[1]d link set to%[2]d up\n", l[end], l[1-end], i, end+1)
			interfaces[l[end]] += fmt.Sprintf(`interface "to%d" { type ptp; cost %d; hello %d; dead %d; }; `, l[1-end], l[2], ospfHello, ospfDead)
		}
	}
	for node := range torusNodes {
		writeText(t, filepath.Join(dir, fmt.Sprint(node, ".conf")), fmt.Sprintf(`router id 10.9.0.%d; protocol device {}
			protocol kernel { ipv4 { export all; }; }
			protocol ospf { area 0 { %s interface "lo" { stub; }; }; }`, node+1, interfaces[node]))
		script += fmt.Sprintf("ip netns exec n%d %s -c %[1]d.conf -s /run/%[1]d.ctl\n", node, peer(t, "bird"))
	}
	return script + fmt.Sprintf(`routes() { for n in $(seq 0 %d); do ip -n n$n route show root 10.9.0.0/24 | sed "s/^/$n /"; done; }
		sleep 15; routes > before
		ip netns exec n0 timeout -s INT %d ping -D -i 0.05 -I 10.9.0.1 10.9.0.2 > pings 2> /dev/null &
		sleep 1; tc -n n0 qdisc add dev to1 root pfifo limit 0; tc -n n1 qdisc add dev to0 root pfifo limit 0
		wait; routes > after`, torusNodes-1, ospfDead+5)
}

var kernelRoute = regexp.MustCompile(`(?m)^(\d+) 10\.9\.0\.(\d+) via \S+ dev to(\d+)`)

// birdsRoutes returns the next hop from each node to each other.
func birdsRoutes(t *testing.T, path string) map[[2]int]int {
	next := map[[2]int]int{}
	for _, m := range kernelRoute.FindAllStringSubmatch(string(readFile(t, path)), -1) {
		next[[2]int{int(numberIn(t, m[1])), int(numberIn(t, m[2])) - 1}] = int(numberIn(t, m[3]))
	}
	return next
}

// torusScenario gives each link a delay of a microsecond for each unit of cost. BIRD computes its routes at the next whole second.
func torusScenario(flows string) string {
	var terminals, cables []string
	for node := range torusNodes {
		terminals = append(terminals, fmt.Sprintf("{name: n%d, gateway: true, ground: none}", node))
	}
	for _, l := range torusLinks() {
		cables = append(cables, fmt.Sprintf("{between: [n%d, n%d], delay: %dus, rate: 1Gbps}", l[0], l[1], l[2]))
	}
	return fmt.Sprintf("duration: 40s\nterminals: [%s]\nlinks: {cables: [%s]}\noutages: [{link: [n0, n1], start: 15s}]\nflows: [%s]\n"+
		"routing: {protocol: {type: link-state, hello: %ds, dead: %ds, spf_delay: 500ms}}\n", strings.Join(terminals, ", "), strings.Join(cables, ", "), flows, ospfHello, ospfDead)
}

// ourRoutes returns the next hops at 5 s and at 35 s.
func ourRoutes(t *testing.T) (next [2]map[[2]int]int) {
	var flows []string
	for i := range torusNodes * torusNodes {
		if from, to := i/torusNodes, i%torusNodes; from != to {
			flows = append(flows, fmt.Sprintf("{from: n%d, to: n%d, start: 5s, source: {type: cbr, interval: 30s, size: 40}}", from, to))
		}
	}
	next = [2]map[[2]int]int{{}, {}}
	s, err := scenarios.Parse("torus.yaml", []byte(torusScenario(strings.Join(flows, ", "))))
	if err == nil {
		_, err = sim.Run(t.Context(), s, sim.WithObserver(func(line trace.Record) {
			if line.Event == trace.Enqueue && line.Type == "cbr" {
				next[int(line.Time/30)][[2]int{line.From, line.Destination.Node}] = line.To
			}
		}))
	}
	if err != nil {
		t.Fatal(err)
	}
	return next
}

func TestTheLinkStateProtocolAgreesWithBIRD(t *testing.T) {
	needNamespaces(t)
	peer(t, "ping")
	peer(t, "tc")
	dir := t.TempDir()
	cmd := exec.Command("unshare", "--user", "--map-root-user", "--mount", "--net", "--pid", "--fork", "--kill-child", "sh", "-c", birdScript(t, dir))
	cmd.Dir = dir
	printedBy(t, cmd)

	ours := ourRoutes(t)
	for i, file := range []string{"before", "after"} {
		if birds := birdsRoutes(t, filepath.Join(dir, file)); len(birds) != torusNodes*(torusNodes-1) || !maps.Equal(birds, ours[i]) {
			t.Errorf("%s the failure, BIRD has the next hops\n%v\nand skyhop\n%v", file, birds, ours[i])
		}
	}
	changed := 0
	for pair, next := range ours[0] {
		if ours[1][pair] != next {
			changed++
		}
	}
	var birdsOutage, last float64
	for i, m := range pingLine.FindAllStringSubmatch(string(readFile(t, filepath.Join(dir, "pings"))), -1) {
		at := numberIn(t, m[1])
		if i > 0 {
			birdsOutage = max(birdsOutage, at-last)
		}
		last = at
	}

	const replications = 20
	path := filepath.Join(dir, "torus.yaml")
	writeText(t, path, torusScenario("{from: n0, to: n1, source: {type: ping, interval: 50ms}}"))
	var result sim.Result
	if err := json.Unmarshal([]byte(printed(t, "run", path, "--json", fmt.Sprint("--replications=", replications))), &result); err != nil {
		t.Fatal(err)
	}
	ourOutage := 0.05 * float64(result.Flows[0].Ping.Lost) / replications
	t.Logf("%d next hops changed. The outage lasted %.2f s under BIRD, and %.2f s on average in skyhop", changed, birdsOutage, ourOutage)
	if changed < 10 || math.Abs(birdsOutage-ourOutage) > ospfHello {
		t.Error("want many changes, and the outages within a hello interval of each other")
	}
}
