import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';

export default {
  plugins: [react()],
  base: './',
  resolve: {
    alias: { '@whocould/client': fileURLToPath(new URL('../../libs/client/src', import.meta.url)) },
  },
  // The content security policy allows no inline data.
  build: { outDir: '../../dist/apps/dashboard', emptyOutDir: true, assetsInlineLimit: 0 },
  server: { proxy: { '/v1': 'http://127.0.0.1:8080' } },
};
