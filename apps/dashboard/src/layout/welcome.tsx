import { useMutation, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { call } from '../api/client';
import { ErrorNotice, FormField, Link } from '../components/common';
import { setKey } from '../state/session';
import { useUrlState } from '../state/url-state';
import { UploadView } from '../views/upload/upload';
import { findProvider, signOut, startSignIn } from '../state/single-sign-on';

export function SignIn({ failure }: { failure?: Error }): ReactNode {
  const [text, setText] = useState('');
  const { mutate, error } = useMutation({
    mutationFn: (key: string) => call((client) => client.tenants(), key).then(() => setKey(key)),
  });
  return (
    <main className="welcome">
      <h1 className="brand">whocould</h1>
      <p>Who could do what, where and when, and why.</p>
      <SingleSignOn />
      {failure && <ErrorNotice error={failure} />}
      <form
        onSubmit={(event) => {
          event.preventDefault();
          mutate(text.trim());
        }}
      >
        <FormField label="Key">
          <input
            type="password"
            autoComplete="current-password"
            autoFocus
            required
            value={text}
            onChange={({ target }) => setText(target.value)}
          />
        </FormField>
        <button className="primary">Sign in</button>
      </form>
      {error && <ErrorNotice error={error} />}
      <small>
        The server prints a key at its first start. Its keeper can make you one with{' '}
        <code>whocould keys create</code>.
      </small>
    </main>
  );
}

function SingleSignOn(): ReactNode {
  const {
    data: provider,
    error,
    refetch,
  } = useQuery({ queryKey: ['provider'], queryFn: findProvider });
  const signIn = useMutation({ mutationFn: startSignIn });
  if (error) return <ErrorNotice error={error} retry={refetch} />;
  if (!provider) return null;
  return (
    <>
      <button className="primary" onClick={() => signIn.mutate(provider)}>
        Continue with single sign-on
      </button>
      {signIn.error && <ErrorNotice error={signIn.error} />}
    </>
  );
}

export function EmptyLedger(): ReactNode {
  if (useUrlState().view === 'upload') {
    return (
      <main className="first-upload">
        <h1>Add files</h1>
        <UploadView />
      </main>
    );
  }
  return (
    <main className="welcome">
      <h1>The ledger is empty</h1>
      <p>Bring history in with one of these. This page carries on by itself.</p>
      <dl>
        <dt>A Qlik Cloud tenant</dt>
        <dd>
          <code>whocould qlik sync --qlik-url acme.eu.qlikcloud.com</code>
        </dd>
        <dt>A spreadsheet, or a file of events</dt>
        <dd>
          <Link to={{ view: 'upload' }}>Add files here</Link>, or run{' '}
          <code>whocould import access.xlsx</code>
        </dd>
        <dt>An invented company, to look around</dt>
        <dd>
          <code>whocould demo</code>
        </dd>
      </dl>
      <small>
        If you expected to see something here, ask the ledger&apos;s keeper for access to a tenant.
      </small>
      <button onClick={() => void signOut()}>Sign out</button>
    </main>
  );
}
