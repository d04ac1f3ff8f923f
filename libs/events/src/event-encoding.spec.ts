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
  for (const [type, { shape }] of definitions) {
    for (const [name, { rule, required }] of fieldsOf(shape)) {
      const mustKeep = rule.findError(null) === undefined || rule.schema.type === 'array';
      const isKept = name in toPlainEvent({ data: { [name]: null } }).data;
      if (!required || !rule.findError(null))
        expect([type, name, isKept]).toEqual([type, name, mustKeep]);
    }
  }
});
