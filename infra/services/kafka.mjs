// One KRaft node on loopback: plain on 9092, and TLS with SASL on 9094 for the tests of those.
import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isListening, run, STATE, until } from './shared.mjs';

const HOME = join(STATE, 'kafka');
const [CONFIG, CLASSPATH, PID, LOG, KEYSTORE] = [
  'server.properties',
  'classpath',
  'pid',
  'log',
  'keystore.p12',
].map((name) => join(HOME, name));
/** Not secrets: they guard a throwaway broker on loopback. */
const USER = 'tester';
const PASSWORD = 'local-only';

const PROPERTIES = `
process.roles=broker,controller
node.id=1
controller.quorum.voters=1@127.0.0.1:9093
controller.listener.names=CONTROLLER
inter.broker.listener.name=PLAINTEXT
listeners=PLAINTEXT://127.0.0.1:9092,CONTROLLER://127.0.0.1:9093,SECURE://127.0.0.1:9094
advertised.listeners=PLAINTEXT://127.0.0.1:9092,SECURE://localhost:9094
listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SECURE:SASL_SSL
sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-512,OAUTHBEARER
listener.name.secure.oauthbearer.sasl.jaas.config=org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required unsecuredLoginStringClaim_sub="broker";
listener.name.secure.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_${USER}="${PASSWORD}";
listener.name.secure.scram-sha-512.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required;
ssl.keystore.type=PKCS12
ssl.keystore.location=${KEYSTORE}
ssl.keystore.password=${PASSWORD}
log.dirs=${join(HOME, 'data')}
auto.create.topics.enable=false
offsets.topic.replication.factor=1
offsets.topic.num.partitions=4
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
transaction.state.log.num.partitions=2
group.initial.rebalance.delay.ms=0
log.cleaner.dedupe.buffer.size=8388608
`;

function java(...args) {
  const quick = ['-Xmx512m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1'];
  return [...quick, '-cp', fs.readFileSync(CLASSPATH, 'utf8').trim(), ...args];
}

function install() {
  fs.rmSync(HOME, { recursive: true, force: true });
  fs.mkdirSync(HOME, { recursive: true });
  console.log('Fetching Kafka from Maven Central...');
  const pom = fileURLToPath(new URL('pom.xml', import.meta.url));
  const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath';
  run('mvn', ['-B', '-q', '-f', pom, goal, `-Dmdep.outputFile=${CLASSPATH}`]);

  const store = ['-keystore', KEYSTORE, '-storepass', PASSWORD, '-alias', 'broker'];
  run('keytool', [
    '-genkeypair',
    ...store,
    '-keyalg',
    'EC',
    '-validity',
    '3650',
    '-dname',
    'CN=localhost',
    '-ext',
    'san=dns:localhost',
  ]);
  run('keytool', ['-exportcert', ...store, '-rfc', '-file', join(HOME, 'ca.pem')]);

  fs.writeFileSync(CONFIG, PROPERTIES);
  const cluster = randomBytes(16).toString('base64url');
  const scram = `SCRAM-SHA-512=[name=${USER},password=${PASSWORD}]`;
  run(
    'java',
    java(
      'kafka.tools.StorageTool',
      'format',
      '-c',
      CONFIG,
      `--cluster-id=${cluster}`,
      '--add-scram',
      scram,
    ),
  );
}

/** The recorded process, if it is still our broker and not another that has since got its id. */
function ownBroker() {
  if (!fs.existsSync(PID)) return undefined;
  const pid = fs.readFileSync(PID, 'utf8');
  const { stdout } = spawnSync('ps', ['-ww', '-o', 'args=', '-p', pid], { encoding: 'utf8' });
  return stdout?.includes(CONFIG) ? Number(pid) : undefined;
}

export async function up() {
  if (ownBroker()) return console.log('Kafka is already running on 127.0.0.1:9092.');
  if (await isListening(9092))
    throw new Error('Port 9092 is taken by something that this script did not start.');
  if (!fs.existsSync(join(HOME, 'data', 'meta.properties'))) install();

  const log = fs.openSync(LOG, 'w');
  const broker = spawn('java', java('kafka.Kafka', CONFIG), {
    detached: true,
    stdio: ['ignore', log, log],
  });
  fs.writeFileSync(PID, String(broker.pid));
  await until('Kafka to start', () => {
    if (broker.exitCode !== null) throw new Error(`Kafka did not start. See ${LOG}.`);
    return fs.readFileSync(LOG, 'utf8').includes('Kafka Server started');
  });
  broker.unref();
  console.log('Kafka is running on 127.0.0.1:9092.');
}

async function stop() {
  const pid = ownBroker();
  if (!pid) return;
  process.kill(pid);
  await until('Kafka to stop', () => !ownBroker());
  console.log('Kafka has stopped.');
}

export async function down() {
  await stop();
  fs.rmSync(HOME, { recursive: true, force: true });
}

/** Keeps the topics. */
export async function restart() {
  await stop();
  await up();
}
