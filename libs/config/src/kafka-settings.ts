import {
  anyText,
  commaSeparated,
  fileContent,
  matching,
  oneOf,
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
    description: 'plain, scram-sha-256 or scram-sha-512',
    parse: oneOf('plain', 'scram-sha-256', 'scram-sha-512'),
  },
  kafkaUsername: { value: 'name', description: 'For SASL', parse: anyText },
  kafkaPassword: { value: 'secret', description: 'For SASL', parse: anyText },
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
  return [
    isPartial(kafkaSasl, kafkaUsername, kafkaPassword) &&
      "Kafka's SASL mechanism, username and password go together.",
    isPartial(kafkaCertFile, kafkaKeyFile) && "Kafka's client certificate and its key go together.",
    settings.kafkaTls === false &&
      (kafkaCaFile ?? kafkaCertFile) !== undefined &&
      "Kafka's TLS is off, but a certificate is given.",
  ].filter((fault) => typeof fault === 'string');
}
