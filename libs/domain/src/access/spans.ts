import { partitionPoint, sortDistinct } from '../collections';
import type { Period, ValidTime } from '../time';

/** A value that holds for a period. Lists of spans are in time order and never overlap. */
export interface Span<Value> extends Period {
  readonly value: Value;
}

export interface SpanDifference<Value> extends Period {
  readonly before: Value | undefined;
  readonly after: Value | undefined;
}

/** Appends a span, joining it to the last one where that continues unchanged. */
export function appendSpan<Value>(spans: Span<Value>[], span: Span<Value>): void {
  if (span.from >= span.to) return;
  const last = spans.length === 0 ? undefined : spans[spans.length - 1];
  if (last?.to !== span.from || last.value !== span.value) spans.push(span);
  else spans[spans.length - 1] = { from: last.from, to: span.to, value: last.value };
}

export function valueAt<Value>(spans: readonly Span<Value>[], time: ValidTime): Value | undefined {
  const span = spans[partitionPoint(spans, ({ to }) => to <= time)];
  return span && span.from <= time ? span.value : undefined;
}

/** Replaces, in place, whatever lies within the period by the spans given. */
export function overwriteSpans<Value>(
  spans: Span<Value>[],
  period: Period,
  inside: readonly Span<Value>[],
): void {
  const first = partitionPoint(spans, ({ to }) => to < period.from);
  const touched = spans.splice(first);
  for (const span of touched) {
    if (span.from < period.from)
      appendSpan(spans, { from: span.from, to: Math.min(span.to, period.from), value: span.value });
  }
  for (const span of inside) appendSpan(spans, span);
  for (const span of touched) {
    appendSpan(
      spans,
      span.from >= period.to ? span : { from: period.to, to: span.to, value: span.value },
    );
  }
}

/** The periods in which the two lists hold different values. */
export function diffSpans<Value>(
  before: readonly Span<Value>[],
  after: readonly Span<Value>[],
): SpanDifference<Value>[] {
  if (before.length === 0) {
    return after.map(({ from, to, value }) => ({ from, to, before: undefined, after: value }));
  }
  const found: SpanDifference<Value>[] = [];
  edgesOf(before, after).reduce((from, to) => {
    const was = valueAt(before, from);
    const is = valueAt(after, from);
    if (was !== is) found.push({ from, to, before: was, after: is });
    return to;
  });
  return found;
}

/** Merges two lists of spans, calling `join` with both values for each period between their boundaries. */
export function combineSpans<A, B, Value>(
  first: readonly Span<A>[],
  second: readonly Span<B>[],
  join: (a: A | undefined, b: B | undefined) => Value | undefined,
): Span<Value>[] {
  const edges = edgesOf(first, second);
  const spans: Span<Value>[] = [];
  edges.forEach((from, index) => {
    const value = join(valueAt(first, from), valueAt(second, from));
    if (value !== undefined) appendSpan(spans, { from, to: edges[index + 1] ?? from, value });
  });
  return spans;
}

/** Which stored spans to delete and which to insert, so that those that stay as they are cost no write. */
export function planRewrite<Value>(
  stored: readonly Span<Value>[],
  wanted: readonly Span<Value>[],
): { removed: readonly Span<Value>[]; added: readonly Span<Value>[] } {
  if (stored.length === 0) return { removed: stored, added: wanted };
  const obsolete = new Map(stored.map((span) => [span.to, span]));
  const added = wanted.filter(({ from, to, value }) => {
    const existing = obsolete.get(to);
    return !(existing?.from === from && existing.value === value && obsolete.delete(to));
  });
  return { removed: [...obsolete.values()], added };
}

function edgesOf(first: readonly Period[], second: readonly Period[]): ValidTime[] {
  const edges: ValidTime[] = [];
  for (const { from, to } of first) edges.push(from, to);
  for (const { from, to } of second) edges.push(from, to);
  return sortDistinct(edges);
}
