import type { EventData, EventType, Issue } from '@whocould/domain';

/** Event types that come from one kind of source. Each family is provided by a module. */
export interface EventFamily {
  readonly name: string;
  /** The class that validates each type's `data`. */
  readonly shapes: { readonly [Type in EventType]?: new () => EventData[Type] };
  /** Rules that span several fields, for data that is otherwise sound. */
  readonly crossChecks?: { readonly [Type in EventType]?: (data: EventData[Type]) => Issue[] };
}
