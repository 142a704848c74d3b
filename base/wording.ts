/** A number with its noun, such as "1 step" or "4 steps". */
export function counted(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/** The first few of some items, and how many more there are. */
export function listed(items: string[]): string {
  return `${items.slice(0, 3).join(", ")}${items.length > 3 ? ` and ${items.length - 3} more` : ""}`;
}

interface SizeNeeded {
  name: string;
  value: unknown;
  without: unknown;
  isThreshold?: boolean;
  isParity?: boolean;
}

/** A size without which a failure went away, as it stands after "only". */
export function sizeCondition({ name, value, without, isThreshold, isParity }: SizeNeeded): string {
  const [failing, other] = [value, without].map((size) => Number(size).toLocaleString("en-US"));
  if (isThreshold) return `with more than ${other} ${name}`;
  const which = isParity ? `${Number(value) % 2 === 1 ? "odd" : "even"} numbers` : "some numbers";
  return `with ${which} of ${name} (with ${failing}, but not with ${other})`;
}

/** The words of a name, in lower case, however it joins them: `maxError`, `max_error` or `Max error`. */
export function wordsOf(name: string): string[] {
  return name
    .replace(/(?<=\p{Ll}{2})(?=\p{Lu})/gu, " ")
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean);
}
