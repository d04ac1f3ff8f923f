import { type KeyboardEvent, type ReactNode, useDeferredValue, useId, useState } from 'react';
import { useActions, useAnswer } from '../api/answers';
import { navigate, useUrlState } from '../state/url-state';

const MAX_CHOICES = 50;
const ENTITY_LABELS = { user: 'Person', group: 'Group', space: 'Space' };

interface Choice {
  value: string;
  label: string;
  hint?: string | null;
}

interface PickerProps {
  label: string;
  shown: string;
  placeholder: string;
  /** Null while the list is closed. */
  text: string | null;
  setText: (text: string | null) => void;
  choices: Choice[] | undefined;
  pick: (value: string | undefined) => void;
}

function Picker({
  label,
  shown,
  placeholder,
  text,
  setText,
  choices,
  pick,
}: PickerProps): ReactNode {
  const id = useId();
  const [active, setActive] = useState(0);
  const visibleChoices = text === null ? [] : (choices ?? []).slice(0, MAX_CHOICES);
  const choose = (value: string | undefined): void => {
    pick(value);
    setText(null);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === 'Escape') setText(null);
    // Enter picks a choice, and must not also send a form that the picker is in.
    if (event.key === 'Enter' && text !== null) event.preventDefault();
    if (event.key === 'Enter' && visibleChoices[active]) choose(visibleChoices[active].value);
    if (step === undefined) return;
    event.preventDefault();
    const next =
      text === null ? 0 : Math.max(0, Math.min(visibleChoices.length - 1, active + step));
    setText(text ?? '');
    setActive(next);
    document.getElementById(`${id}-${next}`)?.scrollIntoView({ block: 'nearest' });
  };
  return (
    <div className="field picker">
      <label htmlFor={id}>{label}</label>
      <input
        id={id}
        role="combobox"
        autoComplete="off"
        aria-autocomplete="list"
        aria-expanded={visibleChoices.length > 0}
        aria-controls={`${id}-list`}
        aria-activedescendant={visibleChoices[active] && `${id}-${active}`}
        placeholder={shown || placeholder}
        value={text ?? shown}
        onChange={({ target }) => {
          setText(target.value);
          setActive(0);
        }}
        onFocus={({ target }) => target.select()}
        onClick={() => setText(text ?? '')}
        onBlur={() => setText(null)}
        onKeyDown={onKeyDown}
      />
      {shown && (
        <button
          type="button"
          className="clear"
          aria-label={`Clear ${label}`}
          onClick={() => choose(undefined)}
        >
          ×
        </button>
      )}
      <div
        className="choices"
        hidden={text === null}
        onMouseDown={(event) => event.preventDefault()}
      >
        <ul id={`${id}-list`} role="listbox" aria-label={`${label} choices`}>
          {visibleChoices.map((choice, index) => (
            <li
              key={choice.value}
              id={`${id}-${index}`}
              role="option"
              aria-selected={index === active}
              onClick={() => choose(choice.value)}
            >
              {choice.label} <small>{choice.hint}</small>
            </li>
          ))}
        </ul>
        {visibleChoices.length === 0 && (
          <small>{choices ? 'Nothing matches. Try part of a name.' : 'Searching…'}</small>
        )}
        {(choices?.length ?? 0) > MAX_CHOICES && (
          <small>There are more. Type to narrow them down.</small>
        )}
      </div>
    </div>
  );
}

export function EntityPicker({
  kind,
  placeholder,
}: Pick<EntityFieldProps, 'kind' | 'placeholder'>): ReactNode {
  return (
    <EntityField
      {...{ kind, placeholder }}
      id={useUrlState()[kind]}
      pick={(value) => navigate({ [kind]: value, actions: undefined })}
    />
  );
}

interface EntityFieldProps {
  kind: keyof typeof ENTITY_LABELS;
  label?: string;
  placeholder?: string;
  id: string | undefined;
  pick: (id: string | undefined, name?: string) => void;
}

/** A picker whose choice is part of a form, and not of the page's address. */
export function EntityField({
  kind,
  label = ENTITY_LABELS[kind],
  placeholder = 'Search by name or id',
  id,
  pick,
}: EntityFieldProps): ReactNode {
  const [text, setText] = useState<string | null>(null);
  const searchText = useDeferredValue(text);
  const { data: found } = useAnswer(
    'search',
    { kind, text: searchText?.trim(), limit: String(MAX_CHOICES + 1) },
    searchText !== null,
  );
  const { data: same } = useAnswer('search', { kind, text: id, limit: '200' }, id !== undefined);
  return (
    <Picker
      {...{ label, text, setText, placeholder }}
      shown={same?.items.find((each) => each.id === id)?.name ?? id ?? ''}
      choices={
        searchText === text
          ? found?.items.map((each) => ({
              value: each.id,
              label: each.name ?? each.id,
              hint: each.email ?? each.id,
            }))
          : undefined
      }
      pick={(value) => pick(value, found?.items.find((each) => each.id === value)?.name ?? value)}
    />
  );
}

interface ActionPickerProps {
  label?: string;
  placeholder?: string;
  value: string | undefined;
  pick: (action: string | undefined) => void;
}

export function ActionPicker({
  label = 'Action',
  placeholder,
  value,
  pick,
}: ActionPickerProps): ReactNode {
  const actions = useActions().data?.items;
  const [text, setText] = useState<string | null>(null);
  const example = actions?.find(({ action }) => action === 'app.open') ?? actions?.[0];
  const words = (text ?? '').toLowerCase().split(' ');
  const choices = actions
    ?.filter((each) =>
      words.every((word) => `${each.label} ${each.action}`.toLowerCase().includes(word)),
    )
    .map((each) => ({ value: each.action, label: each.label, hint: each.action }))
    .sort((a, b) => (text ? a.label.length - b.label.length : 0));
  return (
    <Picker
      {...{ label, text, setText, choices, pick }}
      placeholder={placeholder ?? (example ? `Such as "${example.label}"` : '')}
      shown={actions?.find(({ action }) => action === value)?.label ?? value ?? ''}
    />
  );
}
