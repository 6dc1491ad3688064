//go:build !linux

package memory

func usage() (mapped, data, resident int64) { return 0, 0, 0 }

func processLimits() (addressSpace, data int64) { return unlimited, unlimited }

func available() int64 { return unlimited }

func wantHugePages(_, _ uintptr) {}
