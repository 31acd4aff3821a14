// Decodes every message of every channel as Foxglove does: ros2msg schemas, and CDR.
import assert from "node:assert/strict";

import { parse } from "@foxglove/rosmsg";
import { MessageReader } from "@foxglove/rosmsg2-serialization";

import { readContainer } from "./container";

export type Leaf = number | bigint | boolean | string;

export interface Sample {
  time: bigint;
  /** By paths such as "pair.0.wide", in the message's order. */
  leaves: Map<string, Leaf>;
  bytes: Uint8Array;
}

export interface Topic {
  type: string;
  /** The ROS 2 type of each leaf, but for those in sequences. */
  leafTypes: Map<string, string>;
  metadata: Map<string, string>;
  samples: Sample[];
}

export type Topics = Map<string, Topic>;
type Definitions = ReturnType<typeof parse>;

// ROS 2's own rules, which are stricter than Foxglove's.
const topicName = /^(\/[A-Za-z_][A-Za-z0-9_]*)+$/;
const typeName = /^[a-z][a-z0-9_]*\/(msg\/)?[A-Z][A-Za-z0-9]*$/;
const fieldName = /^[a-z](_?[a-z0-9])*$/;

export async function readTopics(path: string): Promise<Topics> {
  const { index, messages } = await readContainer(path);
  const topics: Topics = new Map();
  const decoders = new Map<number, { reader: MessageReader; topic: Topic }>();
  for (const channel of index.channelsById.values()) {
    const schema = index.schemasById.get(channel.schemaId);
    assert.equal(schema?.encoding, "ros2msg");
    assert.equal(channel.messageEncoding, "cdr");
    assert.ok(channel.metadata.has("offered_qos_profiles"));
    assert.match(channel.topic, topicName);
    assert.match(schema.name, typeName);
    assert.ok(!topics.has(channel.topic), `two channels are named ${channel.topic}`);

    const definitions = parse(new TextDecoder().decode(schema.data), { ros2: true });
    const leafTypes = new Map(typesOf(definitions, definitions[0], ""));
    const topic: Topic = { type: schema.name, leafTypes, metadata: channel.metadata, samples: [] };
    topics.set(channel.topic, topic);
    decoders.set(channel.id, { reader: new MessageReader(definitions), topic });
  }
  const typeNames = [...index.schemasById.values()].map((schema) => schema.name);
  assert.equal(new Set(typeNames).size, typeNames.length, "two schemas share a name");

  for (const { channelId, logTime, data } of messages) {
    const decoder = decoders.get(channelId);
    assert.ok(decoder);
    const leaves = new Map<string, Leaf>();
    addLeaves(decoder.reader.readMessage(data), "", leaves);
    assert.equal(decoder.reader.lastReadByteLength(), data.length);
    decoder.topic.samples.push({ time: logTime, leaves, bytes: data });
  }
  return topics;
}

export function topicOf(topics: Topics, name: string): Topic {
  const topic = topics.get(name);
  assert.ok(topic, `no topic ${name} among ${[...topics.keys()].join(" ")}`);
  return topic;
}

function typesOf(
  all: Definitions,
  message: Definitions[number] | undefined,
  prefix: string,
): [string, string][] {
  assert.ok(message, `the type of ${prefix} is not defined`);
  const fields = message.definitions;
  assert.equal(new Set(fields.map((field) => field.name)).size, fields.length);
  return fields.flatMap((field) => {
    assert.match(field.name, fieldName);
    const paths = field.isArray
      ? Array.from({ length: field.arrayLength ?? 0 }, (_, i) => `${prefix}${field.name}.${i}`)
      : [prefix + field.name];
    if (!field.isComplex) {
      return paths.map((path): [string, string] => [path, field.type]);
    }
    assert.match(field.type, typeName);
    const inner = all.find((one) => one.name === field.type);
    return paths.flatMap((path) => typesOf(all, inner, `${path}.`));
  });
}

function addLeaves(value: unknown, path: string, leaves: Map<string, Leaf>) {
  if (typeof value !== "object" || value === null) {
    leaves.set(path, value as Leaf);
    return;
  }
  for (const [key, inner] of Object.entries(value)) {
    addLeaves(inner, path === "" ? key : `${path}.${key}`, leaves);
  }
}
