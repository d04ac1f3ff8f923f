import { NestFactory } from '@nestjs/core';
import { fieldsOf } from '@whocould/validation';
import { EventCatalog } from './event-catalog';
import { toPlainEvent } from './event-encoding';
import { EventsModule } from './events.module';

test('a null is dropped only from fields where it has no meaning of its own, and could not mean an empty list', async () => {
  const app = await NestFactory.createApplicationContext(EventsModule.forRoot([]), {
    logger: false,
  });
  const definitions = app
    .get(EventCatalog)
    .families.flatMap(({ events }) => Object.entries(events));
  const fields = definitions.flatMap(([, { shape }]) => [...fieldsOf(shape)]);
  const namesOf = (some) => [...new Set(some.map(([name]) => name))].sort();
  const meaningful = fields.filter(
    ([, { rule, required }]) =>
      rule.findError(null) === undefined || (rule.schema.type === 'array' && !required),
  );
  const kept = fields.filter(([name]) => name in toPlainEvent({ data: { [name]: null } }).data);
  expect(namesOf(kept)).toEqual(namesOf(meaningful));
});
