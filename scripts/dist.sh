#!/bin/sh
# Builds dist/csm-OS-ARCH.tar.gz for each OS/ARCH given. Run it from the top of the checkout.
set -eu
export CGO_ENABLED=0

for platform in "$@"; do
	os=${platform%/*} arch=${platform#*/}
	name=csm-$os-$arch
	rm -rf "dist/$name"
	mkdir -p "dist/$name/licences"
	GOOS=$os GOARCH=$arch go build -trimpath -ldflags '-s -w' -o "dist/$name/" ./cmd/csm
	cp -R README.md LICENSE CITATION.cff docs examples "dist/$name"
	rm "dist/$name"/examples/*.go

	# The program contains these modules, and their licences must travel with it.
	{
		echo "go $(go env GOROOT)"
		GOOS=$os GOARCH=$arch go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/csm
	} | sort -u | while read -r module folder; do
		find "$folder" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \) \
			-exec cat {} + >"dist/$name/licences/$(echo "$module" | tr / _).txt"
	done

	tar -C dist -czf "dist/$name.tar.gz" "$name"
	rm -rf "dist/$name"
	echo "dist/$name.tar.gz"
done
