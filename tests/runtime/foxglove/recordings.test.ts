// Run by run.sh, from this folder.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { test } from "node:test";

import { layouts, valueAt } from "./closed_form";
import { readContainer } from "./container";
import { compareWithTable } from "./table";
import type { Origin } from "./table";
import { readTopics, topicOf } from "./topics";
import type { Topics } from "./topics";

const desk = mkdtempSync(join(tmpdir(), "kinegraph-foxglove-"));
process.on("exit", () => rmSync(desk, { recursive: true }));
const at = (name: string) => join(desk, name);

/** Returns standard output. `fileLimit`, in KiB, is a size that the recording is to run into. */
function kinegraph(words: string[], fileLimit = "unlimited"): string {
  const script = `ulimit -S -f ${fileLimit} && exec "$KINEGRAPH" "$@"`;
  const run = spawnSync("bash", ["-c", script, "bash", ...words], {
    cwd: desk,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  assert.equal(run.status, fileLimit === "unlimited" ? 0 : 3, run.stderr);
  return run.stdout;
}

const period = 10_000_000n;
const steps = (from: number, to: number) => Array.from({ length: to - from }, (_, i) => from + i);

/** Records 300 steps of every type, and returns their table. */
function recordTypes(name: string, nodes = {}, fileLimit?: string): string {
  const graph = {
    kinegraph: 1,
    rate: 100,
    duration: "3 s",
    nodes: { all: { type: "proof.all_types" }, ...nodes },
    outputs: Object.fromEntries(Object.keys(layouts).map((port) => [port, `all.${port}`])),
  };
  writeFileSync(at(`${name}.json`), JSON.stringify(graph));
  return kinegraph(["run", `${name}.json`, "--record", `${name}.mcap`, "--csv", "-"], fileLimit);
}

/** The file must have these steps of every type and no others, as in closed form and the table. */
function assertTypes(topics: Topics, table: string, kept: number[]) {
  for (const [port, layout] of Object.entries(layouts)) {
    const { leafTypes, samples } = topicOf(topics, `/all/${port}`);
    assert.deepEqual(
      [...leafTypes].map((leaf) => leaf.join(" ")),
      layout,
    );
    const types = [...leafTypes.values()];
    assert.deepEqual(
      samples.map(({ time, leaves }) => [time, ...leaves.values()]),
      kept.map((step) => [
        BigInt(step) * period,
        ...types.map((type, leaf) => valueAt(type, step + leaf)),
      ]),
    );
  }

  // The table keeps the names that ROS 2 refuses, so columns are matched by their order.
  const seen = new Map<string, number>();
  const compared = compareWithTable(topics, table, (column) => {
    const [port = ""] = column.split(".");
    const leaf = seen.get(port) ?? 0;
    seen.set(port, leaf + 1);
    return [`/all/${port}`, layouts[port]?.[leaf]?.split(" ")[0] ?? ""];
  });
  assert.equal(compared, kept.length * Object.values(layouts).flat().length);
}

function events(topics: Topics, kind: string) {
  const { samples } = topicOf(topics, "/kinegraph/events");
  return samples.filter(({ leaves }) => leaves.get("kind") === kind);
}

test("every type decodes to its closed form, and to the table's value", async () => {
  const table = recordTypes("types");
  const topics = await readTopics(at("types.mcap"));
  assertTypes(topics, table, steps(0, 300));
  assert.equal(topicOf(topics, "/all/float64").type, "std_msgs/msg/Float64");
  assert.equal(events(topics, "end").length, 1);

  // JavaScript does not promise to keep a NaN's bits, so these are read from the message.
  assert.deepEqual(
    topicOf(topics, "/all/signalling").samples.map(({ bytes }) =>
      Buffer.from(bytes).readBigUInt64LE(4),
    ),
    steps(0, 300).map((step) => 0x7ff0000000000001n + BigInt(step)),
  );
});

test("the crane decodes to the table's values, and carries its graph", async () => {
  const graph = resolve("../../../graphs/crane/sim.json");
  const table = kinegraph(["run", graph, "--for", "4s", "--record", "crane.mcap", "--csv", "-"]);
  const origins: Record<string, Origin> = {
    clearance: ["/crane/monitor/clearance", "data"],
    "force.0": ["/crane/controller/feedback/force", "data.0"],
    "force.1": ["/crane/controller/feedback/force", "data.1"],
    "payload.0": ["/crane/machine/plant/payload", "data.0"],
    "payload.1": ["/crane/machine/plant/payload", "data.1"],
    "stick.0": ["/operator/script/stick", "data.0"],
    "stick.1": ["/operator/script/stick", "data.1"],
    swing: ["/crane/machine/plant/state", "swing"],
  };
  const topics = await readTopics(at("crane.mcap"));
  const compared = compareWithTable(topics, table, (column) => origins[column] ?? [column, ""]);
  assert.ok(compared >= 4 * 4000);

  const state = topicOf(topics, "/crane/machine/plant/state").samples;
  assert.equal(state.length, 4000);
  assert.ok(new Set(state.map(({ leaves }) => leaves.get("swing"))).size > 1000, "it never moved");
  assert.equal(topicOf(topics, "/crane/machine/plant/payload").metadata.get("unit"), "m");
  assert.ok(topicOf(topics, "/kinegraph/snapshots").samples.length >= 3);

  const { attachments } = await readContainer(at("crane.mcap"));
  assert.ok(attachments.some(({ data }) => readFileSync(graph).equals(data)));
});

test("a cut and damaged file is refused, and its recovered copy has all the rest", async () => {
  const table = recordTypes("hurt");
  const { chunkIndexes } = (await readContainer(at("hurt.mcap"))).index;
  const [, damaged, , , cut] = chunkIndexes;
  assert.ok(damaged && cut);
  const bytes = readFileSync(at("hurt.mcap"));
  const middle = (chunk: typeof cut) => Number(chunk.chunkStartOffset + chunk.chunkLength / 2n);

  writeFileSync(at("hurt.mcap"), bytes.subarray(0, middle(cut)));
  await assert.rejects(readContainer(at("hurt.mcap")), /did not reach the end/);
  bytes.fill(0x55, middle(damaged), middle(damaged) + 8);
  writeFileSync(at("hurt.mcap"), bytes.subarray(0, middle(cut)));
  await assert.rejects(readContainer(at("hurt.mcap")), /CRC|decompress/i);

  kinegraph(["recover", "hurt.mcap"]);
  const kept = steps(0, 300).filter((step) => {
    const time = BigInt(step) * period;
    const lost = time >= damaged.messageStartTime && time <= damaged.messageEndTime;
    return !lost && time < cut.messageStartTime;
  });
  assert.ok(kept.length >= 100);
  assertTypes(await readTopics(at("hurt.recovered.mcap")), table, kept);
});

test("a file with a gap from a full disk decodes on both sides of it", async () => {
  const table = recordTypes("gap", { burst: { type: "proof.burst", rate: 1600 } }, "600");
  const topics = await readTopics(at("gap.mcap"));
  assertTypes(topics, table, [...steps(0, 100), ...steps(150, 300)]);
  assert.equal(topicOf(topics, "/burst/out").samples.length, 0);
  assert.equal(events(topics, "gap_begins").length, 1);
  assert.deepEqual(
    events(topics, "gap_ends").map(({ time, leaves }) => [time, leaves.get("text")]),
    [[1_500_000_000n, "File too large"]],
  );
});
