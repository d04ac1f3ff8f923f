import fs from 'node:fs';
import { join } from 'node:path';
import { whocould } from './processes.mjs';
import { Chance, Company, writeEvents } from './workload.mjs';

/** A company of one size, with its file and its ledger, each made when first needed. */
export class Bed extends Company {
  constructor(folder, events) {
    super(events);
    this.folder = join(folder, String(events));
    this.label = events.toLocaleString('en');
    fs.mkdirSync(this.folder, { recursive: true });
  }

  get file() {
    const path = join(this.folder, 'events.ndjson');
    return fs.existsSync(path) ? path : writeEvents(path, this.history());
  }

  /** A path at which there is nothing. */
  vacant(name) {
    const path = join(this.folder, name);
    fs.rmSync(path, { recursive: true, force: true });
    return path;
  }

  importAfresh() {
    return whocould(this.vacant('ledger'), 'import', this.file);
  }

  async ledger() {
    const path = join(this.folder, 'ledger');
    if (!fs.existsSync(path)) await this.importAfresh();
    return path;
  }

  /** For a measure that adds events. */
  async copyOfLedger() {
    const copy = this.vacant('copy');
    fs.cpSync(await this.ledger(), copy, { recursive: true });
    // Otherwise the first commit would wait for the whole copy to reach the disk.
    for (const name of fs.readdirSync(copy)) {
      const file = fs.openSync(join(copy, name));
      fs.fsyncSync(file);
      fs.closeSync(file);
    }
    return copy;
  }

  questions(count, seed = 2) {
    const chance = new Chance(seed);
    return Array.from({ length: count }, () => this.question(chance));
  }
}
