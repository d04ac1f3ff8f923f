// Starts and stops real services for development and tests, without Docker.
import * as kafka from './kafka.mjs';
import * as postgres from './postgres.mjs';

const COMMANDS = {
  up: [postgres.up, kafka.up],
  down: [kafka.down, postgres.down],
  'restart-kafka': [kafka.restart],
};

try {
  const steps = COMMANDS[process.argv[2]];
  if (!steps) throw new Error(`Usage: main.mjs ${Object.keys(COMMANDS).join(' | ')}`);
  for (const step of steps) await step();
} catch (error) {
  console.error(error.message);
  process.exit(1);
}
