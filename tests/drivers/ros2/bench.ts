// A run of kinegraph, and a DDS peer whose bytes Foxglove's libraries write and read.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";

import { ros2humble } from "@foxglove/rosmsg-msgs-common";
import { MessageReader, MessageWriter } from "@foxglove/rosmsg2-serialization";

export type Fields = Record<string, unknown>;
type Quality = "reliable" | "best_effort" | "latched";

export const domain = 87;
export const noDds = { CYCLONEDDS_URI: "/no/such/file" }; // No participant can be made.
export const constant = (value: unknown) => ({ type: "source.constant", params: { value } });

const folder = mkdtempSync(join(tmpdir(), "kinegraph-ros2-"));
const peer = spawn(process.env.PEER!, [String(domain)], { stdio: ["pipe", "pipe", "inherit"] });
const inboxes = new Map<string, Buffer[]>();
const runs: Run[] = [];
createInterface({ input: peer.stdout }).on("line", (line) => {
  const [, topic, hex] = line.split(" ");
  inboxes.get(topic!)!.push(Buffer.from(hex!, "hex"));
});

export function clearUp(): void {
  runs.forEach((run) => run.child.kill("SIGKILL"));
  peer.stdin.end();
  rmSync(folder, { recursive: true });
}

function definitionsOf(type: string): (typeof ros2humble)["std_msgs/Header"][] {
  const own = ros2humble[type as "std_msgs/Header"];
  const nested = own.definitions.filter((field) => field.isComplex);
  return [own, ...nested.flatMap((field) => definitionsOf(field.type))];
}

/** The peer's end of a topic that no other program uses. */
export class Topic {
  private static count = 0;
  readonly name = `/kinegraph_test/p${process.pid}/t${Topic.count++}`;
  readonly inbox: Buffer[] = [];

  constructor(
    role: "pub" | "sub",
    readonly type: string,
    quality: Quality = "reliable",
  ) {
    const ddsType = type.replace("/", "::msg::dds_::") + "_";
    inboxes.set(`rt${this.name}`, this.inbox);
    peer.stdin.write(
      `${role} rt${this.name} ${type.replace("/", "/msg/")} ${ddsType} ${quality}\n`,
    );
  }

  bytesOf(message: Fields): Buffer {
    return Buffer.from(new MessageWriter(definitionsOf(this.type)).writeMessage(message));
  }
  send(message: Fields): void {
    peer.stdin.write(`send rt${this.name} ${this.bytesOf(message).toString("hex")}\n`);
  }
  messages<T = Fields>(): T[] {
    const reader = new MessageReader<T>(definitionsOf(this.type));
    return this.inbox.map((bytes) => reader.readMessage(bytes));
  }
}

export interface Report {
  counts: Record<string, number>;
  allocations: { total: number };
  identical: boolean;
}

export class Run {
  readonly path = join(folder, String(runs.push(this)));
  readonly child;
  readonly ended: Promise<number | null>;
  out = "";
  err = "";

  /** `graph` is the path of a file, or the keys of one. */
  constructor(command: string, graph: string | Fields, flags: string[] = [], env = {}) {
    const file = typeof graph === "string" ? graph : `${this.path}.json`;
    if (typeof graph !== "string") {
      writeFileSync(file, JSON.stringify({ kinegraph: 1, rate: 100, ...graph }));
    }
    const words = flags.map((flag) => flag.replace("@", this.path));
    this.child = spawn(process.env.KINEGRAPH!, [command, file, ...words], {
      env: { ...process.env, ROS_DOMAIN_ID: String(domain), ...env },
    });
    this.child.stdout.on("data", (text: Buffer) => (this.out += text.toString()));
    this.child.stderr.on("data", (text: Buffer) => (this.err += text.toString()));
    this.ended = once(this.child, "close").then(([status]) => status as number | null);
  }

  /** Polls for up to a minute. */
  async until(condition: () => boolean): Promise<void> {
    for (const start = Date.now(); !condition(); await sleep(10)) {
      assert.ok(Date.now() < start + 60_000 && this.child.exitCode !== 2, this.err);
    }
  }
  async interrupt(status = 0): Promise<void> {
    this.child.kill("SIGINT");
    assert.equal(await this.ended, status, this.err);
  }
  report(): Report {
    return JSON.parse(this.out) as Report;
  }
  /** The last row of `--csv @.csv`, for each output. Empty cells are left out. */
  outputs(): Record<string, number[]> {
    const rows = readFileSync(`${this.path}.csv`, "utf8").trim().split("\n");
    const cells = rows.at(-1)!.split(",");
    const outputs: Record<string, number[]> = {};
    rows[0]!.split(",").forEach((column, i) => {
      const cell = { true: "1", false: "0" }[cells[i]!] ?? cells[i]!;
      (outputs[column.split(".")[0]!] ??= []).push(...(cell === "" ? [] : [Number(cell)]));
    });
    return outputs;
  }
}
