// Numbers, quantities and times as the page shows them.

/** About `digits` significant digits, with no exponent between 0.001 and a million. */
export function formatNumber(value: number, digits = 4): string {
  if (Number.isNaN(value)) return "NaN";
  const size = Math.abs(value);
  const sign = value < 0 ? "−" : "";
  if (size === Infinity) return `${sign}∞`;
  if (Number.isInteger(size) && size < 1e9) return `${sign}${size}`;
  if (size < 1e-3 || size >= 1e6) return sign + size.toExponential(Math.max(1, digits - 2));
  return sign + (size >= 10 ** (digits - 1) ? size.toFixed(0) : size.toPrecision(digits));
}

export function withUnit(text: string, unit: string | undefined): string {
  return unit && unit !== "1" ? `${text} ${unit}` : text;
}

/** The first `most` numbers, then their unit. */
export function formatValues(values: ArrayLike<number>, unit?: string, most = 3): string {
  const shown = Array.from({ length: Math.min(most, values.length) }, (_, at) =>
    formatNumber(values[at], values.length > 1 ? 3 : 4),
  );
  return withUnit(shown.join(", ") + (values.length > most ? ", …" : ""), unit);
}

/** A length of time in the unit that suits it. */
export function formatDuration(seconds: number): string {
  const units = [
    [1, "s"],
    [1e-3, "ms"],
    [1e-6, "µs"],
  ] as const;
  const [scale, unit] = units.find(([least]) => Math.abs(seconds) >= least) ?? [1e-9, "ns"];
  return seconds === 0 ? "0 s" : `${Number((seconds / scale).toPrecision(3))} ${unit}`;
}

export function formatRate(hertz: number): string {
  const [scale, unit] = hertz >= 1000 ? [1000, "kHz"] : [1, "Hz"];
  return `${Number((hertz / scale).toPrecision(4))} ${unit}`;
}

/** An instant of the run, in seconds as the command line takes them. */
export function formatTime(seconds: number, decimals = 3): string {
  return `${seconds.toFixed(decimals)} s`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** For a message that more text follows. The browser's and the server's may lack a full stop. */
export function asSentence(text: string): string {
  return /[.!?]$/.test(text) ? text : `${text}.`;
}
