#!/usr/bin/env bash
# Installs the package into empty folders, from a tarball and from git, and uses it as a user would.
set -euo pipefail
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
LTS=26
FLOOR=$(node -p 'require("./package.json").engines.node.slice(2)').0

install_into() {
  mkdir "$scratch/$1" && cd "$scratch/$1"
  echo '{"private": true, "type": "module"}' > package.json
  npm install --silent "${@:2}"
}

use_package() {
  cp "$root/.ci/consumer.mts" .
  "$root/node_modules/.bin/tsc" --strict --module nodenext --target es2022 --types node \
    --typeRoots "$root/node_modules/@types" consumer.mts
  node consumer.mjs
  npx fheston price --threads 2 | grep 'simd engine'
}

tarball=$scratch/$(npm pack --silent --pack-destination "$scratch" | tail -n 1)
install_into packed "$tarball"
use_package
npx fheston report
test -s fheston-reports/figures/orders.svg

# Bundled, the library has no worker file.
echo 'import { price } from "fheston"; console.log((await price({ paths: 1e6 })).paths);' > large.mjs
"$root/node_modules/.bin/esbuild" large.mjs --bundle --platform=node --format=esm --outfile="$scratch/bundle.mjs" --log-level=error
node "$scratch/bundle.mjs" 2>&1 | grep -z 'one thread.*1000000' > /dev/null

cp -r node_modules/fheston/examples .
# Debian's NumPy is for Debian's Python.
mkdir "$scratch/bin" && ln -s /usr/bin/python3 "$scratch/bin/python3"
export PATH=$scratch/bin:$PATH
mapfile -t pages < <(ls "$root"/README.md "$root"/docs/*.md | grep -v tutorial.md)
released=$root/cli/fixtures/v1-4e94b60
PATH=$PWD/node_modules/.bin:$PATH node "$root/.ci/doc-examples.mjs" "${pages[@]}" "$released/manual.md"

# A tutorial starts in an empty folder, beside a checkout in which npm pack was run.
mkdir "$scratch/fheston" && cp "$tarball" "$scratch/fheston"
# The tutorials of the last release get today's package under its name.
cp "$tarball" "$scratch/fheston/fheston-0.4.0.tgz"
for tutorial in "$root/docs/tutorial.md" "$released"/*tutorial.md; do
  (cd "$(mktemp -d -p "$scratch")" && GIT_CONFIG_COUNT=2 GIT_CONFIG_KEY_0=user.name GIT_CONFIG_VALUE_0=test \
    GIT_CONFIG_KEY_1=user.email GIT_CONFIG_VALUE_1=test@example.org node "$root/.ci/doc-examples.mjs" "$tutorial")
done

install_into cloned "git+file://$root" --allow-git=all
use_package

for version in "$FLOOR" "$LTS"; do
  install_into "node-$version" "node@$version"
  cd "$scratch/packed"
  node=$scratch/node-$version/node_modules/node/bin/node
  "$node" --version | grep "^v$version"
  "$node" consumer.mjs
  "$node" node_modules/.bin/fheston verify | tail -n 1
  "$node" node_modules/.bin/fheston converge --paths 4096 --out rates.md | tail -n 1
  "$node" node_modules/.bin/fheston check-scheme --module examples/scheme.ts | tail -n 1
  # Node's hooks for TypeScript differ between versions, and neither kind may leave a word on stderr.
  "$node" node_modules/.bin/fheston check-order --module examples/order/euler.ts --expect 9 --budget 600000 > /dev/null 2> said || [[ $? == 1 ]]
  if grep "code's stderr" said; then exit 1; fi
  "$node" node_modules/.bin/fheston fit-rate "$root/cli/fixtures/errors.xlsx" | tail -n 1
done
