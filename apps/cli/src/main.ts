#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { runBundle } from './load-bundle';

// Cached histories live long, so V8 would put all histories straight into its old space. Most die young.
setFlagsFromString('--no-allocation-site-pretenuring');

// Loading NestJS file by file takes longer than answering a question, so the build also joins the
// command into one file. A server starts once, and runs from the separate files.
const SERVER_COMMANDS = ['serve', 'demo'];

if (SERVER_COMMANDS.includes(process.argv[2] ?? '')) void import('./cli');
else runBundle();
