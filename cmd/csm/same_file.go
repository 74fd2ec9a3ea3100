package main

import (
	"os"
	"path/filepath"
)

// sameFile reports whether two paths lead to one file, however they are spelt
// and whether or not it exists yet. The standard streams, "" and "-", are no files.
func sameFile(a, b string) bool {
	if a == "" || a == "-" || b == "" || b == "-" {
		return false
	}
	if sameEntry(a, b) {
		return true
	}
	return filepath.Base(a) == filepath.Base(b) && sameEntry(filepath.Dir(a), filepath.Dir(b))
}

// sameEntry reports whether two paths lead to one file or folder that exists.
func sameEntry(a, b string) bool {
	first, err := os.Stat(a)
	if err != nil {
		return false
	}
	second, err := os.Stat(b)
	return err == nil && os.SameFile(first, second)
}
