// Compares decoded messages with the table that `run --csv` wrote in the same run.
import assert from "node:assert/strict";

import { topicOf } from "./topics";
import type { Leaf, Topics } from "./topics";

/** A column's topic, and its leaf's path. */
export type Origin = [string, string];

function parseCell(cell: string, type: string | undefined): Leaf {
  if (type === "bool") {
    assert.match(cell, /^[01]$/);
    return cell === "1";
  }
  if (type === "int64" || type === "uint64") {
    return BigInt(cell);
  }
  const value = Number(cell.replace("inf", "Infinity"));
  assert.equal(Number.isNaN(value), /^-?nan$/i.test(cell), `${cell} is no number`);
  return type === "float32" ? Math.fround(value) : value;
}

/**
 * Each sample must equal its row, to the bit: strict equality tells 0 from -0, and only NaNs are all
 * alike. `originOf` gets every column but the time. Returns how many values were compared.
 */
export function compareWithTable(
  topics: Topics,
  csv: string,
  originOf: (column: string) => Origin,
): number {
  const [header = [], ...rows] = csv
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  const rowAt = new Map(rows.map((row) => [BigInt(Math.round(Number(row[0]) * 1e9)), row]));
  let compared = 0;
  header.slice(1).forEach((column, i) => {
    const [name, path] = originOf(column);
    const topic = topicOf(topics, name);
    for (const { time, leaves } of topic.samples) {
      const cell = rowAt.get(time)?.[i + 1];
      assert.ok(cell, `the table has no ${column} at ${time} ns`);
      const expected = parseCell(cell, topic.leafTypes.get(path));
      assert.equal(leaves.get(path), expected, `${column} at ${time} ns is not ${cell}`);
      compared++;
    }
  });
  return compared;
}
