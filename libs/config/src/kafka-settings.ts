import {
  anyText,
  commaSeparated,
  fileContent,
  matching,
  oneOf,
  secureUrl,
  type SettingSpec,
  tenantName,
  wholeNumber,
  trueOrFalse,
} from './parsers';

const topic = matching(/^[\w.-]{1,249}$/, 'a topic name: letters, digits, ".", "_" and "-"');
const broker = matching(/^[\w.-]+:\d{1,5}$/, 'a list of host:port');

export const KAFKA_SPECS = {
  kafkaBrokers: {
    value: 'list',
    description: 'host:port, ... Turns on Kafka in and out',
    parse: commaSeparated(broker),
  },
  kafkaTopics: {
    value: 'list',
    description: 'The topics to read; by default whocould.FAMILY for each family',
    parse: commaSeparated(topic),
  },
  kafkaChangesTopic: {
    value: 'topic',
    description: 'Where the change feed goes',
    parse: topic,
    fallback: 'whocould.changes',
  },
  kafkaDeadLetterTopic: {
    value: 'topic',
    description: 'Where refused messages go',
    parse: topic,
    fallback: 'whocould.dead-letters',
  },
  kafkaGroup: {
    value: 'name',
    description: 'The consumer group',
    parse: anyText,
    fallback: 'whocould',
  },
  kafkaTenant: {
    value: 'name',
    description: 'The tenant of events without a tenantid',
    parse: tenantName,
  },
  kafkaPartitions: {
    value: 'number',
    description: 'For topics that have to be created',
    parse: wholeNumber(1, 1000),
    fallback: '6',
  },
  kafkaReplicationFactor: {
    value: 'number',
    description: "For topics that have to be created; the broker's default by default",
    parse: wholeNumber(1, 100),
  },
  kafkaCreateTopics: {
    value: 'true|false',
    description: 'Whether to create missing topics',
    parse: trueOrFalse,
    fallback: 'true',
  },
  kafkaCompression: {
    value: 'codec',
    description: 'gzip or none, for the messages that are sent',
    parse: oneOf('gzip', 'none'),
    fallback: 'gzip',
  },
  kafkaTls: {
    value: 'true|false',
    description: 'Connect by TLS; implied by any of the three files',
    parse: trueOrFalse,
  },
  kafkaCaFile: {
    value: 'file',
    description: "The brokers' certificate authority, in PEM",
    parse: fileContent,
  },
  kafkaCertFile: { value: 'file', description: 'A client certificate, in PEM', parse: fileContent },
  kafkaKeyFile: {
    value: 'file',
    description: "The client certificate's key, in PEM",
    parse: fileContent,
  },
  kafkaSasl: {
    value: 'mechanism',
    description: 'plain, scram-sha-256, scram-sha-512, oauthbearer or aws-msk-iam',
    parse: oneOf('plain', 'scram-sha-256', 'scram-sha-512', 'oauthbearer', 'aws-msk-iam'),
  },
  kafkaUsername: {
    value: 'name',
    description: 'For SASL. With oauthbearer, the client id',
    parse: anyText,
  },
  kafkaPassword: {
    value: 'secret',
    description: 'For SASL. With oauthbearer, the client secret',
    parse: anyText,
  },
  kafkaOauthTokenUrl: {
    value: 'url',
    description: 'For oauthbearer: where to get tokens',
    parse: (text: string): string => secureUrl(text).href,
  },
  kafkaOauthScope: {
    value: 'words',
    description: 'For oauthbearer: the scope to ask for',
    parse: anyText,
  },
  kafkaAwsRegion: {
    value: 'name',
    description: "For aws-msk-iam: the cluster's region",
    parse: matching(/^[a-z\d-]+$/, 'a region, such as eu-west-1'),
  },
} as const satisfies Record<string, SettingSpec>;

export const KAFKA_SETTINGS = Object.keys(KAFKA_SPECS) as (keyof typeof KAFKA_SPECS)[];

/** Finds settings that are valid one by one, but not together. */
export function findKafkaSettingErrors(
  settings: Partial<Record<keyof typeof KAFKA_SPECS, unknown>>,
): string[] {
  const { kafkaSasl, kafkaUsername, kafkaPassword, kafkaCaFile, kafkaCertFile, kafkaKeyFile } =
    settings;
  const isPartial = (...values: unknown[]): boolean =>
    new Set(values.map((each) => each === undefined)).size > 1;
  const isIam = kafkaSasl === 'aws-msk-iam';
  return [
    !isIam &&
      isPartial(kafkaSasl, kafkaUsername, kafkaPassword) &&
      "Kafka's SASL mechanism, username and password go together.",
    (kafkaSasl === 'oauthbearer') !== (settings.kafkaOauthTokenUrl !== undefined) &&
      "Kafka's mechanism oauthbearer and its token URL go together.",
    isIam !== (settings.kafkaAwsRegion !== undefined) &&
      "Kafka's mechanism aws-msk-iam and its region go together.",
    isPartial(kafkaCertFile, kafkaKeyFile) && "Kafka's client certificate and its key go together.",
    settings.kafkaTls === false &&
      (kafkaCaFile ?? kafkaCertFile) !== undefined &&
      "Kafka's TLS is off, but a certificate is given.",
  ].filter((fault) => typeof fault === 'string');
}
