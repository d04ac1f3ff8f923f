// There is no Docker engine in CI, so these check what the files promise of the program.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSettings, SETTINGS, toEnvName } from '@whocould/config';
import { parse } from 'yaml';

const read = (path) => readFileSync(join(__dirname, '../..', path), 'utf8');
const VARIABLES = Object.keys(SETTINGS).map(toEnvName);

test('the Compose file gives its instances real, valid settings that name its own services', () => {
  const { services } = parse(read('infra/compose.yaml'), { merge: true });
  const { environment, depends_on: needed } = services.first;
  expect(VARIABLES).toEqual(expect.arrayContaining(Object.keys(environment)));
  const { databaseUrl, eventstoreUrl, kafkaBrokers } = readSettings({}, environment);
  const hosts = [databaseUrl, eventstoreUrl, `kafka://${kafkaBrokers}`].map(
    (url) => new URL(url).hostname,
  );
  expect(hosts).toEqual(Object.keys(needed));
  expect(Object.keys(services)).toEqual(expect.arrayContaining(hosts));
  expect(services.kafka.environment.KAFKA_ADVERTISED_LISTENERS).toContain(`//${kafkaBrokers},`);
});

test('the Dockerfile names real settings and the built command', () => {
  const dockerfile = read('infra/Dockerfile');
  expect(VARIABLES).toEqual(expect.arrayContaining(dockerfile.match(/WHOCOULD_\w+/g)));
  expect(existsSync(join(__dirname, '../..', /ln -s \/app\/(\S+)/.exec(dockerfile)[1]))).toBe(true);
});

test('every setting is in the docs', () => {
  const docs = read('docs/configuration.md');
  expect(
    VARIABLES.filter((name) => !docs.includes(`\`${name.replace('WHOCOULD_', '')}\``)),
  ).toEqual([]);
});

test.each([
  [
    { WHOCOULD_DATABASE_URL: 'mysql://secret@db' },
    'WHOCOULD_DATABASE_URL must start with postgres:// or postgresql://.',
  ],
  [{ WHOCOULD_KAFKA_BROKERS: 'a:9092, b' }, 'WHOCOULD_KAFKA_BROKERS must be a list of host:port.'],
  [
    { WHOCOULD_KAFKA_CA_FILE: 'no/such/file' },
    'WHOCOULD_KAFKA_CA_FILE must name a file that can be read.',
  ],
  [
    { WHOCOULD_KAFKA_PASSWORD: 'secret' },
    "Kafka's SASL mechanism, username and password go together.",
  ],
])('%j is refused without showing the value', (environment, message) => {
  expect(() => readSettings({}, environment)).toThrow(new Error(message));
});
