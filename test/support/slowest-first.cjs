const { default: Sequencer } = require('@jest/test-sequencer');

/** With no timings from an earlier run, Jest starts the largest files first, and these are among the smallest. */
const SLOW = /test[\\/](contract|simulation|fuzz|e2e)[\\/]/;

/** Leaves the quick specs for the end, so that no worker is idle while another finishes a slow one. */
module.exports = class extends Sequencer {
  async sort(tests) {
    const sorted = await super.sort(tests);
    return sorted.sort((a, b) => SLOW.test(b.path) - SLOW.test(a.path));
  }
};
