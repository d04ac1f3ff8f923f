import { NestFactory } from '@nestjs/core';
import { fieldsOf, findViolations } from '@whocould/validation';
import { validateSync } from 'class-validator';
import fc from 'fast-check';
import { EventCatalog } from './event-catalog';
import { EventEnvelope } from './event-envelope';
import { EventsModule } from './events.module';

let catalog;
beforeAll(async () => {
  const app = await NestFactory.createApplicationContext(EventsModule.forRoot([]), {
    logger: false,
  });
  catalog = app.get(EventCatalog);
});

test('each event type belongs to one family', () => {
  expect(catalog.families.flatMap(({ events }) => Object.keys(events))).toEqual(catalog.types);
});

const VALUES = [
  'a',
  '1.0',
  'active',
  'keep',
  'qlik-cloud-1',
  '2026-03-01T09:00:00Z',
  '',
  'a\n',
  7,
  true,
  null,
  {},
  [],
  ['a'],
  ['grants'],
  [7],
  [{}],
];

test('the fast check of bulk events agrees with validateSync, on every class', () => {
  for (const shape of [
    EventEnvelope,
    ...catalog.types.map((type) => catalog.definitionOf(type).shape),
  ]) {
    // Mostly good values, since otherwise nearly every object would be refused.
    const fields = [...fieldsOf(shape)].map(([name, { rule, required }]) => {
      const good = VALUES.filter((value) => rule.findError(value) === undefined);
      const usual = fc.constantFrom(...good, ...(required ? [] : good.map(() => undefined)));
      return [
        name,
        fc.oneof({ arbitrary: usual, weight: 6 }, fc.constantFrom(undefined, ...VALUES)),
      ];
    });
    const verdicts = new Set();
    const property = fc.property(fc.record(Object.fromEntries(fields)), (data) => {
      const instance = Object.assign(new shape(), data);
      const violations = validateSync(instance);
      expect(findViolations(shape, instance)).toEqual(violations);
      verdicts.add(violations.length === 0);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
    expect([shape.name, verdicts.size]).toEqual([shape.name, 2]);
  }
});
