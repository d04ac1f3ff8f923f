import { formatCount, isJsonObject } from '@whocould/domain';

/** Gives what may be shown of a value. Undefined leaves it out. */
type Filter = (value: unknown) => unknown;

const whole: Filter = (value) => value;
/** For a list that clients expect to be there. */
const emptied: Filter = () => [];

const counted: Filter = (warnings) =>
  Array.isArray(warnings) && warnings.length > 0
    ? [
        `This gave ${formatCount(warnings.length, 'warning')}. A warning may quote the ledger, so only a key with the scope read sees it.`,
      ]
    : [];

function only(fields: Record<string, Filter>): Filter {
  return (value) => {
    if (!isJsonObject(value)) return undefined;
    const shown = Object.entries(fields).filter(([name]) => value[name] !== undefined);
    return Object.fromEntries(shown.map(([name, filter]) => [name, filter(value[name])]));
  };
}

/**
 * All that a caller without the scope `read` may see of an answer: counts, and what they sent themselves. A
 * field that is not listed here is left out.
 */
export const toBlindReceipt: Filter = only({
  accepted: whole,
  duplicates: whole,
  position: whole,
  import: whole,
  ignored: whole,
  quarantined: whole,
  setAside: whole,
  from: whole,
  warnings: counted,
  list: only({
    name: whole,
    asOf: whole,
    rows: whole,
    added: whole,
    removed: whole,
    heldBack: whole,
  }),
  dryRun: only({ types: whole, samples: emptied, tables: whole }),
  newTenant: only({ similar: whole }),
  asOf: whole,
  isBaseline: whole,
  differences: whole,
  heldBack: whole,
  changes: emptied,
});
