#!/usr/bin/env bash
# Fails if a Go program written against a released commit would no longer compile.
# Usage: check-api.sh APIDIFF COMMIT...
set -euo pipefail
cd "$(dirname "$0")/.."
apidiff=$1
shift

module=$(go list -m)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for release in "$@"; do
	if ! git cat-file -e "$release^{commit}" 2>/dev/null; then
		echo "The released commit $release is not in this clone; 'git fetch --unshallow' brings it." >&2
		exit 1
	fi
	mkdir "$work/$release"
	git archive "$release" | tar -x -C "$work/$release"
	(cd "$work/$release" && "$apidiff" -m -w "$work/$release.api" "$module")

	# apidiff exits with 0 whatever it finds, so its output decides.
	broken=$("$apidiff" -m -incompatible "$work/$release.api" "$module" 2>"$work/log") || {
		cat "$work/log" >&2
		exit 1
	}
	if [ -n "$broken" ]; then
		echo "These changes break programs written against $release:" >&2
		echo "$broken" >&2
		exit 1
	fi
	echo "The exported names of $release still work."
done
