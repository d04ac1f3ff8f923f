import type { ReactNode } from 'react';
import { useTimeFormatters } from '../utils/format';
import { colourOf } from './timeline';

const WIDTH = 600;
const HEIGHT = 160;

export interface Series {
  name: string;
  values: number[];
}

export function TrendChart({ times, series }: { times: string[]; series: Series[] }): ReactNode {
  const { day } = useTimeFormatters();
  const highest = Math.max(1, ...series.flatMap(({ values }) => values));
  const step = Math.max(2, 10 ** Math.floor(Math.log10(highest)));
  const top = Math.ceil(highest / step) * step;
  const pointsOf = (values: number[]): string =>
    values
      .map(
        (value, index) => `${(WIDTH * index) / (values.length - 1)},${HEIGHT * (1 - value / top)}`,
      )
      .join(' ');
  const description = series
    .map(({ name, values }) => `${name}: from ${values[0] ?? 0} to ${values.at(-1) ?? 0}`)
    .join('. ');
  return (
    <figure className="chart">
      <div className="scale" aria-hidden>
        {[top, top / 2, 0].map((value) => (
          <span key={value}>{value.toLocaleString('en')}</span>
        ))}
      </div>
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        preserveAspectRatio="none"
        role="img"
        aria-label={description}
      >
        <path className="grid" d={`M0 0H${WIDTH}M0 ${HEIGHT / 2}H${WIDTH}M0 ${HEIGHT}H${WIDTH}`} />
        {series.map(({ name, values }) => (
          <g key={name} className={colourOf(name)}>
            <polygon points={`0,${HEIGHT} ${pointsOf(values)} ${WIDTH},${HEIGHT}`} />
            <polyline points={pointsOf(values)} />
          </g>
        ))}
      </svg>
      <figcaption>
        {[times[0], times[times.length >> 1], times.at(-1)].map((time, index) => (
          <span key={index}>{time && day(time)}</span>
        ))}
      </figcaption>
    </figure>
  );
}
