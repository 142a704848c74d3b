import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { workspace } from "../testing.ts";

test("a thesis gets one table for each quantity, with its model, its signs and no verdicts", async () => {
  const { run, read } = workspace();
  const model = "--heston v0=0.04,k=1.5,vbar=0.04,xi=0.1 --hurst 0.6,0.9";
  await run(
    `converge --scheme splitting --scheme inverse-euler ${model} --quantity y-sup --quantity price --ladder 4,8,16 --paths 128 --out x.tex`,
  );
  const tables = read("x.tex").split("\\begin{minipage}{\\linewidth}").slice(1);
  expect(tables.map((table) => /centering\\small (.{16})/.exec(table)[1])).toEqual([
    "The largest erro",
    "The weak error o",
  ]);
  for (const table of tables) {
    expect(table).toMatch(
      /\$H\$ = 0.6.*\$H\$ = 0.9.*kappa\$ = 0.06,.*The payoff is call:1.*to the error of splitting/s,
    );
    expect(table).not.toMatch(/verdict|inconclusive/);
  }
  expect(tables[1]).toMatch(/\\pm\$ \(95\\%\).* & \$-\d/s);
});

test("an audit opens with the rows that fail, and records its input", async () => {
  const { run, read, write } = workspace();
  // Black and Scholes give 5.6372 at six months and 7.9656 at a year.
  const table = "tenor,strike,price\n6M,100,5.6372\n1Y,100,8.4656\n";
  write("desk.csv", table);
  await run("check-price desk.csv --hurst 0.5 --nu 0 --sigma 0.2 --s0 100 --rate 0 --tolerance 0.01 --out audit.md");
  const [lead, failing, record] = read("audit.md").split("\n## ");
  expect(lead).toMatch(/Verdict: ❌ fail.*pass: 1 of 2/);
  expect([failing.includes("`1Y`"), failing.includes("6M")]).toEqual([true, false]);
  expect(record).toMatch(
    new RegExp(`\\| \\d{4}-\\d\\d-\\d\\d \\| \`desk.csv\` \\| \`${createHash("sha256").update(table).digest("hex")}\``),
  );
});
