#!/usr/bin/env bash
# Every kind of LaTeX that fheston writes must compile and fit its page, by itself and within a paper.
# With an argument, the pages stay in that folder.
set -euo pipefail
root=$PWD
fheston() { node "$root/dist/cli/main.js" "$@" > /dev/null || [[ $? == [13] ]]; }
folder=${1:-$(mktemp -d)}
[[ $# -gt 0 ]] || trap 'rm -rf "$folder"' EXIT
cd "$folder"

awk 'BEGIN {
  printf "n"
  for (s = 0; s < 16; s++) printf ",L%d error of a_scheme_with_a_very_long_name_%d H=0.%d", 2 + 2 * (s % 2), int(s / 2) % 2, 6 + int(s / 4)
  for (n = 8; n <= 256; n *= 2) { printf "\n%d", n; for (s = 0; s < 16; s++) printf ",%g", (1 + s) * n ^ -(0.5 + s / 20) }
  print ""
}' > sixteen.csv
fheston fit-rate sixteen.csv --out sixteen.tex
fheston fit-rate "$root/examples/errors.csv" --expect 0.7 --out rate.tex
fheston check-order --module "$root/examples/order/euler.ts" --budget 1e6 --out order.tex
fheston converge --paths 512 --steps 128 --out study.tex
fheston converge --module "$root/examples/schemes.py:trapezoid" --scheme inverse-euler --hurst 0.6,0.7,0.8,0.9 \
  --nu 0.5 --quantity y-sup --norm 2,4 --steps 128 --paths 512 --out schemes.tex
cp "$root/examples/model/paper.py" "Łukáš–Erdős ΘΩ ϑά ąș.py"
fheston converge --module Łuk*.py --scheme inverse-euler --hurst 0.55,0.7,0.9 --heston v0=0.04,k=1.5,vbar=0.04,xi=0.1 \
  --quantity y-sup --quantity log-price --quantity price --steps 128 --paths 512 --out thesis.tex
fheston converge --scheme splitting --scheme inverse-euler --hurst 0.6,0.7,0.8,0.9 --norm 2,4 --steps 64 --paths 256 --out many.tex
fheston check-scheme --module "$root/examples/scheme.ts" --out scheme.tex
fheston check-solver --module "$root/examples/solver/milstein.ts" --expect 1 --out solver.tex
fheston check-price "$root/examples/price/prices.csv" --config "$root/examples/price/heston.json" --out audit.tex
fheston check-fbm --module "$root/examples/generator.py" --call "moving_average(steps, hurst, maturity)" --out fbm.tex
fheston smile --out smile.tex
fheston price --paths 2000 --greeks --out price.tex

{
  echo '\documentclass{article}\usepackage{booktabs,graphicx,pgfplots}\begin{document}'
  for file in *.tex; do
    case $file in
      paper.tex) ;;
      *-figure*.tex | *-time*.tex) echo "\\begin{figure}[p]\\input{$file}\\caption{A caption.}\\end{figure}\\clearpage" ;;
      *) echo "\\input{$file}\\clearpage" ;;
    esac
  done
  echo '\typeout{went on}\end{document}'
} > paper.tmp
mv paper.tmp paper.tex
for file in *.tex; do
  pdflatex -halt-on-error -interaction=batchmode "$file" > /dev/null || { grep -A5 '^!' "${file%.tex}.log"; exit 1; }
  if grep -H -e 'Overfull' -e 'Missing character' -e 'Float too large' "${file%.tex}.log" || grep -H 'U+' "$file"; then exit 1; fi
done
grep -q 'went on' paper.log
[[ $(grep -c 'begin{tabular}' thesis.tex) == 3 ]]
if grep -e verdict -e 'model has.*\(99999\|00000\)' thesis.tex; then exit 1; fi
grep -q 'order at the grid points' scheme.tex
echo "$(find . -name '*.pdf' | wc -l) files of LaTeX compile, and fit their pages."
