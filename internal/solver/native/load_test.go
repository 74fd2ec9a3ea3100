package native

import (
	"debug/elf"
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/csm-toolkit/csm/internal/failure"
)

// wantUnavailable checks that loading fails as a missing solver, for the given
// reason and with advice. It returns the error.
func wantUnavailable(t *testing.T, s Solver, reason string) error {
	t.Helper()
	_, _, err := Load(s, func(Lookup) (bool, error) { return true, nil })
	if !errors.As(err, new(*UnavailableError)) || !errors.Is(err, failure.ErrSolverMissing) {
		t.Errorf("got %v, want a missing solver", err)
	}
	wantError(t, err, reason)
	wantError(t, err, "csm solvers install "+s.Name)
	return err
}

func TestASolverThatIsNowhereIsMissing(t *testing.T) {
	for _, s := range []Solver{HiGHS(), CPSAT()} {
		err := wantUnavailable(t, isolate(t, s), s.Title+" is not installed")
		if errors.Is(err, failure.ErrLPTooLarge) {
			t.Errorf("%v matches another kind of error too", err)
		}
	}
}

func TestADamagedInstallationIsReported(t *testing.T) {
	cases := []struct{ file, reason string }{
		{HiGHS().library[0], "libhighs.so.1 is damaged"},
		{manifestName, manifestName + " is damaged"},
	}
	for _, c := range cases {
		s := installed(t)
		path := filepath.Join(cacheDir(t, s), filepath.FromSlash(c.file))
		must(t, os.WriteFile(path, []byte("not really a librarY"), 0o600))
		if s.Installed(t.Context(), works) {
			t.Errorf("it counts as installed with a damaged %s", c.file)
		}
		err := wantUnavailable(t, s, c.reason)
		wantError(t, err, cacheDir(t, s))
	}
}

func TestABrokenOverrideIsReported(t *testing.T) {
	s := installed(t) // the cache must not stand in for the override
	path := filepath.Join(t.TempDir(), "libhighs.so")
	t.Setenv(s.Env, path)
	err := wantUnavailable(t, s, s.Env+"="+path)
	if errors.Is(err, fs.ErrNotExist) {
		t.Errorf("%v passes for a missing input file", err)
	}

	if runtime.GOOS == "linux" {
		must(t, os.WriteFile(path, []byte(content), 0o600))
		_, _, err := s.open()
		wantError(t, err, "damaged, or not a shared library")
	}
}

// tinyLibrary returns an ELF file with one segment, which ends where the file does.
func tinyLibrary(t *testing.T) []byte {
	t.Helper()
	var file struct {
		Header  elf.Header64
		Segment elf.Prog64
		Code    [16]byte
	}
	file.Header = elf.Header64{
		Type:      uint16(elf.ET_DYN),
		Version:   uint32(elf.EV_CURRENT),
		Phoff:     uint64(binary.Size(file.Header)),
		Phentsize: uint16(binary.Size(file.Segment)),
		Phnum:     1,
	}
	copy(file.Header.Ident[:], elf.ELFMAG)
	file.Header.Ident[elf.EI_CLASS] = byte(elf.ELFCLASS64)
	file.Header.Ident[elf.EI_DATA] = byte(elf.ELFDATA2LSB)
	file.Header.Ident[elf.EI_VERSION] = byte(elf.EV_CURRENT)
	file.Segment = elf.Prog64{Type: uint32(elf.PT_LOAD), Filesz: uint64(binary.Size(file))}

	library, err := binary.Append(nil, binary.LittleEndian, file)
	must(t, err)
	return library
}

func TestALibraryThatIsCutShortOrForeignIsCaught(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only the libraries of Linux are checked for their length")
	}
	library := tinyLibrary(t)
	path := filepath.Join(t.TempDir(), "libtiny.so")
	must(t, os.WriteFile(path, library, 0o600))
	must(t, checkWhole(path))

	must(t, os.WriteFile(path, library[:len(library)-1], 0o600))
	wantError(t, checkWhole(path), "cut short")

	const machineOffset = 18
	binary.LittleEndian.PutUint16(library[machineOffset:], uint16(elf.EM_S390))
	must(t, os.WriteFile(path, library, 0o600))
	wantError(t, checkWhole(path), "another processor, S390")
}
