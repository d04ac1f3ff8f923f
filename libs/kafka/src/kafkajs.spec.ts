import { gzipSync } from 'node:zlib';
import { CompressionTypes } from 'kafkajs';
import RequestQueue from 'kafkajs/src/network/requestQueue';
import { compress } from 'snappyjs';
import { toStructuredCloudEvent } from './cloud-events';
import { DECOMPRESSORS, MAX_BATCH_BYTES } from './kafkajs-codecs';
import { patchIdleTimer } from './kafkajs-idle-timer';
import { KafkajsConsumer } from './kafkajs-consumer';
import { KafkajsSender } from './kafkajs-sender';

describe('codecs', () => {
  test('snappy is read in the framing of Java producers too', () => {
    const header = Buffer.from('82534e41505059000000000100000001', 'hex');
    const blocks = ['first ', 'second'].map((text) => compress(Buffer.from(text)));
    const framed = blocks.flatMap((block) => [Buffer.from([0, 0, 0, block.length]), block]);
    expect(
      DECOMPRESSORS[CompressionTypes.Snappy](Buffer.concat([header, ...framed])).toString(),
    ).toBe('first second');
  });

  test('a batch that expands past the limit is refused', async () => {
    const member = gzipSync(Buffer.alloc(2 ** 24));
    const bomb = Buffer.concat(Array(MAX_BATCH_BYTES / 2 ** 24 + 1).fill(member));
    await expect(DECOMPRESSORS[CompressionTypes.GZIP](bomb)).rejects.toMatchObject({
      code: 'ERR_BUFFER_TOO_LARGE',
    });
    expect(() => DECOMPRESSORS[CompressionTypes.Snappy](Buffer.from('ffffffff07', 'hex'))).toThrow(
      'too big',
    );
    // A zstd frame of blocks that each repeat one byte 128 KiB times.
    const zstd = Buffer.from(
      `28b52ffd0038${'02001000'.repeat(MAX_BATCH_BYTES / 2 ** 17)}03001000`,
      'hex',
    );
    expect(() => DECOMPRESSORS[CompressionTypes.ZSTD](zstd)).toThrow('expands past');
  });
});

test("a binary message's data cannot add to its envelope", () => {
  const headers = new Map([['ce_id', Buffer.from('a"b')]]);
  const value = '{}, "userid": "someone else"';
  expect(JSON.parse(toStructuredCloudEvent({ headers, value: Buffer.from(value) }))).toEqual({
    id: 'a"b',
    data: value,
  });
});

test('an idle connection arms no timer, and one with a pending request does', () => {
  patchIdleTimer();
  const queue = new RequestQueue({ maxInFlightRequests: 1 });
  queue.checkPendingRequests();
  expect(queue.throttleCheckTimeoutId).toBeNull();
  queue.pending.push({});
  queue.scheduleCheckPendingRequests();
  expect(queue.throttleCheckTimeoutId).not.toBeNull();
  clearTimeout(queue.throttleCheckTimeoutId);
});

// A real broker cannot be made to show these on demand, so they use a scripted client.
describe('with a scripted client', () => {
  test('the consumer starts again after a crash that kafkajs takes as final, and commits huge offsets exactly', async () => {
    const stop = new AbortController();
    const commits = [];
    const troubles = [];
    const offset = '9007199254740993';
    const batch = { topic: 't', partition: 0, messages: [{ offset }], lastOffset: () => offset };
    const payload = {
      batch,
      resolveOffset: () => undefined,
      isRunning: () => true,
      isStale: () => false,
    };
    let crash;
    const scripts = [
      () => crash({ payload: { error: new TypeError('fatal'), restart: false } }),
      ({ eachBatch }) => eachBatch(payload),
    ];
    const nothing = async () => undefined;
    const client = {
      consumer: () => ({
        events: { CRASH: 'crash' },
        on: (name, listener) => name === 'crash' && (crash = listener),
        connect: async () => troubles.push(consumer.trouble),
        subscribe: nothing,
        disconnect: nothing,
        run: scripts.shift(),
        commitOffsets: async (offsets) => (commits.push(...offsets), stop.abort()),
      }),
    };
    const observer = { count: () => undefined, log: { error: () => undefined } };
    const consumer = new KafkajsConsumer(
      client,
      { topics: [], prepare: nothing, handle: nothing },
      observer,
    );
    await consumer.run(stop.signal);
    expect(troubles[1]).toContain('cannot consume');
    expect(commits).toEqual([{ topic: 't', partition: 0, offset: '9007199254740994' }]);
  });

  test('sends never overlap, and none passes half a mebibyte', async () => {
    const trace = [];
    const send = async ({ messages }) => {
      trace.push(messages.map(({ key }) => key).join(''));
      await new Promise((resolve) => setImmediate(resolve));
      trace.push('done');
    };
    const sender = new KafkajsSender({
      producer: () => ({ connect: async () => undefined, send }),
    });
    const messages = (keys) =>
      [...keys].map((key) => ({ key, value: 'x'.repeat(200_000), headers: {} }));
    await Promise.all([sender.send('t', messages('abc')), sender.send('t', messages('d'))]);
    expect(trace).toEqual(['ab', 'done', 'c', 'done', 'd', 'done']);
  });
});
