import { execFile } from 'node:child_process';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Kafka, logLevel, Partitioners } from 'kafkajs';
import { patchIdleTimer } from '../../libs/kafka/src/kafkajs-idle-timer';
import { eventually } from './processes';
import { atTheEnd, newTenant } from './scratch';

export const BROKER = '127.0.0.1:9092';
const ROOT = join(__dirname, '../..');
export const CA_FILE = join(homedir(), '.cache/whocould-services/kafka/ca.pem');

patchIdleTimer();
const retry = { retries: 8, initialRetryTime: 300, maxRetryTime: 3000 };
const kafka = new Kafka({ brokers: [BROKER], logLevel: logLevel.NOTHING, retry });

async function connected(client) {
  await client.connect().catch((error) => {
    throw new Error(`These tests need Kafka: run \`npm run services:up\`. ${error.message}`);
  });
  atTheEnd(() => client.disconnect());
  return client;
}

export const connectAdmin = () => connected(kafka.admin());
export const connectProducer = (options = {}) =>
  connected(kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner, ...options }));

/** Topics and a group that no other test uses, with the settings that name them. */
export function ownTopics(partitions = 2) {
  const name = newTenant();
  const [input, changes, deadLetters] = ['in', 'changes', 'dead'].map((part) => `${name}.${part}`);
  const env = {
    WHOCOULD_KAFKA_BROKERS: BROKER,
    WHOCOULD_KAFKA_GROUP: name,
    WHOCOULD_KAFKA_TOPICS: input,
    WHOCOULD_KAFKA_CHANGES_TOPIC: changes,
    WHOCOULD_KAFKA_DEAD_LETTER_TOPIC: deadLetters,
    WHOCOULD_KAFKA_PARTITIONS: String(partitions),
  };
  return { group: name, input, changes, deadLetters, env };
}

export function untilReady(server) {
  return eventually(async () =>
    expect((await server.request('/readyz')).body).toEqual({ status: 'ok' }),
  );
}

export async function kcat(args, input = '') {
  const running = promisify(execFile)('kcat', ['-b', BROKER, ...args], { maxBuffer: 2 ** 29 });
  running.child.stdin.end(input);
  return (await running).stdout;
}

/** Everything in a topic, as another client than the ledger's sees it. */
export async function messagesIn(topic) {
  const lines = (await kcat(['-C', '-t', topic, '-e', '-q', '-J'])).split('\n').filter(Boolean);
  return lines.map((line) => {
    const { headers = [], ...message } = JSON.parse(line);
    return {
      ...message,
      headers: Object.fromEntries(
        headers.flatMap((name, n) => (n % 2 ? [] : [[name, headers[n + 1]]])),
      ),
    };
  });
}

/** How many of a topic's messages the group has not committed. */
export async function uncommitted(admin, groupId, topic) {
  const [{ partitions }] = await admin.fetchOffsets({ groupId, topics: [topic] });
  const committed = new Map(
    partitions.map(({ partition, offset }) => [partition, Math.max(0, Number(offset))]),
  );
  const ends = await admin.fetchTopicOffsets(topic);
  return ends.reduce(
    (sum, { partition, high }) => sum + Number(high) - committed.get(partition),
    0,
  );
}

export function restartBroker() {
  return promisify(execFile)(process.execPath, [
    join(ROOT, 'infra/services/main.mjs'),
    'restart-kafka',
  ]);
}
