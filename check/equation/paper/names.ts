// The stages of the paper and its kinds of payoff. They stand apart, since every command loads the options that name them.

export const STAGES = ["noise", "path", "sample", "price"] as const;
export type StageName = (typeof STAGES)[number];

export const PAYOFF_KINDS = ["call", "range", "digital", "put"] as const;
export type PayoffKind = (typeof PAYOFF_KINDS)[number];
