//go:build !linux

package supervise

import (
	"errors"
	"os"
)

// Wanted reports false, as only Linux is supervised.
func Wanted() bool { return false }

// Stderr returns standard error.
func Stderr() *os.File { return os.Stderr }

// Run returns an error.
func Run(<-chan os.Signal) (End, error) { return End{}, errors.ErrUnsupported }
