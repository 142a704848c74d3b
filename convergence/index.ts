export type { Level } from "../statistics/order.ts";
export type { OrderFit, Sharpness } from "../statistics/order-verdict.ts";
export {
  type Comparison,
  type ComparisonOptions,
  compareSchemes,
} from "./compare.ts";
export type { ComparedRun, ComparedScheme } from "./comparison/one-hurst.ts";
export type { Ranking } from "./comparison/ranking.ts";
export { type ConvergeResult, converge } from "./converge.ts";
export { convergeModel } from "./converge-model.ts";
export { type Decay, type MultilevelOptions, type MultilevelResult, multilevel } from "./multilevel.ts";
export type { ConvergeOptions, Quantity } from "./orders/options.ts";
export type { Study } from "./orders/studies.ts";
export { type Markets, markets, type NearZeroRow } from "./surveys/markets.ts";
export { type PublishedResult, publishedOrders } from "./surveys/published.ts";
export { roughSigma, type Sweeps, sweeps } from "./surveys/sweeps.ts";
export type { Illustrations } from "./tables/illustrations.ts";
export type { Summary } from "./tables/printed-tables.ts";
export { type Table, type TablesOptions, type TablesResult, tables } from "./tables.ts";
