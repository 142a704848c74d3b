// What the tests of a general solver share.

/**
 * A result as it is pinned: with the verdict and the order of each long run in place of its levels. A resolution that comes
 * from rounding differs between versions of Node, so only its presence is kept.
 */
export function briefOf({ kinds, resolution, ...result }) {
  const brief = ({ trials, resolution: own, ...kind }) => ({
    ...kind,
    hasResolution: own !== null,
    trials: trials.map(({ verdict, order }) => [verdict, order?.verdict]),
  });
  return { ...result, hasResolution: resolution !== null, kinds: kinds.map(brief) };
}
