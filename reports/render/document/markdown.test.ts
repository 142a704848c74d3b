import { DOMParser } from "linkedom";
import { expect, test } from "vitest";
import { curve, figure } from "../charts/svg.ts";
import { code, image, prose, table } from "./markdown.ts";

const hostile = '</text><script>alert("x")</script> & `a` | [b](c)\n# d';

test("a user's text stays in one code span, in one cell", () => {
  const [, , row] = table(["name"], [[code(hostile)]]).split("\n");
  expect(row).toBe('| ``</text><script>alert("x")</script> & `a` \\| [b](c) # d`` |');
});

test("mathematics is not markup, and a file name does not end a link", () => {
  expect(prose("a*b*c <x> $y$")).toBe("a\\*b\\*c \\<x\\> \\$y\\$");
  expect(image("plot", "my (1).svg")).toBe("![plot](my%20%281%29.svg)");
});

test("a user's text stays text in a figure", () => {
  const svg = figure(
    hostile,
    [
      {
        heading: hostile,
        marks: curve(
          [
            { x: 1, y: 1 },
            { x: 2, y: 3 },
          ],
          "red",
        ),
      },
    ],
    [{ label: hostile }],
  );
  const document = new DOMParser().parseFromString(svg, "image/svg+xml");
  expect(document.querySelector("script")).toBeNull();
  expect(document.querySelector("title").textContent).toBe(hostile.replace("\n", " "));
});
