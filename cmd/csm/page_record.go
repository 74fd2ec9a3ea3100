package main

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/report/page"
	"github.com/csm-toolkit/csm/market"
)

// A record is what is needed to repeat a run. It holds nothing of the clock or
// the machine, so the same run gives the same page.
type record struct {
	command string   // such as "csm solve"
	args    []string // as they were typed

	mu     sync.Mutex  // guards inputs, as a job that is left behind may still be reading
	inputs []page.Fact // the checksums, in the order of reading
}

// hashing returns use, but records the checksum of the very bytes that it is given.
func (r *record) hashing(use func(format.Source) error) func(format.Source) error {
	return func(src format.Source) error {
		position := r.addInput(src.Name)
		hash := sha256.New()
		src.Reader = io.TeeReader(src.Reader, hash)
		useErr := use(src)
		// A reader may stop before the end, and verify has an answer even for some that fail.
		if useErr != nil && !errors.As(useErr, new(*market.NotAPairError)) {
			return useErr
		}
		if _, err := io.Copy(io.Discard, src.Reader); err != nil {
			return badInputf("%s: %w", src.Name, err)
		}
		r.setChecksum(position, hash.Sum(nil))
		return useErr
	}
}

func (r *record) addInput(name string) (position int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	unknown := "not known, as the run stopped before the end of the file"
	r.inputs = append(r.inputs, page.Fact{Name: "SHA-256 of " + name, Value: unknown})
	return len(r.inputs) - 1
}

func (r *record) setChecksum(position int, sum []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.inputs[position].Value = hex.EncodeToString(sum)
}

func (r *record) checksums() []page.Fact {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.inputs)
}

// facts returns the record as a page shows it.
func (a *app) facts() []page.Fact {
	facts := []page.Fact{{Name: "Command", Value: commandLine(a.record.args)}}
	facts = append(facts, a.record.checksums()...)
	facts = append(facts,
		page.Fact{Name: "Seed", Value: strconv.FormatUint(a.input.seed, 10)},
		page.Fact{Name: "Version", Value: "csm " + version()})
	if a.timeLimit > 0 {
		limit := fmt.Sprintf("%s, so a faster or slower machine may give another answer", a.timeLimit)
		facts = append(facts, page.Fact{Name: "Time limit", Value: limit})
	}
	return facts
}

// commandLine writes arguments as a POSIX shell reads them.
func commandLine(args []string) string {
	needsNoQuotes := regexp.MustCompile(`^[\w@%+=:,./-]+$`)
	words := []string{"csm"}
	for _, arg := range args {
		if !needsNoQuotes.MatchString(arg) {
			arg = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
		words = append(words, arg)
	}
	return strings.Join(words, " ")
}
