import fs from 'node:fs';
import { join } from 'node:path';
import { cost, inTurns, median, record, shown } from '../figures.mjs';
import { pathOf, run } from '../processes.mjs';

async function importBeside(bed, rounds) {
  const bareAppend = () => {
    const folder = bed.vacant('bare');
    fs.mkdirSync(folder);
    return run(pathOf('peers/bare-append.mjs'), bed.file, join(folder, 'log.sqlite'));
  };
  const [bare, own] = (await inTurns(rounds, bareAppend, () => bed.importAfresh())).map((runs) => ({
    seconds: median(runs.map(({ seconds }) => seconds)),
    mebibytes: Math.max(...runs.map(({ mebibytes }) => mebibytes)),
  }));
  bed.vacant('bare');
  const ratio = own.seconds / bare.seconds;
  const figure = `${cost(own)}: ${shown(ratio)} times the bare append's ${shown(bare.seconds)} s`;
  record(`Import of ${bed.label}`, figure, 'at most 4 times', ratio <= 4);

  const ledger = await bed.ledger();
  const sizes = fs.readdirSync(ledger).map((name) => fs.statSync(join(ledger, name)).size);
  const stored = sizes.reduce((a, b) => a + b);
  const given = fs.statSync(bed.file).size;
  const each = (bytes) => Math.round(bytes / bed.events);
  record(`Stored for each of ${bed.label}`, `${each(stored)} bytes, of ${each(given)} as JSON`);
  return own;
}

export async function measure({ small, large }) {
  const first = await importBeside(small, 5);
  const second = await importBeside(large, 1);
  const growth = second.seconds / first.seconds;
  record('Ten times the events: time', `${shown(growth)} times`, 'at most 13', growth <= 13);
  const { mebibytes } = second;
  record('Ten times the events: memory', `${mebibytes} MiB`, 'at most 512', mebibytes <= 512);
}
