import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import kafkajs from 'kafkajs';
import * as broker from '../../../infra/services/kafka.mjs';
import { record, shown } from '../figures.mjs';
import { withLedger } from '../processes.mjs';
import { withDatabase } from '../database.mjs';
import { Company } from '../workload.mjs';

const { Kafka, logLevel, Partitioners } = kafkajs;
const BROKER = '127.0.0.1:9092';
/** A tenant is the unit of order, so each has a partition of its own. */
const TENANTS = 4;
const MOST_POLLS = 6000;

async function until(what, holds) {
  for (let polls = 0; !(await holds()); polls++) {
    assert(polls < MOST_POLLS, `Gave up waiting for ${what}.`);
    await sleep(100);
  }
  return performance.now();
}

function withInstances(count, variables, work) {
  return count === 0
    ? work()
    : withLedger(variables, () => withInstances(count - 1, variables, work));
}

async function produce(producer, topic, events) {
  for (let start = 0; start < events.length; start += 250) {
    const messages = events.slice(start, start + 250).flatMap((event) =>
      Array.from({ length: TENANTS }, (_, partition) => ({
        partition,
        value: JSON.stringify({ ...event, tenantid: `t${partition}` }),
      })),
    );
    await producer.send({ topic, messages });
  }
}

async function throughput(bed, instances, client, url) {
  const kafka = new Kafka({ brokers: [BROKER], logLevel: logLevel.NOTHING });
  const admin = kafka.admin();
  const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  await Promise.all([admin.connect(), producer.connect()]);
  const group = new URL(url).pathname.slice(1);
  const topics = ['in', 'changes', 'dead'].map((part) => `${group}.${part}`);
  const variables = {
    WHOCOULD_DATA: bed.vacant('keys'),
    WHOCOULD_DATABASE_URL: url,
    WHOCOULD_KAFKA_BROKERS: BROKER,
    WHOCOULD_KAFKA_GROUP: group,
    WHOCOULD_KAFKA_TOPICS: topics[0],
    WHOCOULD_KAFKA_CHANGES_TOPIC: topics[1],
    WHOCOULD_KAFKA_DEAD_LETTER_TOPIC: topics[2],
    WHOCOULD_KAFKA_PARTITIONS: TENANTS,
  };
  const events = [...new Company(bed.events / TENANTS).history()];
  const sum = async (value, table) =>
    Number((await client.query(`select sum(${value}) from ${table}`)).rows[0].sum);
  const reaches = (rows) => async () => (await sum('position', rows)) === bed.events;

  await withInstances(instances, variables, async () => {
    await until('the group', async () => {
      const [{ state, members }] = (await admin.describeGroups([group])).groups;
      return state === 'Stable' && members.length === instances;
    });
    const began = performance.now();
    await produce(producer, topics[0], events);
    const stored = await until('the log', reaches('tenants'));
    const projected = await until('the views', reaches('checkpoints where paused is null'));
    const changes = await sum('"feedLength"', 'checkpoints');
    const sent = () => sum(`split_part(cursor, '-', 2)::int`, 'published');
    const published = await until('the changes', async () => (await sent()) === changes);
    const rate = (time) => shown((1000 * bed.events) / (time - began));
    record(
      `Kafka to PostgreSQL, ${instances === 1 ? 'one instance' : 'two instances'}`,
      `${rate(stored)} events a second stored, ${rate(projected)} projected, ${rate(published)} published`,
    );
  });
  await admin.deleteTopics({ topics });
  await Promise.all([admin.disconnect(), producer.disconnect()]);
}

export async function measure({ small }) {
  await broker.up();
  for (const instances of [1, 2])
    await withDatabase((client, url) => throughput(small, instances, client, url));
}
