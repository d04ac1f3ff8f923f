import { useMutation, type UseQueryResult } from '@tanstack/react-query';
import { type ReactNode, useEffect, useId, useRef } from 'react';
import { download, type Route } from '../api/client';
import { type UrlState, navigate, hrefWith } from '../state/url-state';
import { isFuture, MISSING_LABELS, restyleTimes, useTimeFormatters } from '../utils/format';

interface WithChildren {
  children: ReactNode;
}

export function Link({
  to,
  children,
  ...rest
}: WithChildren & {
  to: UrlState;
  'aria-label'?: string;
  'aria-current'?: 'page';
}): ReactNode {
  return (
    <a
      {...rest}
      href={hrefWith(to)}
      onClick={(event) => {
        if (event.metaKey || event.ctrlKey || event.shiftKey) return;
        event.preventDefault();
        navigate(to);
      }}
    >
      {children}
    </a>
  );
}

export function PersonLink({
  user,
  userName,
}: {
  user: string;
  userName: string | null;
}): ReactNode {
  return <Link to={{ view: 'person', user, why: undefined }}>{userName ?? user}</Link>;
}

export function SpaceLink({
  space,
  spaceName,
}: {
  space: string;
  spaceName: string | null;
}): ReactNode {
  return <Link to={{ view: 'space', space, why: undefined }}>{spaceName ?? space}</Link>;
}

export function GroupLink({
  group,
  groupName,
}: {
  group: string;
  groupName: string | null;
}): ReactNode {
  return <Link to={{ view: 'group', group, why: undefined }}>{groupName ?? group}</Link>;
}

export function Card({
  title,
  aside,
  children,
}: WithChildren & { title: string; aside?: ReactNode }): ReactNode {
  return (
    <section className="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {aside}
      </header>
      {children}
    </section>
  );
}

export function Drawer({
  title,
  onClose,
  children,
}: WithChildren & { title: string; onClose: () => void }): ReactNode {
  const id = useId();
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} aria-labelledby={id} onClose={onClose}>
      <header>
        <h2 id={id}>{title}</h2>
        <button onClick={() => dialog.current?.close()}>Close</button>
      </header>
      {children}
    </dialog>
  );
}

export function FormField({ label, children }: WithChildren & { label: string }): ReactNode {
  return (
    <label className="field">
      <span>{label}</span>
      {children}
    </label>
  );
}

export function EmptyState({ children }: WithChildren): ReactNode {
  return <p className="empty">{children}</p>;
}

const MARKS: Record<string, [mark: string, word: string]> = {
  allow: ['✓', 'Allowed'],
  deny: ['✕', 'Denied'],
  unknown: ['?', 'Unknown'],
  with: ['+', 'With another role'],
};

/** Each decision has its own mark, word and outline, so that colour is never the only sign. */
export function DecisionBadge({
  decision,
  missing,
  brief,
}: {
  decision: string;
  missing?: string[];
  brief?: boolean;
}): ReactNode {
  const [mark, word] = MARKS[decision] ?? [];
  return (
    <span className={`decision ${decision}`} title={brief ? word : undefined}>
      <b aria-hidden>{mark}</b>
      <span className={brief ? 'unseen' : undefined}>
        {word}
        {missing && `: ${missing.map((each) => MISSING_LABELS[each] ?? each).join(', ')}`}
      </span>
    </span>
  );
}

export function ErrorNotice({ error, retry }: { error: Error; retry?: () => unknown }): ReactNode {
  return (
    <p className="notice failure" role="alert">
      {error.message} {retry && <button onClick={() => void retry()}>Try again</button>}
    </p>
  );
}

type QueryState<Data> = Pick<UseQueryResult<Data>, 'data' | 'error'> & { refetch: () => unknown };

/** Shows a query's error, data or loading state. It never shows data from a previous query. */
export function QueryResult<Data>({
  query,
  children,
}: {
  query: QueryState<Data>;
  children: (data: Data) => ReactNode;
}): ReactNode {
  if (query.error) return <ErrorNotice error={query.error} retry={query.refetch} />;
  if (query.data !== undefined) return children(query.data);
  return (
    <p className="empty" role="status">
      Asking the ledger…
    </p>
  );
}

export function Notices({ texts }: { texts: (string | null | undefined)[] }): ReactNode {
  return [...new Set(texts)].map(
    (text) =>
      text && (
        <p key={text} className="notice">
          {text}
        </p>
      ),
  );
}

/** Shows the caveats from all pages of an answer. */
export function CaveatNotices({
  pages,
}: {
  pages: { caveats: { message: string }[] }[];
}): ReactNode {
  const caveats = pages.flatMap((page) => page.caveats);
  return <Notices texts={caveats.map(({ message }) => restyleTimes(message))} />;
}

export function PeriodText({ from, to }: { from: string; to: string | null }): ReactNode {
  const { moment } = useTimeFormatters();
  return (
    <>
      {to === null ? `from ${moment(from)}` : `${moment(from)} until ${moment(to)}`}{' '}
      {isFuture(from) && <em className="tag">scheduled</em>}
    </>
  );
}

export function DownloadButton({
  route,
  name,
  disabled,
  children,
}: WithChildren & { route: Route; name: string; disabled?: boolean }): ReactNode {
  const { mutate, isPending, error } = useMutation({ mutationFn: () => download(route, name) });
  return (
    <>
      <button disabled={disabled} aria-busy={isPending} onClick={() => isPending || mutate()}>
        {isPending ? 'Preparing…' : children}
      </button>
      {error && <ErrorNotice error={error} />}
    </>
  );
}
