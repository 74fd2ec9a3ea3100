package native

// The system's loader maps a library into memory without reading it through, so
// a damaged file crashes the process where it should give an error. These checks
// come first. They guard against accidents, such as a full disk, and not against
// tampering.

import (
	"debug/elf"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// manifestName is the file in which an installation keeps its manifest.
const manifestName = "checksums.json"

// A manifest has the CRC-32 of each installed file as the wheel gave it, by the
// file's path within the wheel.
type manifest map[string]uint32

func writeManifest(dir string, sums manifest) error {
	text, err := json.Marshal(sums)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, manifestName), text, 0o644)
}

func readManifest(dir string) (manifest, error) {
	text, err := os.ReadFile(filepath.Join(dir, manifestName))
	if err != nil {
		return nil, err
	}
	var sums map[string]uint32
	if err := json.Unmarshal(text, &sums); err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", manifestName, err)
	}
	return sums, nil
}

// checkManifest returns an error if a file of the installation in dir is
// missing or has changed.
func checkManifest(dir string) error {
	sums, err := readManifest(dir)
	if err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(sums)) {
		sum, err := checksum(filepath.Join(dir, filepath.FromSlash(name)))
		if err != nil {
			return err
		}
		if sum != sums[name] {
			return fmt.Errorf("%s is damaged", name)
		}
	}
	return nil
}

// checksum returns the CRC-32 of a file, as a zip archive computes it.
func checksum(path string) (sum uint32, err error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer closeInto(&err, file)

	hash := crc32.NewIEEE()
	if _, err := io.Copy(hash, file); err != nil {
		return 0, err
	}
	return hash.Sum32(), nil
}

// checkWhole is the check for a library without a manifest. It returns an error
// if the file is missing or, on Linux, is for another processor or ends before one of its segments does.
func checkWhole(path string) (err error) {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if runtime.GOOS != "linux" {
		return nil
	}
	file, err := elf.Open(path)
	if err != nil {
		return fmt.Errorf("it is damaged, or not a shared library (%w)", err)
	}
	defer closeInto(&err, file)

	// Of such a library the loader says only that there is no such file.
	here, known := map[string]elf.Machine{"amd64": elf.EM_X86_64, "arm64": elf.EM_AARCH64}[runtime.GOARCH]
	if known && file.Machine != here && file.Machine != elf.EM_NONE {
		return fmt.Errorf("it is built for another processor, %s", strings.TrimPrefix(file.Machine.String(), "EM_"))
	}
	for _, segment := range file.Progs {
		if segment.Off+segment.Filesz > uint64(info.Size()) {
			return errors.New("the file is cut short")
		}
	}
	return nil
}

// closeInto closes c, and joins any error to *err. It is meant to be deferred.
func closeInto(err *error, c io.Closer) {
	*err = errors.Join(*err, c.Close())
}
