import type { Settings } from '@whocould/config';
import {
  type Message,
  type MessageIngestor,
  type Quarantine,
  reasonOf,
  type Rejection,
} from '@whocould/ingest';
import { structuredPayload } from './cloud-events';
import type { Incoming, Observer, Outgoing, Sender } from './ports';

/** A dead letter must fit where its original only just did. The quarantine has the payload whole. */
const MAX_VALUE_BYTES = 256 * 1024;
const MAX_PART_BYTES = 1024;
const MAX_HEADERS = 50;

interface Delivery extends Message {
  readonly incoming: Incoming;
}

/** Takes messages into the log. One that is refused is set aside, and holds up nothing behind it. */
export class EventIntake {
  constructor(
    private readonly settings: Pick<Settings, 'kafkaTenant' | 'kafkaDeadLetterTopic'>,
    private readonly services: { messages: MessageIngestor; quarantine: Quarantine },
    private readonly sender: Sender,
    private readonly observer: Observer,
  ) {}

  async handle(messages: readonly Incoming[]): Promise<void> {
    const deliveries = messages.map((incoming): Delivery => {
      const { topic, partition, offset } = incoming;
      const [payload, defaultTenant] = [structuredPayload(incoming), this.settings.kafkaTenant];
      return { payload, defaultTenant, origin: { topic, partition, offset }, incoming };
    });
    const { rejections } = await this.services.messages.ingest(deliveries, 'kafka');
    if (rejections.length === 0) return;
    await this.services.quarantine.admit(rejections);
    await this.sender.send(this.settings.kafkaDeadLetterTopic, rejections.map(deadLetterOf));
    this.observer.count('dead-lettered', rejections.length);
    this.observer.log.warn(
      { count: rejections.length, first: rejections[0]?.message.origin },
      'messages were quarantined',
    );
  }
}

function deadLetterOf({ message, error }: Rejection<Delivery>): Outgoing {
  const { topic, partition, offset, key, value, headers } = message.incoming;
  const kept = [...headers]
    .filter(([name, text]) => name.length + text.length <= MAX_PART_BYTES)
    .slice(0, MAX_HEADERS);
  const isCut =
    (value?.length ?? 0) > MAX_VALUE_BYTES ||
    (key?.length ?? 0) > MAX_PART_BYTES ||
    kept.length < headers.size;
  return {
    key: key?.subarray(0, MAX_PART_BYTES) ?? `${topic}/${partition}`,
    value: value?.subarray(0, MAX_VALUE_BYTES) ?? null,
    headers: {
      ...Object.fromEntries(kept),
      'whocould-code': error.code,
      'whocould-reason': JSON.stringify(reasonOf(error)),
      'whocould-topic': topic,
      'whocould-partition': String(partition),
      'whocould-offset': offset,
      ...(isCut ? { 'whocould-truncated': 'true' } : {}),
    },
  };
}
