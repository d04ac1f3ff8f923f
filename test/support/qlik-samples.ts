import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const FOLDER = join(__dirname, '../fixtures/qlik');

export const samplePaths = (prefix) =>
  readdirSync(FOLDER)
    .filter((name) => name.startsWith(prefix))
    .map((name) => join(FOLDER, name));
export const samples = (prefix) =>
  samplePaths(prefix).map((path) => JSON.parse(readFileSync(path, 'utf8')));
export const sample = (prefix) => samples(prefix)[0];

export const QLIK_TENANT = 'Xk3mPq7RtV2wYb9Zc4Ld-Nf6Hg8Js1Ua';
export const ADA = '69fdee430d40bd57deeac186';
export const BEN = '696700869c8ff7480e34a70a';
export const CLEO = '69cbdd10d72000b3a4068a0e';
export const DEV = '69ef260e9aa3c673af240d17';
export const FINANCE = '69af10df3a94d66df0686513';
export const march = (day, hour = 6) => new Date(Date.UTC(2026, 2, day, hour)).toISOString();

let serial = 0;

export function qlikEvent(time, type, data, more = {}) {
  return {
    specversion: '1.0',
    id: `q${++serial}`,
    source: 'com.qlik/test',
    time,
    type: `com.qlik.${type}`,
    data,
    ...more,
  };
}

export function asAuditItem({ id, time, type, source, userid, data }) {
  return {
    id: `audit-${id}`,
    eventId: id,
    eventTime: time,
    eventType: type,
    source,
    userId: userid,
    data,
  };
}

export function asVersion01({ id, time, type, source, userid, data }) {
  return {
    cloudEventsVersion: '0.1',
    eventId: id,
    eventTime: time,
    eventType: type,
    source,
    extensions: { userId: userid },
    data,
  };
}
