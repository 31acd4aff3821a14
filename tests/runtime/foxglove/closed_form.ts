// What the node in all_types.cpp publishes.
import type { Leaf } from "./topics";

/** "path type" for each leaf. */
type Layout = string[];

const within = (name: string, layout: Layout) => layout.map((leaf) => `${name}.${leaf}`);
const structs = (name: string, count: number, layout: Layout) =>
  Array.from({ length: count }, (_, i) => within(`${name}.${i}`, layout)).flat();
const array = (count: number, type: string) =>
  Array.from({ length: count }, (_, i) => `data.${i} ${type}`);

const tailed = ["wide float64", "narrow uint8"];
const headed = ["narrow int8", "wide int64"];
const nested = [
  ...within("first", tailed),
  "between uint8",
  ...within("second", headed),
  "flag bool",
  ...structs("pair", 2, tailed),
  "last int16",
];
const integers = [8, 16, 32, 64].flatMap((bits) => [`int${bits}`, `uint${bits}`]);
const mendedNames = ["kp", "kp_2", "hidden", "two_words", "f9", "f", "int32", "kp_2_2"];

/** By output. */
export const layouts: Record<string, Layout> = {
  ...Object.fromEntries(
    ["bool", ...integers, "float32", "float64"].map((type) => [type, [`data ${type}`]]),
  ),
  bools: array(3, "bool"),
  bytes: array(5, "uint8"),
  longs: array(2, "int64"),
  floats: array(3, "float32"),
  matrix: array(4, "float64"),
  tailed,
  deep: ["before uint8", ...within("inner", nested), "after float32"],
  headed: structs("data", 3, headed),
  reordered: ["first uint8", "second uint16", "third float64"],
  Names: mendedNames.map((name) => `${name} int32`),
};

/** `n` is the step's number plus the leaf's. */
export function valueAt(type: string, n: number): Leaf {
  if (type === "bool") {
    return n % 3 === 0;
  }
  const odd = [NaN, -0, Infinity, -Infinity];
  if (type === "float64") {
    return [...odd, Number.MAX_VALUE, Number.MIN_VALUE][n % 16] ?? n / -7;
  }
  if (type === "float32") {
    return [...odd, 2 ** 128 - 2 ** 104, 2 ** -149][n % 16] ?? Math.fround(n / -7);
  }
  const bits = Number(type.replace(/\D/g, ""));
  const signed = type.startsWith("int");
  const least = signed ? -(2n ** BigInt(bits - 1)) : 0n;
  const top = ((BigInt(n) * 0x9e3779b97f4a7c15n) % 2n ** 64n) / 2n ** BigInt(64 - bits);
  const value =
    [least, least + 2n ** BigInt(bits) - 1n][n % 16] ?? (signed ? BigInt.asIntN(bits, top) : top);
  return bits === 64 ? value : Number(value);
}
