package supervise

import (
	"bytes"
	"math"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"syscall"
)

// stderrVariable marks the child, and gives it the descriptor of the real standard error.
const stderrVariable = "CSM_SUPERVISED_STDERR"

// Wanted reports whether memory is rationed, and this process is not the child already.
func Wanted() bool {
	if os.Getenv(stderrVariable) != "" {
		return false
	}
	return limited(syscall.RLIMIT_AS) || limited(syscall.RLIMIT_DATA) || neverOvercommits()
}

func limited(resource int) bool {
	var limit syscall.Rlimit
	err := syscall.Getrlimit(resource, &limit)
	return err == nil && limit.Cur != math.MaxUint64
}

func neverOvercommits() bool {
	mode, err := os.ReadFile("/proc/sys/vm/overcommit_memory")
	return err == nil && bytes.HasPrefix(mode, []byte("2"))
}

// Stderr returns the standard error that the user sees. It may be called only once.
func Stderr() *os.File {
	descriptor, err := strconv.Atoi(os.Getenv(stderrVariable))
	if err != nil {
		return os.Stderr
	}
	// The child's own children get neither the descriptor nor its number.
	syscall.CloseOnExec(descriptor)
	_ = os.Unsetenv(stderrVariable) // it fails only on an invalid name
	return os.NewFile(uintptr(descriptor), os.Stderr.Name())
}

// Run runs this program again with the same arguments, passes the signals on
// to it, and waits for its end. An error means that it did not start.
func Run(signals <-chan os.Signal) (End, error) {
	self, err := os.Executable()
	if err != nil {
		return End{}, err
	}
	// The copy is inherited under its own number. ExtraFiles would make it 3, where the user may have put an input.
	stderr, err := syscall.Dup(syscall.Stderr)
	if err != nil {
		return End{}, err
	}
	defer syscall.Close(stderr) //nolint:errcheck // nothing was written to it

	var noise bytes.Buffer
	child := &exec.Cmd{
		Path:        self,
		Args:        os.Args,
		Env:         append(os.Environ(), stderrVariable+"="+strconv.Itoa(stderr)),
		Stdin:       os.Stdin,
		Stdout:      os.Stdout,
		Stderr:      &noise,
		SysProcAttr: &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL},
	}
	// The kernel sends Pdeathsig when the thread that started the child ends.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if err := child.Start(); err != nil {
		return End{}, err
	}
	go func() {
		for signal := range signals {
			_ = child.Process.Signal(signal) // the child may have ended
		}
	}()
	_ = child.Wait() // the state says how it ended
	return End{Code: exitCode(child.ProcessState), Noise: noise.Bytes()}, nil
}

// exitCode gives a death by a signal the code that a shell would.
func exitCode(state *os.ProcessState) int {
	const bySignal = 128
	status, known := state.Sys().(syscall.WaitStatus)
	if known && status.Signaled() { //nolint:misspell // the name is from package syscall
		return bySignal + int(status.Signal())
	}
	return state.ExitCode()
}
