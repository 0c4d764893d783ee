#!/usr/bin/env node
import { main } from '../../cli/src/index.ts';

// `holdfast audit … | head` closes the pipe early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

process.exitCode = await main(process.argv.slice(2));
