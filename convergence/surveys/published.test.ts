import { expect, test, vi } from "vitest";
import { expectAsPinned, near } from "../../base/testing.ts";
import { PUBLISHED_ORDERS, publishedOrders } from "./published.ts";

// The orders themselves are measured in check/order/check-order.test.ts. This stand-in answers with its options.
vi.mock("../../check/order/check-order.ts", () => ({ checkOrder: async (_, options) => options }));

test("each scheme takes the step of its name on dX = ½X dB", () => {
  const request = { hurst: 0.75, dt: 0.25, increments: [[0.4, -0.2]] };
  const area = {
    increments: [
      [
        [1, 2],
        [3, 5],
      ],
    ],
  };
  expect(PUBLISHED_ORDERS.map(({ options, solver }) => solver(options?.noises ? area : request)[0])).toEqual(
    [1.2 * 0.9, 1.2 * 0.9, (1.2 + 1 / 64) * (0.9 + 1 / 64), (1.1 / 0.9) * (0.95 / 1.05), 11.5, 1.45 * 1.15].map((x) =>
      near(x),
    ),
  );
});

test("a seed stands for the same runs in every release, and a brief one takes each order's lowest H", async () => {
  expectAsPinned([await publishedOrders({ seed: 7 }), await publishedOrders({ seed: 7, brief: true, budget: 1e6 })]);
  expect(await publishedOrders({ brief: true })).toHaveLength(PUBLISHED_ORDERS.length);
});
