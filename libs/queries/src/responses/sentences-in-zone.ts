// Sentences are built, cached and stored with their times in UTC. They move to the reader's zone last.
import { isJsonObject } from '@whocould/domain';
import { formatReadableIso } from './formatting';

const READABLE_TIME = /(\d{4}-\d\d-\d\d) (\d\d:\d\d(?::\d\d(?:\.\d{3})?)?) UTC\b/g;

export function sentenceInZone(sentence: string, zone: string | undefined): string {
  if (zone === undefined) return sentence;
  return sentence.replace(READABLE_TIME, (text, day: string, clock: string) => {
    const time = `${day}T${clock}Z`;
    return Number.isNaN(Date.parse(time)) ? text : formatReadableIso(time, zone);
  });
}

/** Moves the sentences of an answer: its summary and notes, and those of its caveats and items. */
export function answerInZone<Answer>(answer: Answer, zone: string | undefined): Answer {
  if (zone === undefined || !isJsonObject(answer)) return answer;
  const move = (each: unknown): unknown => {
    if (typeof each === 'string') return sentenceInZone(each, zone);
    if (!isJsonObject(each)) return each;
    const field = ['message', 'summary'].find((name) => typeof each[name] === 'string');
    return field === undefined ? each : { ...each, [field]: move(each[field]) };
  };
  const lists = ['summary', 'notes', 'caveats', 'items'].flatMap((field) => {
    const list = answer[field];
    return Array.isArray(list) ? [[field, list.map(move)] as const] : [];
  });
  return { ...answer, ...Object.fromEntries(lists) };
}
