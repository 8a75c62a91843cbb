#!/usr/bin/env bash
# Usage: api.sh APIDIFF
# Fails if the public packages have changed so that a program written for the first release would not build.
#
# testdata/api holds that release's exported declarations as Go text, so the check needs no history and suits any
# toolchain. A field "_" stands for a struct's unexported fields: "_ func()" where they make it incomparable.
set -euo pipefail
apidiff=$(realpath "$1")
go=${GO:-go}
cd "$(dirname "$0")/../.."
module=$("$go" list -m)
old=$(mktemp -d)
trap 'rm -rf "$old"' EXIT

cp go.mod go.sum "$old"
for file in test/compat/testdata/api/*.txt; do
	package=$(basename "$file" .txt | tr - /)
	mkdir -p "$old/$package"
	sed 's/^func .*/& { panic(0) }/' "$file" >"$old/$package/api.go"
done
(cd "$old" && "$apidiff" -m -w api.zip "$module")

# apidiff exits with 0 whatever it finds, and names each internal package that it skips.
if ! changes=$("$apidiff" -m -incompatible "$old/api.zip" "$module" 2>"$old/log"); then
	grep -v '^Ignoring internal package' "$old/log" >&2
	exit 1
fi
if [ -n "$changes" ]; then
	printf 'These changes break the API of the first release; keep the old declarations:\n%s\n' "$changes" >&2
	exit 1
fi
echo "The public packages keep the API of the first release."
