package experiment

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/internal/output"
	"github.com/skyhop/skyhop/internal/shell"
)

// Slurm says how a sweep is submitted.
type Slurm struct {
	Shards  int      // at most; there is never more than one a run
	Options []string // for sbatch, for both jobs
}

// Jobs are what a sweep was submitted as.
type Jobs struct {
	Array, Merge string // their ids
	Shards       int
	Logs         string // the folder of their scripts and output
}

// ownOption matches the sbatch options that would replace the array or its script.
var ownOption = regexp.MustCompile(`^(-a|--(array|wrap|test-only)(=|$))`)

// Submit hands the sweep to Slurm as a job array of shards, and a job that then runs the plain sweep.
// That job waits for the array to end in any way, so it also makes the runs of a shard that was lost.
// The nodes must see this program, the working folder and the sweep's folder at the same paths.
func (s *Sweep) Submit(ctx context.Context, slurm Slurm) (jobs Jobs, err error) {
	if slurm.Shards < 1 {
		return jobs, input.Errorf("", 0, "--shards is %d, but must be 1 or more", slurm.Shards)
	}
	if i := slices.IndexFunc(slurm.Options, ownOption.MatchString); i >= 0 {
		return jobs, input.Errorf("", 0, "sbatch's %s cannot be passed on, since skyhop makes the job array; --shards sets its size", slurm.Options[i])
	}
	if s.piped != nil {
		return jobs, input.Errorf("", 0, "the jobs cannot read a scenario from a pipe; save it in a file")
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return jobs, errors.New("--slurm needs Slurm's sbatch, which is not on the PATH; without Slurm, run each --shard I/N yourself")
	}
	jobs.Shards = min(slurm.Shards, s.Runs())
	if jobs.Logs, err = filepath.Abs(filepath.Join(s.plan.Dir, "slurm")); err != nil {
		return jobs, err
	}
	if err := s.writeScripts(jobs); err != nil {
		return jobs, err
	}
	if jobs.Array, err = s.sbatch(ctx, jobs.Logs, "shard", slurm.Options, fmt.Sprintf("--array=1-%d", jobs.Shards)); err != nil {
		return jobs, err
	}
	if jobs.Merge, err = s.sbatch(ctx, jobs.Logs, "merge", slurm.Options, "--dependency=afterany:"+jobs.Array); err != nil {
		return jobs, fmt.Errorf("%w; the shards were submitted as job %s, so merge them when it ends by running the sweep without --slurm", err, jobs.Array)
	}
	return jobs, nil
}

// No text of the user's goes in an #SBATCH line, which has no safe quoting.
const scriptForm = `#!/bin/sh
cd %s || exit
export GOMAXPROCS="${SLURM_CPUS_ON_NODE:-1}"
exec %s%s
`

func (s *Sweep) writeScripts(jobs Jobs) error {
	program, errProgram := os.Executable()
	folder, errFolder := os.Getwd()
	if err := cmp.Or(errProgram, errFolder, s.store.create()); err != nil {
		return err
	}
	command := shell.Quote(append([]string{program}, s.Command()[1:]...))
	script := func(more string) func(io.Writer) error {
		return func(w io.Writer) error {
			_, err := fmt.Fprintf(w, scriptForm, shell.Quote([]string{folder}), command, more)
			return err
		}
	}
	shard := fmt.Sprintf(` --shard "$SLURM_ARRAY_TASK_ID/%d"`, jobs.Shards)
	return output.WriteDir(jobs.Logs, func(dir *output.Dir) error {
		return cmp.Or(dir.WriteFile("shard.sh", script(shard)), dir.WriteFile("merge.sh", script("")))
	}, s.Files()...)
}

// jobID matches what sbatch --parsable prints: the id, and perhaps a cluster. A site may print lines of its own.
var jobID = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)

// sbatch submits a script, and returns the job's id. Of two options that clash, sbatch takes the later.
func (s *Sweep) sbatch(ctx context.Context, folder, script string, options []string, own string) (string, error) {
	defaults := []string{"--job-name=skyhop-" + script, "--chdir=" + folder}
	cmd := exec.CommandContext(ctx, "sbatch", slices.Concat(defaults, options, []string{"--parsable", own, filepath.Join(folder, script+".sh")})...)
	var complaints bytes.Buffer
	cmd.Stderr = &complaints
	printed, err := cmd.Output()
	said := strings.TrimSpace(complaints.String())
	if err != nil {
		return "", fmt.Errorf("sbatch failed (%w): %s", err, said)
	}
	if said != "" {
		s.settings.Warn(said)
	}
	id := jobID.FindSubmatch(printed)
	if id == nil {
		return "", fmt.Errorf("sbatch printed no job id, but %.200q", printed)
	}
	return string(id[1]), nil
}
