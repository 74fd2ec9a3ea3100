package supervise

import (
	"fmt"
	"os"
	"runtime"
	"syscall"
	"testing"
	"time"
)

// actVariable tells the child of a test what to do.
const actVariable = "SUPERVISE_TEST_ACT"

func TestMain(m *testing.M) {
	switch os.Getenv(actVariable) {
	case "":
		os.Exit(m.Run())
	case "allocate":
		// The block is never touched, so it would take no memory even if it were granted.
		if err := syscall.Setrlimit(syscall.RLIMIT_DATA, &syscall.Rlimit{Cur: 1 << 20, Max: 1 << 20}); err == nil {
			runtime.KeepAlive(make([]byte, 256<<20))
		}
	case "refuse":
		if !Wanted() {
			fmt.Fprint(os.Stderr, "a library's remark")
			os.Exit(2)
		}
	case "wait":
		time.Sleep(time.Minute)
	}
}

func runChild(t *testing.T, act string, pending ...os.Signal) End {
	t.Helper()
	t.Setenv(actVariable, act)
	signals := make(chan os.Signal, len(pending))
	for _, signal := range pending {
		signals <- signal
	}
	close(signals)
	end, err := Run(signals)
	if err != nil {
		t.Fatal(err)
	}
	return end
}

func TestAFailedAllocationIsRecognised(t *testing.T) {
	if end := runChild(t, "allocate"); !end.OutOfMemory() {
		t.Errorf("got code %d and %s", end.Code, end.Noise)
	}
}

func TestTheChildsOwnExitCodeIsNoCrash(t *testing.T) {
	end := runChild(t, "refuse")
	if end.Code != 2 || end.Crashed() || end.OutOfMemory() || string(end.Noise) != "a library's remark" {
		t.Errorf("got code %d and %s", end.Code, end.Noise)
	}
}

func TestASignalReachesTheChild(t *testing.T) {
	if end := runChild(t, "wait", syscall.SIGTERM); end.Code != 128+int(syscall.SIGTERM) {
		t.Errorf("got code %d and %s", end.Code, end.Noise)
	}
}
