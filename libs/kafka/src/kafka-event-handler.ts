import type { Settings } from '@whocould/config';
import {
  type InboundMessage,
  type MessageIngestService,
  type QuarantineService,
  toQuarantineReason,
  type RejectedMessage,
} from '@whocould/ingest';
import { isTombstone, toStructuredCloudEvent } from './cloud-events';
import type {
  IncomingKafkaMessage,
  KafkaObserver,
  OutgoingKafkaMessage,
  KafkaSender,
} from './ports';

/** Dead letters are truncated to fit the broker's size limit. The quarantine keeps the whole payload. */
const MAX_VALUE_BYTES = 256 * 1024;
const MAX_PART_BYTES = 1024;
const MAX_HEADERS = 50;

interface ConsumedMessage extends InboundMessage {
  readonly incoming: IncomingKafkaMessage;
}

/** Ingests consumed messages. A rejected one is quarantined and dead-lettered, and blocks no others. */
export class KafkaEventHandler {
  constructor(
    private readonly settings: Pick<Settings, 'kafkaTenant' | 'kafkaDeadLetterTopic'>,
    private readonly services: { messages: MessageIngestService; quarantine: QuarantineService },
    private readonly sender: KafkaSender,
    private readonly observer: KafkaObserver,
  ) {}

  async handle(messages: readonly IncomingKafkaMessage[]): Promise<void> {
    const events = messages.filter((message) => !isTombstone(message));
    if (events.length < messages.length)
      this.observer.count('tombstone', messages.length - events.length);
    const deliveries = events.map((incoming): ConsumedMessage => {
      const { topic, partition, offset } = incoming;
      const payload = toStructuredCloudEvent(incoming);
      const defaultTenant = this.settings.kafkaTenant;
      return { payload, defaultTenant, origin: { topic, partition, offset }, incoming };
    });
    const { rejections } = await this.services.messages.ingest(deliveries, 'kafka');
    if (rejections.length === 0) return;
    await this.services.quarantine.add(rejections);
    await this.sender.send(this.settings.kafkaDeadLetterTopic, rejections.map(toDeadLetter));
    this.observer.count('dead-lettered', rejections.length);
    this.observer.log.warn(
      { count: rejections.length, first: rejections[0]?.message.origin },
      'messages were quarantined',
    );
  }
}

function toDeadLetter({ message, error }: RejectedMessage<ConsumedMessage>): OutgoingKafkaMessage {
  const { topic, partition, offset, key, value, headers } = message.incoming;
  const kept = [...headers]
    .filter(([name, text]) => name.length + text.length <= MAX_PART_BYTES)
    .slice(0, MAX_HEADERS);
  const isTruncated =
    (value?.length ?? 0) > MAX_VALUE_BYTES ||
    (key?.length ?? 0) > MAX_PART_BYTES ||
    kept.length < headers.size;
  return {
    key: key?.subarray(0, MAX_PART_BYTES) ?? `${topic}/${partition}`,
    value: value?.subarray(0, MAX_VALUE_BYTES) ?? null,
    headers: {
      ...Object.fromEntries(kept),
      'whocould-code': error.code,
      'whocould-reason': JSON.stringify(toQuarantineReason(error)),
      'whocould-topic': topic,
      'whocould-partition': String(partition),
      'whocould-offset': offset,
      ...(isTruncated ? { 'whocould-truncated': 'true' } : {}),
    },
  };
}
