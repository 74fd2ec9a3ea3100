package supervise

import "testing"

func TestAnEndIsToldByItsNoise(t *testing.T) {
	tests := []struct {
		code                 int
		noise                string
		crashed, outOfMemory bool
	}{
		{0, "", false, false},
		{2, "", false, false},
		{0, "warning: out of memory, trying again", false, false},
		{2, "fatal error: runtime: out of memory\n\ngoroutine 1", true, true},
		{2, "terminate called after throwing an instance of 'std::bad_alloc'\nSIGABRT\ngoroutine 0", true, true},
		{127, "cannot allocate memory for thread-local data: ABORT", false, true},
		{2, "SIGSEGV: segmentation violation\ngoroutine 0", true, false},
	}
	for _, test := range tests {
		end := End{Code: test.code, Noise: []byte(test.noise)}
		if end.Crashed() != test.crashed || end.OutOfMemory() != test.outOfMemory {
			t.Errorf("%d, %q: crashed is %v, and out of memory %v",
				test.code, test.noise, end.Crashed(), end.OutOfMemory())
		}
	}
}
