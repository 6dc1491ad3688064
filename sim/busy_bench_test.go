package sim_test

import "testing"

// BenchmarkBusy is Hypatia's workload: a hundred terminals in a permutation over Kuiper, with routes renewed every 100 ms.
func BenchmarkBusy(b *testing.B) {
	const cbr, cubic = "{type: cbr, rate: 8M, size: 1500}", "{type: tcp, algorithm: cubic, size: 1448}"
	everyLink := func(settings string) []string { return []string{"links.isl=" + settings, "links.ground=" + settings} }
	for _, c := range []struct {
		name, source, duration string
		sets                   []string
	}{
		{"CBR", cbr, "15", nil},
		{"CUBIC", cubic, "15", nil},
		{"Gigabit", cubic, "2", everyLink("{rate: 1G, queue: 1000}")},
		{"CoDel", cubic, "5", everyLink("{discipline: codel}")},
		{"FQ-CoDel", cubic, "5", everyLink("{discipline: fq-codel}")},
		{"Loss", cubic, "5", everyLink("{loss: 1e-12, queue: 150kB}")},
		{"ByLoad", cubic, "5", []string{"routing.metric=load"}},
		{"EightPaths", cubic, "5", []string{"routing.paths=8"}},
	} {
		b.Run(c.name, func(b *testing.B) {
			benchmarkRun(b, withCities(b, "kuiper-630", append(c.sets, "duration="+c.duration, "flows=[{pairs: permutation, source: "+c.source+"}]")...))
		})
	}
}

func BenchmarkLongFatPipe(b *testing.B) {
	for rate, duration := range map[string]string{"10M": "1500", "1G": "30"} {
		b.Run(rate, func(b *testing.B) {
			benchmarkRun(b, builtin(b, "geostationary", "duration="+duration, "links.ground={queue: 50000, rate: "+rate+"}",
				"terminals=[Lagos, Rome]", "flows=[{from: Lagos, to: Rome, source: {type: tcp, algorithm: cubic, size: 1448}}]"))
		})
	}
}
