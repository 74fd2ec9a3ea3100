package native

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

// pipWaitDelay is how long a cancelled download waits for pip's children to
// close their output. It is short so that an interrupt is felt at once.
const pipWaitDelay = time.Second / 2

// A pip is a way to run pip: a program and its first arguments.
type pip []string

func (p pip) command(ctx context.Context, args ...string) *exec.Cmd {
	return exec.CommandContext(ctx, p[0], slices.Concat(p[1:], args)...)
}

// findPip returns the first way to run pip that works, or nil if none does.
func findPip(ctx context.Context) pip {
	candidates := []pip{
		{"python3", "-m", "pip"},
		{"python", "-m", "pip"},
		{"py", "-m", "pip"},
		{"pip3"},
		{"pip"},
	}
	for _, candidate := range candidates {
		if err := candidate.command(ctx, "--version").Run(); err == nil {
			return candidate
		}
	}
	return nil
}

// download fetches the solver's wheel into dir, and returns its path. It leaves
// that to pip, which knows the platform and the user's mirrors and proxies.
func (s Solver) download(ctx context.Context, dir string) (string, error) {
	release := s.Wheel + "==" + s.Version
	advice := fmt.Sprintf("fetch the wheel %s for this platform elsewhere, and pass it with --wheel", release)
	pip := findPip(ctx)
	if pip == nil {
		return "", fmt.Errorf("pip was not found; install it, or %s", advice)
	}

	command := pip.command(ctx,
		"download", "--quiet", "--disable-pip-version-check", "--no-deps",
		"--only-binary", ":all:",
		// Only the shared library is used, so any version of Python that has a wheel will do.
		"--python-version", "3.12",
		"--dest", dir,
		release,
	)
	command.WaitDelay = pipWaitDelay
	output, pipErr := command.CombinedOutput()

	// The name of dir stays out of the pattern, as it may hold brackets.
	wheels, err := fs.Glob(os.DirFS(dir), "*.whl")
	if err != nil {
		return "", err
	}
	if pipErr != nil || len(wheels) != 1 {
		failed := fmt.Errorf("pip could not download %s (%s); %s", release, lastLine(output), advice)
		return "", errors.Join(ctx.Err(), failed)
	}
	return filepath.Join(dir, wheels[0]), nil
}

// lastLine returns the line in which pip sums up what went wrong.
func lastLine(output []byte) []byte {
	lines := bytes.Split(bytes.TrimSpace(output), []byte("\n"))
	return lines[len(lines)-1]
}
