// AssemblyScript. Every array is a batch: a row per time step, eight float64 paths to a row.
export * from "./arithmetic";
export * from "./elementary";
export { fourier } from "./fourier";
export * from "./gaussian";
export * from "./matrix";
export { normals, upperWords } from "./normals";
export { inverseEulerWithPower, power } from "./power";
export { integrate, inverseEuler, splitting } from "./scheme";
