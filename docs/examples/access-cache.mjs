// An example consumer: a local copy of who may do one action where, kept right by the change feed.
//   WHOCOULD_KEY=... node access-cache.mjs http://127.0.0.1:8080 TENANT ACTION
// It prints the users and spaces that are allowed now, whenever that changes.
import { setTimeout as sleep } from 'node:timers/promises';
import { createParser } from 'eventsource-parser';

const [url, tenant, action] = process.argv.slice(2);

class Refused extends Error {
  constructor({ status, detail }) {
    super(detail);
    this.status = status;
  }
}

async function get(route, parameters) {
  const path = `/v1/tenants/${encodeURIComponent(tenant)}/${route}`;
  const response = await fetch(`${url}${path}?${new URLSearchParams({ action, ...parameters })}`, {
    headers: { authorization: `Bearer ${process.env.WHOCOULD_KEY}` },
  });
  if (!response.ok) throw new Refused(await response.json());
  return response;
}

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
  for (let after; ;) {
    const page = await (await get('access', after ? { after } : {})).json();
    for (const item of page.items) remember(item, item.allow.includes(action));
    if (!(after = page.next)) return page.cursor;
  }
}

let cursor;
let printed;

function print() {
  const line = `[${allowedAt(Date.now()).sort().join()}]`;
  if (line !== printed) console.log((printed = line));
}

async function follow() {
  const parser = createParser({
    onEvent({ event, data }) {
      if (event === 'problem') throw new Refused(JSON.parse(data));
      const change = JSON.parse(data);
      remember(change, change.gained.includes(action));
      cursor = change.cursor;
    },
  });
  const { body } = await get('changes/stream', { after: cursor });
  // Heartbeats come through here too, so an interval that begins or ends is noticed without a change.
  for await (const text of body.pipeThrough(new TextDecoderStream())) {
    parser.feed(text);
    print();
  }
}

while (true) {
  try {
    cursor ??= await loadSnapshot();
    await follow();
  } catch (error) {
    if (error.status === 410) cursor = undefined;
    else if (error.status < 500) throw error;
    console.error(`${error.message}; trying again`);
  }
  await sleep(500);
}
