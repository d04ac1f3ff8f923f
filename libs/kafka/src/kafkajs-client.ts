import type { Settings } from '@whocould/config';
import { type Admin, Kafka, type KafkaConfig, logLevel } from 'kafkajs';
import { registerCodecs } from './kafkajs-codecs';
import { patchIdleTimer } from './kafkajs-idle-timer';
import type { KafkaObserver } from './ports';

/** Spelled out, because the defaults differ with NODE_ENV. Longer outages are retried by the callers. */
export const RETRY = {
  retries: 3,
  initialRetryTime: 200,
  maxRetryTime: 2000,
  factor: 0.2,
  multiplier: 2,
};

const RETENTION_GAP = 'Offset out of range, resetting';

export function createClient(settings: Settings, observer: KafkaObserver): Kafka {
  registerCodecs();
  patchIdleTimer();
  return new Kafka({
    clientId: 'whocould',
    brokers: settings.kafkaBrokers ?? [],
    ...buildSecurityConfig(settings),
    connectionTimeout: 5000,
    requestTimeout: 30_000,
    retry: RETRY,
    logLevel: logLevel.WARN,
    logCreator:
      () =>
      ({ log: { message, ...details } }) => {
        // Log only these fields: others can hold the bytes of a request, including a password.
        const { topic, partition, broker, error } = details as Record<string, unknown>;
        if (!message.startsWith(RETENTION_GAP))
          observer.log.debug({ topic, broker, error }, message);
        else {
          observer.count('retention-gap');
          observer.log.error(
            { topic, partition },
            'Kafka deleted messages before they were read: events may be lost',
          );
        }
      },
  });
}

function buildSecurityConfig(settings: Settings): Pick<KafkaConfig, 'ssl' | 'sasl'> {
  const { kafkaCaFile: ca, kafkaCertFile: cert, kafkaKeyFile: key } = settings;
  const {
    kafkaSasl: mechanism,
    kafkaUsername: username = '',
    kafkaPassword: password = '',
  } = settings;
  return {
    ssl: (ca ?? cert) === undefined ? settings.kafkaTls : { ca, cert, key },
    sasl: mechanism && ({ mechanism, username, password } as KafkaConfig['sasl']),
  };
}

export async function withAdmin<T>(kafka: Kafka, work: (admin: Admin) => Promise<T>): Promise<T> {
  const admin = kafka.admin({ retry: RETRY });
  try {
    await admin.connect();
    return await work(admin);
  } finally {
    await admin.disconnect();
  }
}

/** Creates only missing topics, so that no permission to create topics is needed if they all exist. */
export function ensureTopics(
  kafka: Kafka,
  topics: readonly string[],
  numPartitions: number,
): Promise<void> {
  return withAdmin(kafka, async (admin) => {
    const existing = await admin.listTopics();
    const missing = topics.filter((topic) => !existing.includes(topic));
    if (missing.length > 0)
      await admin.createTopics({ topics: missing.map((topic) => ({ topic, numPartitions })) });
  });
}
