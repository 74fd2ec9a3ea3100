#!/usr/bin/env bash
# Runs each fuzzer of some packages for a time: scripts/fuzz.sh TIME PACKAGE...
set -euo pipefail
duration=$1
shift
log=$(mktemp)
trap 'rm -f "$log"' EXIT

# Up to Go 1.26, the fuzzing engine now and then reports the end of its own -fuzztime
# as a failure (go.dev/issue/75804). That says only this, and names no input.
only_ran_out_of_time() {
	grep -q '^ *context deadline exceeded$' "$log" && ! grep -q 'Failing input\|_test\.go:' "$log"
}

for package in "$@"; do
	for target in $(go test -list '^Fuzz' "./$package" | grep '^Fuzz'); do
		if ! go test -run '^$' -fuzz "^$target\$" -fuzztime "$duration" -fuzzminimizetime 2s "./$package" | tee "$log"; then
			only_ran_out_of_time || exit 1
			echo "$target found nothing: that failure is a known race in Go's fuzzing engine."
		fi
	done
done
