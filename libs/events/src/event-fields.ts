// What the events' classes declare about their fields, for code that reads JSON before or without the catalogue.
import { normalizeSpelling } from '@whocould/domain';
import { type FieldContent, fieldsOf, type ShapeClass } from '@whocould/validation';
import { DirectoryChangesFamily } from './directory-changes/directory-changes.module';
import type { EventFamily } from './event-family';
import { LicenceChangesFamily } from './licence-changes/licence-changes.module';
import { RoleGrantsFamily } from './role-grants/role-grants.module';
import { SpaceChangesFamily } from './space-changes/space-changes.module';

export const FAMILY_CLASSES = [
  RoleGrantsFamily,
  LicenceChangesFamily,
  SpaceChangesFamily,
  DirectoryChangesFamily,
];

const SHAPES = new Map(
  FAMILY_CLASSES.map((Family): EventFamily => new Family())
    .flatMap(({ events }) => Object.entries(events))
    .map(([type, { shape }]) => [type, shape]),
);

let contents: ReadonlyMap<string, FieldContent> | undefined;

/** Whether a null in this field of `data` stands, and is not read as a field that was left out. */
export function keepsNull(type: unknown, field: string): boolean {
  const shape = typeof type === 'string' ? SHAPES.get(normalizeSpelling(type)) : undefined;
  return (
    shape !== undefined && fieldsOf(shape).get(normalizeSpelling(field))?.rule.keepsNull === true
  );
}

/** What a field of this name holds, in whichever event. It goes by name, since a refused event may have no type. */
export function contentOfField(field: string): FieldContent | undefined {
  contents ??= collectContents(SHAPES.values());
  return contents.get(normalizeSpelling(field));
}

/** Throws if two fields of one name hold different things, since an erasure could not tell them apart. */
export function collectContents(
  shapes: Iterable<ShapeClass>,
  found = new Map<string, FieldContent>(),
): Map<string, FieldContent> {
  for (const shape of shapes) {
    for (const [name, { rule }] of fieldsOf(shape)) {
      const { content, nested } = rule;
      if (content === undefined) collectContents(nested ? [nested] : [], found);
      else if ((found.get(name) ?? content) === content) found.set(name, content);
      else
        throw new Error(
          `${shape.name}.${name} is declared as ${content}, unlike other fields of that name.`,
        );
    }
  }
  return found;
}
