package native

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
)

// manifestName is the file in which an installation lists the checksum of each of its files, as the wheel gave it.
const manifestName = "checksums.json"

func checkManifest(dir string) error {
	text, err := os.ReadFile(filepath.Join(dir, manifestName))
	if err != nil {
		return err
	}
	var sums map[string]uint32
	if err := json.Unmarshal(text, &sums); err != nil {
		return fmt.Errorf("%s is damaged: %w", manifestName, err)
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

func checksum(path string) (uint32, error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	hash := crc32.NewIEEE()
	_, err = io.Copy(hash, file)
	return hash.Sum32(), errors.Join(err, file.Close())
}

// checkWhole catches a library that was cut short, which the loader of Linux maps without looking.
func checkWhole(path string) error {
	info, err := os.Stat(path)
	if err != nil || runtime.GOOS != "linux" {
		return err
	}
	file, err := elf.Open(path)
	if err != nil {
		return fmt.Errorf("it is damaged, or not a shared library (%w)", err)
	}
	for _, segment := range file.Progs {
		if segment.Off+segment.Filesz > uint64(info.Size()) {
			err = errors.New("the file is cut short")
		}
	}
	return errors.Join(err, file.Close())
}
