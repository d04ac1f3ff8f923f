import type { ReactNode } from 'react';
import type { Answer } from '../api/answers';
import { DAY_MS, isFuture, useTimeFormatters } from '../utils/format';

const HUES = [
  'consumer',
  'contributor',
  'facilitator',
  'owner',
  'publisher',
  'producer',
  'dataconsumer',
  'basicconsumer',
];
const FIXED_COLOURS: Record<string, string> = {
  People: 'hue-1',
  active: 'plain',
  group: 'plain',
  reader: 'hue-0',
  editor: 'hue-2',
  professional: 'hue-3',
  analyzer: 'hue-0',
  disabled: 'inactive',
  deleted: 'inactive',
  none: 'inactive',
};
const TICKS = [0, 0.25, 0.5, 0.75];
const MIN_HORIZON_MS = 730 * DAY_MS;

export interface TimelineBar {
  /** Determines the bar's colour. */
  kind: string;
  text: string;
  from: string;
  to: string | null;
}

export interface TimelineRange {
  start: number;
  end: number;
  asOf: number;
}

export function toTimelineBar(
  {
    role,
    since,
    until,
    route,
    group,
    groupName,
    via,
    resource,
    resourceName,
  }: Answer<'members'>['items'][number]['holdings'][number],
  roleLabel: (role: string) => string,
): TimelineBar {
  const ways = [
    group && `via ${[...via, groupName ?? group].join(' → ')}`,
    resource && `on ${resourceName ?? resource}`,
    route === 'admin' && 'in every space',
  ];
  return {
    kind: role,
    text: [roleLabel(role), ...ways].filter(Boolean).join(' '),
    from: since,
    to: until,
  };
}

/**
 * The time range to draw: from the start of the record until now, or until the bars' future dates. A very
 * distant end is cut off, since it would squeeze the past out of sight. The label still shows it.
 */
export function computeTimelineRange(
  data: { at: string; recordStart: string | null },
  bars: TimelineBar[],
): TimelineRange {
  const asOf = Date.parse(data.at);
  const start = Math.min(asOf - DAY_MS, Date.parse(data.recordStart ?? data.at));
  const present = Math.max(asOf, Date.now());
  const horizon = present + Math.max(present - start, MIN_HORIZON_MS);
  const end = bars.reduce(
    (last, { from, to }) =>
      Math.max(last, Date.parse(from), Math.min(horizon, Date.parse(to ?? from))),
    present,
  );
  return { start, end: end + (end - start) / (end > present ? 4 : 100), asOf };
}

export function colourOf(kind: string): string {
  const hash = kind.split('').reduce((sum, letter) => sum + letter.charCodeAt(0), 0);
  return Object.hasOwn(FIXED_COLOURS, kind)
    ? (FIXED_COLOURS[kind] ?? '')
    : `hue-${HUES.includes(kind) ? HUES.indexOf(kind) : 8 + (hash % 2)}`;
}

const percent = (time: number, { start, end }: TimelineRange): number =>
  Math.max(0, Math.min(100, (100 * (time - start)) / (end - start)));

export function TimelineAxis({ range }: { range: TimelineRange }): ReactNode {
  const { day, month } = useTimeFormatters();
  const show = range.end - range.start > 200 * DAY_MS ? month : day;
  return (
    <div className="axis">
      {TICKS.map((tick) => (
        <span key={tick}>{show(range.start + tick * (range.end - range.start))}</span>
      ))}
    </div>
  );
}

/** Draws bars, with overlapping ones in separate lanes. Screen readers get each bar's label and dates. */
export function TimelineTrack({
  bars,
  range,
}: {
  bars: TimelineBar[];
  range: TimelineRange;
}): ReactNode {
  const { day, moment } = useTimeFormatters();
  const lanes: TimelineBar[][] = [];
  for (const bar of bars.toSorted((a, b) => a.from.localeCompare(b.from))) {
    const free = lanes.find((lane) => (lane.at(-1)?.to ?? '~') <= bar.from);
    if (free) free.push(bar);
    else lanes.push([bar]);
  }
  return (
    <div className="track">
      {lanes.map((lane, index) => (
        <div key={index} className="lane">
          {lane.map(({ kind, text, from, to }) => {
            const left = percent(Date.parse(from), range);
            const right = to === null ? 100 : percent(Date.parse(to), range);
            const title = `${text}, from ${moment(from)}${to === null ? '' : ` until ${moment(to)}`}`;
            const ahead = [
              isFuture(from) && `from ${day(from)}`,
              to !== null && isFuture(to) && `until ${day(to)}`,
            ].filter(Boolean);
            return (
              <span
                key={from}
                role="img"
                aria-label={title}
                title={title}
                className={`bar ${colourOf(kind)}${isFuture(from) ? ' scheduled' : ''}`}
                style={{ left: `${left}%`, width: `${right - left}%` }}
              >
                {right - left > 4 && [text, ...ahead].join(' ')}
              </span>
            );
          })}
        </div>
      ))}
      <i className="marker" style={{ left: `${percent(range.asOf, range)}%` }} />
    </div>
  );
}

export function Legend({
  kinds,
  labelOf,
}: {
  kinds: string[];
  labelOf: (kind: string) => string;
}): ReactNode {
  return (
    <ul className="legend">
      {[...new Set(kinds)].map((kind) => (
        <li key={kind}>
          <i className={colourOf(kind)} /> {labelOf(kind)}
        </li>
      ))}
    </ul>
  );
}
