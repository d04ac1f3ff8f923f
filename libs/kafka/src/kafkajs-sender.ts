import { CompressionTypes, type Kafka, Partitioners, type Producer } from 'kafkajs';
import { RETRY, withAdmin } from './kafkajs-client';
import type { OutgoingKafkaMessage, KafkaSender } from './ports';

/** Half of a broker's default limit: a send makes one batch for each partition, and never splits it. */
const MAX_SEND_BYTES = 512 * 1024;
const OVERHEAD_BYTES = 100;

/** Sends strictly one request after another, which is what keeps the order across retries. */
export class KafkajsSender implements KafkaSender {
  private readonly producer: Producer;
  private previous: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly kafka: Kafka,
    private readonly codec: 'gzip' | 'none' = 'gzip',
  ) {
    this.producer = kafka.producer({
      createPartitioner: Partitioners.DefaultPartitioner,
      allowAutoTopicCreation: false,
      maxInFlightRequests: 1,
      retry: RETRY,
    });
  }

  send(topic: string, messages: readonly OutgoingKafkaMessage[]): Promise<void> {
    const sent = this.previous.then(() => this.sendNow(topic, messages));
    this.previous = sent.catch(() => undefined);
    return sent;
  }

  partitionsOf(topic: string): Promise<number[]> {
    return withAdmin(this.kafka, async (admin) => {
      const { topics } = await admin.fetchTopicMetadata({ topics: [topic] });
      return topics.flatMap(({ partitions }) => partitions.map(({ partitionId }) => partitionId));
    });
  }

  close(): Promise<void> {
    return this.producer.disconnect();
  }

  private async sendNow(topic: string, all: readonly OutgoingKafkaMessage[]): Promise<void> {
    const compression = this.codec === 'gzip' ? CompressionTypes.GZIP : CompressionTypes.None;
    try {
      await this.producer.connect();
      for (const messages of chunkBySize(all)) {
        await this.producer.send({ topic, messages, acks: -1, compression });
      }
    } catch (error) {
      // Makes the next send start from the seed brokers, not from stale cluster metadata.
      await this.producer.disconnect();
      throw error;
    }
  }
}

function* chunkBySize(
  messages: readonly OutgoingKafkaMessage[],
): Generator<OutgoingKafkaMessage[]> {
  let chunk: OutgoingKafkaMessage[] = [];
  let bytes = 0;
  for (const message of messages) {
    const parts = [message.key, message.value ?? '', ...Object.entries(message.headers).flat()];
    const size = parts.reduce((sum, part) => sum + Buffer.byteLength(part), OVERHEAD_BYTES);
    if (chunk.length > 0 && bytes + size > MAX_SEND_BYTES) {
      yield chunk;
      chunk = [];
      bytes = 0;
    }
    chunk.push(message);
    bytes += size;
  }
  if (chunk.length > 0) yield chunk;
}
