#!/usr/bin/env node
// Loading NestJS file by file takes longer than answering a question, so the build also joins the
// command into one file. A server starts once, and runs from the separate files.
const SERVER_COMMANDS = ['serve', 'demo'];

void import(SERVER_COMMANDS.includes(process.argv[2] ?? '') ? './cli' : './cli.bundle');
