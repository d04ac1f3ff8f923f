import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { cache } from './api/answers';
import { App } from './layout/app';
import { resumeSignIn } from './state/single-sign-on';

function show(signInError?: Error): void {
  createRoot(document.getElementById('root') ?? document.body).render(
    <StrictMode>
      <QueryClientProvider client={cache}>
        <App signInError={signInError} />
      </QueryClientProvider>
    </StrictMode>,
  );
}

resumeSignIn().then(
  () => show(),
  (error: unknown) => show(new Error(`Signing in failed: ${(error as Error).message}`)),
);
