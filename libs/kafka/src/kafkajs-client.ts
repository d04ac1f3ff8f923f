import type { Settings } from '@whocould/config';
import { formatList, messageOf } from '@whocould/domain';
import { type Admin, Kafka, type KafkaConfig, logLevel } from 'kafkajs';
import { type BearerTokenSource, clientCredentialTokens, mskIamTokens } from './bearer-tokens';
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
  return {
    ssl: (ca ?? cert) === undefined ? settings.kafkaTls : { ca, cert, key },
    sasl: buildSaslConfig(settings),
  };
}

function buildSaslConfig(settings: Settings): KafkaConfig['sasl'] {
  const {
    kafkaSasl: mechanism,
    kafkaUsername: username = '',
    kafkaPassword: password = '',
  } = settings;
  const bearer = (token: BearerTokenSource): KafkaConfig['sasl'] => ({
    mechanism: 'oauthbearer',
    oauthBearerProvider: async () => ({ value: await token() }),
  });
  if (mechanism === 'oauthbearer') return bearer(clientCredentialTokens(settings));
  if (mechanism === 'aws-msk-iam') return bearer(mskIamTokens(settings.kafkaAwsRegion ?? ''));
  return mechanism && ({ mechanism, username, password } as KafkaConfig['sasl']);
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
  {
    kafkaCreateTopics,
    kafkaPartitions: numPartitions,
    kafkaReplicationFactor: replicationFactor,
  }: Settings,
): Promise<void> {
  return withAdmin(kafka, async (admin) => {
    const existing = await admin.listTopics();
    const missing = topics.filter((topic) => !existing.includes(topic));
    if (missing.length === 0) return;
    if (!kafkaCreateTopics)
      throw new Error(
        `Topics are not created here, and the brokers lack ${formatList(missing, 'and')}`,
      );
    await admin
      .createTopics({
        topics: missing.map((topic) => ({ topic, numPartitions, replicationFactor })),
      })
      .catch((error: unknown) => {
        // The client's own message says only that there were errors.
        const [first = error] = (error as { errors?: unknown[] }).errors ?? [];
        throw new Error(`Topics cannot be created: ${messageOf(first)}`, { cause: error });
      });
  });
}
