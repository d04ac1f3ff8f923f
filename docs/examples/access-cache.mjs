// An example consumer: a local copy of who may do one action where, kept right by the change feed.
//   WHOCOULD_KEY=... node access-cache.mjs http://127.0.0.1:8080 TENANT ACTION
// It prints the users and spaces that are allowed now, whenever that changes.
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, WhocouldClient, WhocouldError } from 'whocould/client';

const [url, tenant, action] = process.argv.slice(2);
const ledger = new WhocouldClient({ url, key: process.env.WHOCOULD_KEY }).tenant(tenant);

/**
 * Intervals, not a flag: a change may lie wholly in the past, or not have begun yet. Where two
 * overlap, the later one counts.
 */
const cache = new Map();

function remember({ user, space, from, to }, isAllowed) {
  const pair = JSON.stringify([user, space]);
  const interval = {
    from: Date.parse(from),
    to: to === null ? Infinity : Date.parse(to),
    isAllowed,
  };
  const kept = (cache.get(pair) ?? []).filter(
    (old) => old.from < interval.from || old.to > interval.to,
  );
  cache.set(
    pair,
    [...kept, interval].filter((each) => each.to > Date.now()),
  );
}

function allowedAt(time) {
  const covers = ({ from, to }) => from <= time && time < to;
  return [...cache]
    .filter(([, intervals]) => intervals.findLast(covers)?.isAllowed)
    .map(([pair]) => pair);
}

/** Every page reflects one position, and `cursor` is the place in the feed that matches it. */
async function loadSnapshot() {
  cache.clear();
  let start;
  for await (const page of ledger.pages('access', { action })) {
    for (const item of page.items) remember(item, item.allow.includes(action));
    start = page.cursor;
  }
  return start;
}

let cursor;
let printed;

function print() {
  const line = `[${allowedAt(Date.now()).sort().join()}]`;
  if (line !== printed) console.log((printed = line));
}

function report(error) {
  if (error) console.error(`${error.message} Trying again.`);
}

async function follow() {
  for await (const page of ledger.follow({ action, after: cursor }, { onBreak: report })) {
    for (const change of page.items) remember(change, change.gained.includes(action));
    cursor = page.cursor;
    // A heartbeat is an empty page, so an interval that begins or ends is noticed without a change.
    print();
  }
}

// The client resumes a broken stream by itself. This loop handles a lost feed, or a server in trouble.
while (true) {
  try {
    cursor ??= await loadSnapshot();
    await follow();
  } catch (error) {
    if (hasCode(error, 'feed-gone')) cursor = undefined;
    else if (!(error instanceof WhocouldError) || error.status < 500) throw error;
    report(error);
  }
  await sleep(500);
}
