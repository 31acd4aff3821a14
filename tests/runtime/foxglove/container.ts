// Reads a file with both of Foxglove's readers, and insists that they agree on all of it.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import { crc32 } from "@foxglove/crc";
import { McapIndexedReader, McapStreamReader } from "@mcap/core";
import type { DecompressHandlers, TypedMcapRecord, TypedMcapRecords } from "@mcap/core";
import { loadDecompressHandlers } from "@mcap/support";

export type Message = TypedMcapRecords["Message"];

export interface Container {
  index: McapIndexedReader;
  messages: Message[];
  attachments: TypedMcapRecords["Attachment"][];
}

export async function readContainer(path: string): Promise<Container> {
  const bytes = readFileSync(path);
  const decompressHandlers = await loadDecompressHandlers();
  const records = stream(bytes, decompressHandlers);
  const ofType = <T extends keyof TypedMcapRecords>(type: T) =>
    records.filter((record) => record.type === type) as TypedMcapRecords[T][];

  // Initialize checks the summary's CRC.
  const index = await McapIndexedReader.Initialize({
    readable: {
      size: () => Promise.resolve(BigInt(bytes.length)),
      read: (at, size) => Promise.resolve(bytes.subarray(Number(at), Number(at + size))),
    },
    decompressHandlers,
  });
  assert.equal(index.header.profile, "ros2");

  // Readers pass over a CRC of zero, and neither checks that of the data.
  assert.notEqual(index.footer.summaryCrc, 0);
  assert.ok(ofType("Chunk").every((chunk) => chunk.uncompressedCrc !== 0));
  assert.equal(index.dataSectionCrc, crc32(bytes.subarray(0, Number(index.dataEndOffset))));
  for (const { offset, length } of index.attachmentIndexes) {
    const end = Number(offset + length) - 4;
    assert.equal(bytes.readUInt32LE(end), crc32(bytes.subarray(Number(offset) + 9, end)));
  }

  const messages = ofType("Message");
  assertSameMessages(await collect(index.readMessages({ validateCrcs: true })), messages);
  const attachments = await collect(index.readAttachments({ validateCrcs: true }));
  assert.deepEqual(names(attachments), names(ofType("Attachment")));
  assert.deepEqual(await collect(index.readMetadata()), ofType("Metadata"));

  assert.ok(ofType("Chunk").every((chunk) => chunk.compression === "zstd"));
  assert.equal(index.chunkIndexes.length, ofType("Chunk").length);
  assertStatistics(index, messages);
  return { index, messages, attachments };
}

function stream(bytes: Uint8Array, decompressHandlers: DecompressHandlers): TypedMcapRecord[] {
  const reader = new McapStreamReader({
    includeChunks: true,
    validateCrcs: true,
    decompressHandlers,
  });
  reader.append(bytes);
  const records = [];
  for (let record = reader.nextRecord(); record; record = reader.nextRecord()) {
    records.push(record);
  }
  // A cut raises no error.
  assert.ok(reader.done(), "the streaming reader did not reach the end");
  assert.equal(reader.bytesRemaining(), 0);
  return records;
}

async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all = [];
  for await (const item of items) {
    all.push(item);
  }
  return all;
}

const names = (records: { name: string }[]) => records.map((record) => record.name);

function assertSameMessages(indexed: Message[], streamed: Message[]) {
  assert.equal(indexed.length, streamed.length);
  indexed.forEach((a, i) => {
    const b = streamed[i];
    const same =
      a.channelId === b?.channelId &&
      a.sequence === b.sequence &&
      a.logTime === b.logTime &&
      a.publishTime === b.publishTime &&
      Buffer.compare(a.data, b.data) === 0;
    assert.ok(same, `the readers differ on message ${i}`);
  });
}

function assertStatistics(index: McapIndexedReader, messages: Message[]) {
  const counts = new Map<number, bigint>();
  for (const { channelId } of messages) {
    counts.set(channelId, (counts.get(channelId) ?? 0n) + 1n);
  }
  assert.deepEqual(index.statistics, {
    type: "Statistics",
    messageCount: BigInt(messages.length),
    schemaCount: index.schemasById.size,
    channelCount: index.channelsById.size,
    attachmentCount: index.attachmentIndexes.length,
    metadataCount: index.metadataIndexes.length,
    chunkCount: index.chunkIndexes.length,
    messageStartTime: messages.at(0)?.logTime,
    messageEndTime: messages.at(-1)?.logTime,
    channelMessageCounts: counts,
  });
}
