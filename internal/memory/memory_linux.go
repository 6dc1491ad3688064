package memory

import (
	"fmt"
	"os"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// usage is in bytes, and all 0 without /proc. What is resident leaves out the pages of files. See proc_pid_statm(5).
func usage() (mapped, data, resident int64) {
	text, _ := os.ReadFile("/proc/self/statm")
	var ofFiles, unused int64
	_, _ = fmt.Sscan(string(text), &mapped, &resident, &ofFiles, &unused, &unused, &data)
	page := int64(os.Getpagesize())
	return mapped * page, data * page, (resident - ofFiles) * page
}

// processLimits are those of ulimit -v and ulimit -d, in bytes.
func processLimits() (addressSpace, data int64) {
	bytes := func(resource int) int64 {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) != nil {
			return unlimited
		}
		return int64(min(limit.Cur, unlimited))
	}
	return bytes(syscall.RLIMIT_AS), bytes(syscall.RLIMIT_DATA)
}

// available returns the bytes that the machine can still give out, its free swap included. See proc_meminfo(5).
func available() int64 {
	kib, known := figure("/proc/meminfo", "MemAvailable:")
	if !known {
		return unlimited
	}
	swapKiB, _ := figure("/proc/meminfo", "SwapFree:")
	return (kib + swapKiB) << 10
}

// Kills returns how many processes the kernel has killed for lack of memory, in any cgroup.
func Kills() int64 {
	count, _ := figure("/proc/vmstat", "oom_kill ")
	return count
}

// figure returns the number that follows a label in a file.
func figure(path, label string) (number int64, found bool) {
	text, _ := os.ReadFile(path)
	_, rest, _ := strings.Cut(string(text), label)
	_, err := fmt.Sscan(rest, &number)
	return number, err == nil
}

// wantHugePages is only advice, which a kernel may refuse. The second call is for pages that have been used before. See madvise(2).
func wantHugePages(address, bytes uintptr) {
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, address, bytes, unix.MADV_HUGEPAGE)
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, address, bytes, unix.MADV_COLLAPSE)
}
